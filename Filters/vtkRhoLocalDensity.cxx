#include "vtkRhoLocalDensity.h"

#include "Outputs.h"
#include "ParticleInput.h"
#include "Printing.h"
#include "Units.h"

#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

vtkStandardNewMacro(vtkRhoLocalDensity);

vtkRhoLocalDensity::vtkRhoLocalDensity() {
  this->SetPorts(1, {"vtkPolyData"});
}

void vtkRhoLocalDensity::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                 vtkInformationVector *outputs) {
  rho::Settings settings = this->Particles.SettingsOf(this);
  settings.Set(RHO_SETTING_ESTIMATOR, this->Estimator);
  settings.Set(RHO_SETTING_NEIGHBORS, this->Neighbors);
  settings.Set(RHO_SETTING_KERNEL,
               this->Kernel == RHO_GAUSSIAN ? int{RHO_AUTO_KERNEL} : this->Kernel);
  settings.Set(RHO_SETTING_BANDWIDTH, this->Bandwidth);
  const bool wouldTakeLengths = this->Estimator == RHO_SPH && this->Particles.UseInputSettings;
  if (wouldTakeLengths)
    settings.Set(RHO_SETTING_USE_INPUT_LENGTHS, 0);

  rho::Call call(this, request, outputs);
  call.WarnIfUnused(wouldTakeLengths && !this->Particles.UseInputLengths, "UseInputLengths",
                    "this filter finds its own");
  rho::ParticleInput input(call, vtkDataObject::GetData(inputs[0]));
  input.Resolve(settings);
  rho_particle_set *set = this->Particles.SetOf(input);
  rho::Units units(call, vtkDataObject::GetData(inputs[0]));
  rho_local_density result;
  if (!call.Ready() ||
      !call.Succeeded(rho_particle_set_local_density(call.Context(), set, settings.Get(), &result)))
    return;
  vtkPolyData *output = vtkPolyData::GetData(outputs);
  const int64_t count = input.Particles()->count;
  input.PassTo(output);
  output->SetVerts(rho::Vertices(count));
  vtkPointData *arrays = output->GetPointData();
  rho::AddBesideInput(rho::Adopt("Density", result.density, count), arrays);
  arrays->SetActiveScalars("Density");
  units.SetBesideInput("Density", units.OfResults(set, settings).density);
  units.Set("Points", settings.Text(RHO_SETTING_LENGTH_UNIT));
  if (result.smoothing_length) {
    rho::AddBesideInput(rho::Adopt("SmoothingLength", result.smoothing_length, count), arrays);
    units.SetBesideInput("SmoothingLength", units.Of("Points"));
  } else {
    rho::AddNumber(output, "Bandwidth", result.bandwidth);
  }
  units.AddTo(output);
  rho::AddText(output, "Estimator",
               rho_estimator_name(static_cast<rho_estimator>(this->Estimator)));
  rho::AddParticleSettings(output, settings.Get(), set);
}

void vtkRhoLocalDensity::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(Estimator);
  RHO_PRINT(Neighbors);
  RHO_PRINT(Kernel);
  RHO_PRINT(Bandwidth);
  this->Particles.Print(os, indent);
}
