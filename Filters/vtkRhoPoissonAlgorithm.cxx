#include "vtkRhoPoissonAlgorithm.h"

#include "Outputs.h"
#include "ParticleInput.h"
#include "Printing.h"

#include <rho/poisson.h>

#include <vtkInformation.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>

int vtkRhoPoissonAlgorithm::FillInputPortInformation(int port, vtkInformation *info) {
  info->Set(INPUT_IS_OPTIONAL(), port > 0);
  return this->Superclass::FillInputPortInformation(port, info);
}

bool vtkRhoPoissonAlgorithm::HasPresets() {
  return this->GetNumberOfInputPorts() > 1 && this->GetNumberOfInputConnections(1) > 0;
}

rho_poisson_options vtkRhoPoissonAlgorithm::Options(rho::Call &call, vtkInformationVector **inputs,
                                                    std::vector<double> &presets) {
  const bool varies = this->GetNumberOfInputPorts() > 2 ? this->GetNumberOfInputConnections(2) > 0
                                                        : !rho::SelectedArray(this, 0).empty();
  call.WarnIfUnused((varies || this->SizeBy == RHO_BY_COUNT) && this->DefaultRadius != 0 &&
                        this->Radius != this->DefaultRadius,
                    "Radius", varies ? "RadiusArray or Sizing gives the radii" : "SizeBy is Count");
  if (this->HasPresets()) {
    const rho::ParticleInput input(call, vtkDataObject::GetData(inputs[1]));
    const rho_particles *points = input.Particles();
    for (int64_t i = 0; i < points->count; i++)
      if (!points->ignored || !points->ignored[i]) {
        const double *x = input.Positions()->GetTuple3(i);
        presets.insert(presets.end(), x, x + 3);
      }
  }
  return {static_cast<rho_size_by>(this->SizeBy),
          this->Radius,
          this->NumberOfPoints,
          static_cast<uint64_t>(this->Seed),
          this->ExactCount,
          static_cast<int64_t>(presets.size() / 3),
          presets.data()};
}

void vtkRhoPoissonAlgorithm::Adopt(const rho::Call &call, rho_sample &sample, int dimension,
                                   vtkInformationVector *outputs) {
  vtkPolyData *output = vtkPolyData::GetData(outputs);
  vtkPointData *arrays = output->GetPointData();
  output->SetPoints(rho::AdoptPoints(sample.points, sample.count));
  output->SetVerts(rho::Vertices(sample.count));
  if (sample.coordinates)
    arrays->AddArray(rho::Adopt("Coordinates", sample.coordinates, sample.count, dimension));
  rho::AddNumber(output, sample.radii ? "RadiusFactor" : "Radius", sample.radius);
  if (sample.radii)
    arrays->AddArray(rho::Adopt("Radius", sample.radii, sample.count));
  if (this->HasPresets())
    rho::AddColumn<vtkUnsignedCharArray>(arrays, "Preset", sample.count,
                                         [&](int64_t i) { return i < sample.preset_count; });
  rho::AddDeviceUsed(output, call.DeviceUsed());
}

void vtkRhoPoissonAlgorithm::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(SizeBy);
  RHO_PRINT(Radius);
  RHO_PRINT(DefaultRadius);
  RHO_PRINT(NumberOfPoints);
  RHO_PRINT(ExactCount);
  RHO_PRINT(Seed);
}
