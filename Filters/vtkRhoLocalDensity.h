// The density at each particle.
#ifndef vtkRhoLocalDensity_h
#define vtkRhoLocalDensity_h

#include "vtkRhoParticleAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoLocalDensity : public vtkRhoParticleAlgorithm {
public:
  static vtkRhoLocalDensity *New();
  vtkTypeMacro(vtkRhoLocalDensity, vtkRhoParticleAlgorithm);

  vtkSetMacro(Estimator, int);
  vtkSetMacro(Neighbors, int);
  vtkSetMacro(Kernel, int);
  vtkSetMacro(Bandwidth, double);

protected:
  vtkRhoLocalDensity();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  int Estimator = 1;
  int Neighbors = 32;
  int Kernel = 0;
  double Bandwidth = 0;
};

#endif
