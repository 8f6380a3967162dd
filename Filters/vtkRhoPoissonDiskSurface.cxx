#include "vtkRhoPoissonDiskSurface.h"

#include "FaceInput.h"
#include "ParticleInput.h"

#include <vtkObjectFactory.h>

#include <memory>

vtkStandardNewMacro(vtkRhoPoissonDiskSurface);

vtkRhoPoissonDiskSurface::vtkRhoPoissonDiskSurface() {
  this->SetPorts(2, {"vtkPolyData"});
}

void vtkRhoPoissonDiskSurface::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                       vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  const rho::FaceInput input(call, vtkDataObject::GetData(inputs[0]), rho::SelectedArray(this, 0));
  const rho_faces faces = input.Faces();
  std::vector<double> presets;
  const rho_poisson_options options = this->Options(call, inputs, presets);
  rho_sample sample;
  if (!call.Ready() ||
      !call.Succeeded(rho_poisson_sample_faces(call.Context(), &faces, &options, &sample)))
    return;
  const std::unique_ptr<rho_sample, void (*)(rho_sample *)> owner(&sample, rho_sample_free);
  this->Adopt(call, sample, 3, outputs);
  input.Describe(sample, vtkPolyData::GetData(outputs)->GetPointData());
}

void vtkRhoPoissonDiskSurface::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
}
