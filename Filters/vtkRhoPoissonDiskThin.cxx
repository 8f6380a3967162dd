#include "vtkRhoPoissonDiskThin.h"

#include "Outputs.h"
#include "ParticleInput.h"
#include "Units.h"

#include <rho/sampling.h>

#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

namespace {

void CopyKeptRows(vtkPointData *input, const rho_sampling &result, vtkPointData *arrays) {
  vtkNew<vtkPointData> kept;
  kept->CopyAllOn();
  kept->CopyFieldOff(vtkDataSetAttributes::GhostArrayName());
  rho::RequireRoom(result.sample.count * input->GetNumberOfComponents());
  kept->CopyAllocate(input, result.sample.count);
  for (int64_t i = 0; i < result.sample.count && kept->GetNumberOfArrays() > 0; i++)
    kept->CopyData(input, result.indices[i], i);
  rho::AddInputArrays(kept, arrays);
}

} // namespace

vtkStandardNewMacro(vtkRhoPoissonDiskThin);

vtkRhoPoissonDiskThin::vtkRhoPoissonDiskThin() {
  this->SetPorts(1, {"vtkPolyData", "vtkTable"});
}

void vtkRhoPoissonDiskThin::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  vtkDataObject *data = vtkDataObject::GetData(inputs[0]);
  const std::string radii = rho::SelectedArray(this, 0);
  rho::ParticleInput input(call, data);
  rho::WarnOfPreview(call, rho::SubsamplingOf(call, data));
  const rho_particles *points = input.Particles();
  const rho_point_cloud cloud = {points->count,
                                 {points->position[0], points->position[1], points->position[2]},
                                 input.UseRadii(radii),
                                 points->ignored};
  const int64_t before = call.SumBefore(cloud.count);
  const rho::Units units(call, data);
  std::vector<double> noPresets;
  const rho_poisson_options options = this->Options(call, inputs, !radii.empty(), noPresets);
  rho_sampling result;
  if (!call.Ready() || !call.Succeeded(rho_thin_points(call.Context(), &cloud, &options,
                                                       this->SettingsOf().Get(), &result)))
    return;
  const rho::Owned<rho_sampling> guard(&result, rho_sampling_free);
  this->Adopt(call, result, 3, outputs);
  vtkPolyData *output = vtkPolyData::GetData(outputs);
  rho::AddColumn<vtkIdTypeArray>(output->GetPointData(), "PointId", result.sample.count,
                                 [&](int64_t i) { return before + result.indices[i]; });
  CopyKeptRows(input.Attributes(), result, output->GetPointData());
  units.AddTo(output);
}

void vtkRhoPoissonDiskThin::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
}
