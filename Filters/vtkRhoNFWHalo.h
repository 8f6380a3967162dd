// A model halo's particles, and its exact density.
#ifndef vtkRhoNFWHalo_h
#define vtkRhoNFWHalo_h

#include "vtkRhoGridAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoNFWHalo : public vtkRhoGridAlgorithm {
public:
  static vtkRhoNFWHalo *New();
  vtkTypeMacro(vtkRhoNFWHalo, vtkRhoGridAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(Model, int);
  vtkGetMacro(Model, int);
  vtkSetMacro(NumberOfParticles, vtkIdType);
  vtkGetMacro(NumberOfParticles, vtkIdType);
  vtkSetMacro(Seed, int);
  vtkGetMacro(Seed, int);
  void AddComponent(const double row[8]);
  void ClearComponents();
  const std::vector<double> &GetComponents() const { return this->Components; }

protected:
  vtkRhoNFWHalo();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  int Model = 0;
  vtkIdType NumberOfParticles = 100000;
  int Seed = 0;
  std::vector<double> Components;
};

#endif
