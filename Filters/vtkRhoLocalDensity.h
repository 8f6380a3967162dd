// The density at each particle. Input array 0 is the mass, and 2 the species.
#ifndef vtkRhoLocalDensity_h
#define vtkRhoLocalDensity_h

#include "ParticleProperties.h"
#include "vtkRhoAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoLocalDensity : public vtkRhoAlgorithm {
public:
  static vtkRhoLocalDensity *New();
  vtkTypeMacro(vtkRhoLocalDensity, vtkRhoAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(Estimator, int);
  vtkGetMacro(Estimator, int);
  vtkSetMacro(Neighbors, int);
  vtkGetMacro(Neighbors, int);
  vtkSetMacro(Kernel, int);
  vtkGetMacro(Kernel, int);
  vtkSetMacro(Bandwidth, double);
  vtkGetMacro(Bandwidth, double);
  vtkRhoParticlePropertiesMacro();

protected:
  vtkRhoLocalDensity();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  rho::ParticleProperties Particles;
  int Estimator = 1;
  int Neighbors = 32;
  int Kernel = 0;
  double Bandwidth = 0;
};

#endif
