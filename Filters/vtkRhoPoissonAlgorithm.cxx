#include "vtkRhoPoissonAlgorithm.h"

#include "Outputs.h"
#include "ParticleInput.h"
#include "Printing.h"

#include <rho/sampling.h>

#include <vtkInformation.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkSignedCharArray.h>
#include <vtkTable.h>
#include <vtkUnsignedCharArray.h>

namespace {

void ReadPresets(rho::Call &call, vtkDataObject *data, int dimension,
                 std::vector<double> &presets) {
  rho::ParticleInput input(call, data);
  const rho_particles *points = input.Particles();
  const vtkSmartPointer<vtkDataArray> rows =
      dimension > 3 ? input.Attributes()->GetArray("Coordinates") : input.Positions();
  if (dimension > 3 && points->count > 0 && (!rows || rows->GetNumberOfComponents() != dimension)) {
    call.Refuse("Above three dimensions, PresetPoints needs the point array Coordinates, with a "
                "component for each axis.");
    return;
  }
  for (int64_t i = 0; i < points->count; i++)
    if (!points->ignored || !points->ignored[i]) {
      const double *x = rows->GetTuple(i);
      presets.insert(presets.end(), x, x + rows->GetNumberOfComponents());
    }
}

void ListRounds(const rho::Call &call, const rho_sampling &result, vtkTable *table) {
  const int64_t rows = call.Rows(result.round_count);
  rho::AddColumn<vtkIdTypeArray>(table->GetRowData(), "Round", rows, [](int64_t i) { return i; });
  for (const auto &column : {std::pair{"Dimension", &rho_round_record::dimension},
                             {"Cells", &rho_round_record::cells},
                             {"Darts", &rho_round_record::darts},
                             {"Accepted", &rho_round_record::accepted}})
    rho::AddColumn<vtkIdTypeArray>(table->GetRowData(), column.first, rows,
                                   [&](int64_t i) { return result.rounds[i].*column.second; });
}

} // namespace

int vtkRhoPoissonAlgorithm::FillInputPortInformation(int port, vtkInformation *info) {
  info->Set(INPUT_IS_OPTIONAL(), port > 0);
  return this->Superclass::FillInputPortInformation(port, info);
}

bool vtkRhoPoissonAlgorithm::HasPresets() {
  return this->GetNumberOfInputPorts() > 1 && this->GetNumberOfInputConnections(1) > 0;
}

rho::Settings vtkRhoPoissonAlgorithm::SettingsOf() const {
  rho::Settings settings;
  settings.Set(RHO_SETTING_CONFLICT_RULE, this->ConflictRule);
  settings.Set(RHO_SETTING_FEATURE_ANGLE, this->FeatureAngle);
  return settings;
}

rho_poisson_options vtkRhoPoissonAlgorithm::Options(rho::Call &call, vtkInformationVector **inputs,
                                                    bool radiusVaries, std::vector<double> &presets,
                                                    int dimension) {
  call.WarnIfUnused((radiusVaries || this->SizeBy == RHO_BY_COUNT) && this->DefaultRadius != 0 &&
                        this->Radius != this->DefaultRadius,
                    "Radius",
                    radiusVaries ? "RadiusArray or Sizing gives the radii" : "SizeBy is Count");
  if (this->HasPresets())
    ReadPresets(call, vtkDataObject::GetData(inputs[1]), dimension, presets);
  return {static_cast<rho_size_by>(this->SizeBy),
          this->Radius,
          this->NumberOfPoints,
          static_cast<uint64_t>(this->Seed),
          this->ExactCount,
          static_cast<int64_t>(presets.size()) / std::max(dimension, 3),
          presets.data()};
}

void vtkRhoPoissonAlgorithm::Adopt(const rho::Call &call, rho_sampling &result, int dimension,
                                   vtkInformationVector *outputs) {
  rho_sample &sample = result.sample;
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
  if (result.dimensions)
    arrays->AddArray(
        rho::Adopt<vtkSignedCharArray>("FeatureDimension", result.dimensions, sample.count));
  rho::AddDeviceUsed(output, call.DeviceUsed());
  ListRounds(call, result, vtkTable::GetData(outputs, 1));
}

void vtkRhoPoissonAlgorithm::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(SizeBy);
  RHO_PRINT(Radius);
  RHO_PRINT(DefaultRadius);
  RHO_PRINT(NumberOfPoints);
  RHO_PRINT(ExactCount);
  RHO_PRINT(Seed);
  RHO_PRINT(ConflictRule);
  RHO_PRINT(FeatureAngle);
}
