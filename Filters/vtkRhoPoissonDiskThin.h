// A maximal Poisson-disk sample of its input's points. Input array 0 has the radii.
#ifndef vtkRhoPoissonDiskThin_h
#define vtkRhoPoissonDiskThin_h

#include "vtkRhoPoissonAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoPoissonDiskThin : public vtkRhoPoissonAlgorithm {
public:
  static vtkRhoPoissonDiskThin *New();
  vtkTypeMacro(vtkRhoPoissonDiskThin, vtkRhoPoissonAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

protected:
  vtkRhoPoissonDiskThin();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;
};

#endif
