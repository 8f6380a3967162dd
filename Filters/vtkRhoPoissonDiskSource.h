// A maximal Poisson-disk sample of a box.
#ifndef vtkRhoPoissonDiskSource_h
#define vtkRhoPoissonDiskSource_h

#include "vtkRhoPoissonAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoPoissonDiskSource : public vtkRhoPoissonAlgorithm {
public:
  static vtkRhoPoissonDiskSource *New();
  vtkTypeMacro(vtkRhoPoissonDiskSource, vtkRhoPoissonAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(Dimension, int);
  vtkGetMacro(Dimension, int);
  vtkSetVector6Macro(Bounds, double);
  vtkGetVector6Macro(Bounds, double);
  vtkSetVector6Macro(ExtraBounds, double);
  vtkGetVector6Macro(ExtraBounds, double);
  vtkSetMacro(Periodic, bool);
  vtkGetMacro(Periodic, bool);

protected:
  vtkRhoPoissonDiskSource();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  int Dimension = 2;
  double Bounds[6] = {0, 1, 0, 1, 0, 1};
  double ExtraBounds[6] = {0, 1, 0, 1, 0, 1};
  bool Periodic = false;
};

#endif
