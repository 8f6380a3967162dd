#include "vtkRhoPoissonDiskSurface.h"

#include "Arrays.h"
#include "FaceInput.h"
#include "Settings.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkRhoPoissonDiskSurface);

vtkRhoPoissonDiskSurface::vtkRhoPoissonDiskSurface() {
  this->SetPorts(2, {"vtkPolyData", "vtkTable"});
}

void vtkRhoPoissonDiskSurface::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                       vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  const std::string radii = rho::SelectedArray(this, 0);
  const rho::FaceInput input(call, vtkDataObject::GetData(inputs[0]), radii);
  const rho_faces faces = input.Faces();
  const rho_segments lines = input.Lines();
  std::vector<double> presets;
  const rho_poisson_options options = this->Options(call, inputs, !radii.empty(), presets);
  rho_sampling result;
  if (!call.Ready() || !call.Succeeded(rho_sample_mesh(call.Context(), &faces, &lines, &options,
                                                       this->SettingsOf().Get(), &result)))
    return;
  const rho::Owned<rho_sampling> guard(&result, rho_sampling_free);
  this->Adopt(call, result, 3, outputs);
  input.Describe(result.sample, vtkPolyData::GetData(outputs)->GetPointData());
}

void vtkRhoPoissonDiskSurface::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
}
