#include "vtkRhoPoissonDiskSource.h"

#include "Call.h"
#include "Printing.h"
#include "Settings.h"

#include <rho/sampling.h>

#include <vtkObjectFactory.h>

#include <algorithm>

vtkStandardNewMacro(vtkRhoPoissonDiskSource);

vtkRhoPoissonDiskSource::vtkRhoPoissonDiskSource() {
  this->SetPorts(2, {"vtkPolyData", "vtkTable"});
}

int vtkRhoPoissonDiskSource::FillInputPortInformation(int, vtkInformation *info) {
  return this->Superclass::FillInputPortInformation(1, info);
}

void vtkRhoPoissonDiskSource::AddConstraintNumber(double number) {
  this->Constraints.push_back(number);
  this->Modified();
}

void vtkRhoPoissonDiskSource::ClearConstraints() {
  this->Change(this->Constraints, {});
}

void vtkRhoPoissonDiskSource::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                      vtkInformationVector *outputs) {
  rho_poisson_box box = {this->Dimension, {}, this->Periodic};
  std::copy_n(this->ExtraBounds, 6, std::copy_n(this->Bounds, 6, box.bounds));
  rho::Call call(this, request, outputs);
  call.WarnIfUnused(this->Dimension < 4 && !rho::IsUnitBox(this->ExtraBounds), "ExtraBounds",
                    "Dimension is below 4");
  const int64_t numbers = static_cast<int64_t>(this->Constraints.size()),
                width = std::max(box.dimension, 0) + 1;
  if (numbers % width != 0)
    call.Refuse("Constraints has " + std::to_string(numbers) + " numbers, but each row needs " +
                std::to_string(width) + ": a factor for each axis, and then the limit.");
  const rho_constraints constraints = {numbers / width, this->Constraints.data()};
  std::vector<double> presets;
  const rho_poisson_options options = this->Options(call, inputs, false, presets, box.dimension);
  rho::Settings settings = this->SettingsOf();
  settings.Set(RHO_SETTING_SCALE_AXES, this->ScaleAxes);
  rho_sampling result;
  if (!call.Ready() || !call.Succeeded(rho_sample_box(call.Context(), &box, &constraints, &options,
                                                      settings.Get(), &result)))
    return;
  const rho::Owned<rho_sampling> guard(&result, rho_sampling_free);
  this->Adopt(call, result, box.dimension, outputs);
}

void vtkRhoPoissonDiskSource::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(Dimension);
  RHO_PRINT(Bounds);
  RHO_PRINT(ExtraBounds);
  RHO_PRINT(Periodic);
  RHO_PRINT(ScaleAxes);
  RHO_PRINT(Constraints);
}
