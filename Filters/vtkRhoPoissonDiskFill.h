// A maximal Poisson-disk sample of the inside of a closed surface, or of a flat region. Input 2 is
// an image, whose input array 0 has the radii.
#ifndef vtkRhoPoissonDiskFill_h
#define vtkRhoPoissonDiskFill_h

#include "vtkRhoPoissonAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoPoissonDiskFill : public vtkRhoPoissonAlgorithm {
public:
  static vtkRhoPoissonDiskFill *New();
  vtkTypeMacro(vtkRhoPoissonDiskFill, vtkRhoPoissonAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

protected:
  vtkRhoPoissonDiskFill();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;
};

#endif
