// A maximal Poisson-disk sample of faces or lines. Input array 0 has the radii, and input 1 the
// preset points.
#ifndef vtkRhoPoissonDiskSurface_h
#define vtkRhoPoissonDiskSurface_h

#include "vtkRhoPoissonAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoPoissonDiskSurface : public vtkRhoPoissonAlgorithm {
public:
  static vtkRhoPoissonDiskSurface *New();
  vtkTypeMacro(vtkRhoPoissonDiskSurface, vtkRhoPoissonAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

protected:
  vtkRhoPoissonDiskSurface();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;
};

#endif
