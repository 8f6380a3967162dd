// What the filters of particles share, although they differ in their superclasses: the properties
// that describe the particles, and the set that lasts from one execution to the next.
#ifndef RHO_FILTERS_PARTICLE_PROPERTIES_H
#define RHO_FILTERS_PARTICLE_PROPERTIES_H

#include <vtkIndent.h>
#include <vtkType.h>

#include <array>
#include <memory>
#include <string>
#include <vector>

class vtkAlgorithm;
struct rho_particle_set;

namespace rho {

class ParticleInput;
class Settings;

class ParticleProperties {
public:
  // The filter's input array 0 is the mass, and 2 the species.
  Settings SettingsOf(vtkAlgorithm *filter) const;

  // A set of these particles. It is the last one again, with all that it has kept, unless their
  // points have been modified since.
  rho_particle_set *SetOf(const ParticleInput &input);

  void Print(ostream &os, vtkIndent indent) const;

  bool UseInputSettings = true, UseInputMasses = true, UseInputBox = true, UseInputLengths = true;
  std::array<int, 3> Periodic = {};
  std::array<double, 6> PeriodicBox = {0, 1, 0, 1, 0, 1};
  std::array<double, 9> PeriodicCell = {};
  double ParticleMass = 1;
  int Species = 0;
  bool FindMassArray = false;
  std::vector<std::string> ExplicitSettings;

private:
  std::shared_ptr<rho_particle_set> Set;
  vtkMTimeType PointsTime = 0;
};

} // namespace rho

// These go in a filter that has the member `Particles`.
#define vtkRhoParticlePropertyMacro(name, type)                                                    \
  void Set##name(type value) {                                                                     \
    this->Change(this->Particles.name, value);                                                     \
  }                                                                                                \
  type Get##name() const {                                                                         \
    return this->Particles.name;                                                                   \
  }

#define vtkRhoInputSwitchesMacro()                                                                 \
  vtkRhoParticlePropertyMacro(UseInputSettings, bool);                                             \
  vtkRhoParticlePropertyMacro(UseInputMasses, bool);                                               \
  vtkRhoParticlePropertyMacro(UseInputBox, bool);                                                  \
  vtkRhoParticlePropertyMacro(UseInputLengths, bool)

#define vtkRhoParticlePropertiesMacro()                                                            \
  void SetPeriodic(int x, int y, int z) {                                                          \
    this->Change(this->Particles.Periodic, {x, y, z});                                             \
  }                                                                                                \
  int *GetPeriodic() VTK_SIZEHINT(3) {                                                             \
    return this->Particles.Periodic.data();                                                        \
  }                                                                                                \
  void SetPeriodicBox(double x0, double x1, double y0, double y1, double z0, double z1) {          \
    this->Change(this->Particles.PeriodicBox, {x0, x1, y0, y1, z0, z1});                           \
  }                                                                                                \
  double *GetPeriodicBox() VTK_SIZEHINT(6) {                                                       \
    return this->Particles.PeriodicBox.data();                                                     \
  }                                                                                                \
  void SetPeriodicCell(const double e[9]) {                                                        \
    this->Change(this->Particles.PeriodicCell,                                                     \
                 {e[0], e[1], e[2], e[3], e[4], e[5], e[6], e[7], e[8]});                          \
  }                                                                                                \
  double *GetPeriodicCell() VTK_SIZEHINT(9) {                                                      \
    return this->Particles.PeriodicCell.data();                                                    \
  }                                                                                                \
  vtkRhoParticlePropertyMacro(ParticleMass, double);                                               \
  vtkRhoParticlePropertyMacro(Species, int);                                                       \
  vtkRhoInputSwitchesMacro()

#endif
