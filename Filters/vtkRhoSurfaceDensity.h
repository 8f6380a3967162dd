// An ensemble of surfaces to a density, and the table of its bandwidth's search.
#ifndef vtkRhoSurfaceDensity_h
#define vtkRhoSurfaceDensity_h

#include "vtkRhoEnsembleAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoSurfaceDensity : public vtkRhoEnsembleAlgorithm {
public:
  static vtkRhoSurfaceDensity *New();
  vtkTypeMacro(vtkRhoSurfaceDensity, vtkRhoEnsembleAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(Method, int);
  vtkGetMacro(Method, int);

protected:
  vtkRhoSurfaceDensity();
  void Estimate(rho::Call &call, const Members *members, vtkInformationVector *outputs) override;

private:
  int Method = 0;
};

#endif
