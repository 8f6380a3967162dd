#include "vtkRhoPeriodogram.h"

#include "Outputs.h"
#include "ParticleInput.h"
#include "Printing.h"

#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>

#include <algorithm>
#include <deque>

vtkStandardNewMacro(vtkRhoPeriodogram);

vtkRhoPeriodogram::vtkRhoPeriodogram() {
  this->SetPorts(1, {"vtkImageData"});
}

int vtkRhoPeriodogram::FillInputPortInformation(int port, vtkInformation *info) {
  info->Set(INPUT_IS_REPEATABLE(), 1);
  return this->Superclass::FillInputPortInformation(port, info);
}

void vtkRhoPeriodogram::Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) {
  this->Superclass::Describe(inputs, outputs);
  outputs->GetInformationObject(0)->Remove(vtkDataObject::ORIGIN());
  outputs->GetInformationObject(0)->Remove(vtkDataObject::SPACING());
}

void vtkRhoPeriodogram::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  rho_spectrum_options options = rho_spectrum_defaults();
  options.use_input_bounds = this->GetUseInputBounds();
  std::copy_n(this->GetBounds(), 6, options.bounds);
  options.shells = this->NumberOfWaves;
  struct Cloud {
    rho::Settings Settings;
    std::optional<rho::ParticleInput> Input;
    rho::Owned<rho_particle_set> Set = rho::Own(rho_particle_set_create(), rho_particle_set_free);
  };
  std::deque<Cloud> clouds(inputs[0]->GetNumberOfInformationObjects());
  std::vector<rho_settings *> settings;
  std::vector<rho_particle_set *> sets;
  for (Cloud &cloud : clouds) {
    cloud.Settings.Set(RHO_SETTING_SPECIES, RHO_SPECIES_TOGETHER);
    cloud.Settings.Set(RHO_SETTING_USE_INPUT_MASSES, 0);
    cloud.Settings.Set(RHO_SETTING_USE_INPUT_BOX, options.use_input_bounds);
    rho::ParticleInput &input =
        cloud.Input.emplace(call, vtkDataObject::GetData(inputs[0], static_cast<int>(sets.size())));
    vtkDataArray *coordinates = input.Attributes()->GetArray("Coordinates");
    if (coordinates && coordinates->GetNumberOfComponents() > 3)
      call.Warn("The points have more than three dimensions, and only the first three are used.");
    input.Resolve(cloud.Settings);
    input.AssignTo(cloud.Set.get());
    settings.push_back(cloud.Settings.Get());
    sets.push_back(cloud.Set.get());
  }
  rho_field field;
  if (!call.Ready() || !call.Succeeded(rho_particle_set_periodogram(
                           call.Context(), sets.data(), settings.data(),
                           static_cast<int>(sets.size()), &options, &field)))
    return;
  std::array<int, 6> own;
  std::copy_n(this->TakeExtent(field.extent, outputs).begin(), 6, own.begin());
  vtkImageData *image = vtkImageData::GetData(outputs);
  rho::AdoptField(field, image, "Power");
  if (own[0] <= own[1] && own[2] <= own[3] && own[4] <= own[5])
    image->Crop(own.data());
  else
    image->Initialize();
}

void vtkRhoPeriodogram::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(NumberOfWaves);
}
