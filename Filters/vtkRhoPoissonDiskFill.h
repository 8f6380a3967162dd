// A maximal Poisson-disk sample of the inside of a closed surface, or of a flat region. Input 1 is
// the preset points, and input array 0 of input 2 has the radii.
#ifndef vtkRhoPoissonDiskFill_h
#define vtkRhoPoissonDiskFill_h

#include "vtkRhoPoissonAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoPoissonDiskFill : public vtkRhoPoissonAlgorithm {
public:
  static vtkRhoPoissonDiskFill *New();
  vtkTypeMacro(vtkRhoPoissonDiskFill, vtkRhoPoissonAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(SampleBoundary, bool);
  vtkGetMacro(SampleBoundary, bool);

protected:
  vtkRhoPoissonDiskFill();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  bool SampleBoundary = false;
};

#endif
