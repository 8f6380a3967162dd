#include "ParticleProperties.h"

#include "ParticleInput.h"
#include "Printing.h"

namespace rho {

Settings ParticleProperties::SettingsOf(vtkAlgorithm *filter) const {
  Settings settings(this->ExplicitSettings);
  settings.Set(RHO_SETTING_USE_INPUT_SETTINGS, this->UseInputSettings);
  settings.Set(RHO_SETTING_USE_INPUT_MASSES, this->UseInputMasses);
  settings.Set(RHO_SETTING_USE_INPUT_BOX, this->UseInputBox);
  settings.Set(RHO_SETTING_USE_INPUT_LENGTHS, this->UseInputLengths);
  settings.Set(RHO_SETTING_PERIODIC, {this->Periodic.begin(), this->Periodic.end()});
  settings.Set(RHO_SETTING_PERIODIC_BOX, {this->PeriodicBox.begin(), this->PeriodicBox.end()});
  settings.Set(RHO_SETTING_PERIODIC_CELL, {this->PeriodicCell.begin(), this->PeriodicCell.end()});
  settings.SetText(RHO_SETTING_MASS_ARRAY, SelectedArray(filter, 0));
  settings.Set(RHO_SETTING_PARTICLE_MASS, this->ParticleMass);
  settings.Set(RHO_SETTING_FIND_MASS_ARRAY, this->FindMassArray);
  settings.Set(RHO_SETTING_SPECIES, this->Species);
  settings.SetText(RHO_SETTING_SPECIES_ARRAY, SelectedArray(filter, 2));
  return settings;
}

rho_particle_set *ParticleProperties::SetOf(const ParticleInput &input) {
  if (!this->Set || input.PointsTime() != this->PointsTime)
    this->Set = Own(rho_particle_set_create(), rho_particle_set_free);
  this->PointsTime = input.PointsTime();
  input.AssignTo(this->Set.get());
  return this->Set.get();
}

void ParticleProperties::Print(ostream &os, vtkIndent indent) const {
  RHO_PRINT(UseInputSettings);
  RHO_PRINT(UseInputMasses);
  RHO_PRINT(UseInputBox);
  RHO_PRINT(UseInputLengths);
  RHO_PRINT(Periodic);
  RHO_PRINT(PeriodicBox);
  RHO_PRINT(PeriodicCell);
  RHO_PRINT(ParticleMass);
  RHO_PRINT(Species);
  RHO_PRINT(FindMassArray);
  RHO_PRINT(ExplicitSettings);
  PrintProperty(os, indent, "KeptBytes",
                this->Set ? rho_particle_set_kept_bytes(this->Set.get()) : 0);
}

} // namespace rho
