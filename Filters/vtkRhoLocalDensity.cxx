#include "vtkRhoLocalDensity.h"

#include "Outputs.h"
#include "ParticleInput.h"

#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

vtkStandardNewMacro(vtkRhoLocalDensity);

vtkRhoLocalDensity::vtkRhoLocalDensity() {
  this->SetPorts(1, {"vtkPolyData"});
}

void vtkRhoLocalDensity::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                 vtkInformationVector *outputs) {
  rho_density_options options = rho_density_defaults();
  options.estimator = static_cast<rho_estimator>(this->Estimator);
  options.neighbors = this->Neighbors;
  options.kernel = static_cast<rho_kernel>(this->Kernel);
  options.bandwidth = this->Bandwidth;

  rho::Call call(this, request, outputs);
  rho::ParticleInput input(call, vtkDataObject::GetData(inputs[0]), this->UseInputSettings);
  const std::string massArray = this->UseSettings(input, options.periodic);
  rho_local_density result;
  if (!call.Ready() || !call.Succeeded(rho_density_at_particles(call.Context(), input.Particles(),
                                                                &options, &result)))
    return;
  vtkPolyData *output = vtkPolyData::GetData(outputs);
  const int64_t count = input.Particles()->count;
  input.PassTo(output);
  output->SetVerts(rho::Vertices(count));
  vtkPointData *arrays = output->GetPointData();
  rho::AddBesideInput(rho::Adopt("Density", result.density, count), arrays);
  arrays->SetActiveScalars("Density");
  if (result.smoothing_length)
    rho::AddBesideInput(rho::Adopt("SmoothingLength", result.smoothing_length, count), arrays);
  else
    rho::AddNumber(output, "Bandwidth", result.bandwidth);
  rho::AddText(output, "Estimator", rho_estimator_name(options.estimator));
  if (!massArray.empty())
    rho::AddText(output, "MassArray", massArray.c_str());
  rho::AddPeriodicity(output, options.periodic);
}
