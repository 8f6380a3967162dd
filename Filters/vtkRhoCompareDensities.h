// The ratio and difference of two images on one grid. Input port 1 is the reference.
#ifndef vtkRhoCompareDensities_h
#define vtkRhoCompareDensities_h

#include "vtkRhoAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoCompareDensities : public vtkRhoAlgorithm {
public:
  static vtkRhoCompareDensities *New();
  vtkTypeMacro(vtkRhoCompareDensities, vtkRhoAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

protected:
  vtkRhoCompareDensities();
  void Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) override;
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;
};

#endif
