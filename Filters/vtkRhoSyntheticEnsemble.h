// Ensembles of spheres or of tangles, and the spheres' exact density.
#ifndef vtkRhoSyntheticEnsemble_h
#define vtkRhoSyntheticEnsemble_h

#include "vtkRhoGridAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoSyntheticEnsemble : public vtkRhoGridAlgorithm {
public:
  static vtkRhoSyntheticEnsemble *New();
  vtkTypeMacro(vtkRhoSyntheticEnsemble, vtkRhoGridAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(Shape, int);
  vtkGetMacro(Shape, int);
  vtkSetMacro(RadiusDistribution, int);
  vtkGetMacro(RadiusDistribution, int);
  vtkSetMacro(NumberOfMembers, int);
  vtkGetMacro(NumberOfMembers, int);
  vtkSetMacro(Resolution, int);
  vtkGetMacro(Resolution, int);
  vtkSetMacro(Seed, int);
  vtkGetMacro(Seed, int);

protected:
  vtkRhoSyntheticEnsemble();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  int Shape = 0;
  int RadiusDistribution = 0;
  int NumberOfMembers = 50;
  int Resolution = 32;
  int Seed = 0;
};

#endif
