#include "vtkRhoFindCenter.h"

#include "Outputs.h"
#include "ParticleInput.h"
#include "Printing.h"

#include <rho/center.h>

#include <vtkObjectFactory.h>
#include <vtkPolyData.h>

vtkStandardNewMacro(vtkRhoFindCenter);

vtkRhoFindCenter::vtkRhoFindCenter() {
  this->SetPorts(1, {"vtkPolyData"});
}

void vtkRhoFindCenter::Execute(vtkInformation *request, vtkInformationVector **inputs,
                               vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  const std::string velocity = rho::SelectedArray(this, 1);
  call.WarnIfUnused(!this->ComputeSpinAxis && !velocity.empty(), "VelocityArray",
                    "ComputeSpinAxis is off");
  if (!(this->Radius >= 0))
    call.Refuse("Radius must not be negative.");
  rho::Settings settings = this->Particles.SettingsOf(this);
  rho::ParticleInput input(call, vtkDataObject::GetData(inputs[0]));
  input.Resolve(settings);
  if (this->ComputeSpinAxis)
    input.Average(velocity.empty() ? "Velocity" : velocity, "VelocityArray");
  rho_particle_set *set = this->Particles.SetOf(input);
  rho_search_box box;
  for (int i = 0; i < 9; i++) {
    box.center[i / 3] = this->SearchCenter[i / 3];
    box.half_edges[i / 3][i % 3] = this->SearchEdges[i] / 2;
  }
  rho_center center;
  rho_spin spin;
  if (!call.Ready() ||
      !call.Succeeded(rho_find_center(call.Context(), set, settings.Get(), &box, &center)))
    return;
  center.radius = this->Radius > 0 ? this->Radius : center.radius;
  if (this->ComputeSpinAxis &&
      !call.Succeeded(rho_spin_axis(call.Context(), set, settings.Get(), &center, &spin)))
    return;
  vtkPolyData *output = vtkPolyData::GetData(outputs);
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  if (call.Rank() == 0)
    points->InsertNextPoint(center.position);
  output->SetPoints(points);
  output->SetVerts(rho::Vertices(points->GetNumberOfPoints()));
  rho::AddTuple(output, "Center", {center.position, center.position + 3});
  rho::AddNumber(output, "Radius", center.radius);
  if (this->ComputeSpinAxis)
    rho::AddTuple(output, "SpinAxis", {spin.direction, spin.direction + 3});
}

void vtkRhoFindCenter::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(SearchCenter);
  RHO_PRINT(SearchEdges);
  RHO_PRINT(ComputeSpinAxis);
  RHO_PRINT(Radius);
  this->Particles.Print(os, indent);
}
