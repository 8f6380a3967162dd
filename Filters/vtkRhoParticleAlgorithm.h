// A filter that finds values for each particle. Input array 0 is the mass.
#ifndef vtkRhoParticleAlgorithm_h
#define vtkRhoParticleAlgorithm_h

#include "vtkRhoAlgorithm.h"

struct rho_periodicity;
namespace rho {
class ParticleInput;
} // namespace rho

class VTKRHOFILTERS_EXPORT vtkRhoParticleAlgorithm : public vtkRhoAlgorithm {
public:
  vtkAbstractTypeMacro(vtkRhoParticleAlgorithm, vtkRhoAlgorithm);

  vtkSetVector3Macro(Periodic, int);
  vtkSetVector6Macro(PeriodicBox, double);
  vtkSetMacro(ParticleMass, double);
  vtkSetMacro(UseInputSettings, bool);

protected:
  // Collective. Returns the name of the mass array, if one is taken.
  std::string UseSettings(rho::ParticleInput &input, rho_periodicity &periodic);

  bool UseInputSettings = true;

private:
  int Periodic[3] = {};
  double PeriodicBox[6] = {0, 1, 0, 1, 0, 1};
  double ParticleMass = 1;
};

#endif
