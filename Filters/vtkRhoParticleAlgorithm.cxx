#include "vtkRhoParticleAlgorithm.h"

#include "ParticleInput.h"

std::string vtkRhoParticleAlgorithm::UseSettings(rho::ParticleInput &input,
                                                 rho_periodicity &periodic) {
  std::string massArray = input.UseMass(rho::SelectedArray(this, 0), this->ParticleMass);
  periodic = input.Periodicity(this->Periodic, this->PeriodicBox);
  return massArray;
}
