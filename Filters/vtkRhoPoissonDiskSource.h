// A maximal Poisson-disk sample of a box. Input 0 is not used, since paraview.simple would connect
// the active source to it.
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
  vtkSetMacro(ScaleAxes, bool);
  vtkGetMacro(ScaleAxes, bool);
  void AddConstraintNumber(double number);
  void ClearConstraints();

protected:
  vtkRhoPoissonDiskSource();
  int FillInputPortInformation(int port, vtkInformation *info) override;
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  int Dimension = 2;
  double Bounds[6] = {0, 1, 0, 1, 0, 1};
  double ExtraBounds[6] = {0, 1, 0, 1, 0, 1};
  bool Periodic = false, ScaleAxes = false;
  std::vector<double> Constraints;
};

#endif
