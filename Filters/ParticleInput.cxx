#include "ParticleInput.h"

#include "Outputs.h"

#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPointSet.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace rho {
namespace {

vtkSmartPointer<vtkDataArray> PositionsOf(vtkDataSet *block) {
  if (auto *pointSet = vtkPointSet::SafeDownCast(block))
    return pointSet->GetPoints()->GetData();
  auto positions = vtkSmartPointer<vtkDoubleArray>::New();
  positions->SetNumberOfComponents(3);
  RequireRoom(3 * block->GetNumberOfPoints());
  positions->SetNumberOfTuples(block->GetNumberOfPoints());
  for (vtkIdType i = 0; i < block->GetNumberOfPoints(); i++)
    block->GetPoint(i, positions->GetPointer(3 * i));
  return positions;
}

// What a piece shows of its block; the later ones overrule the earlier. Only in a mesh is a point
// that two pieces have one point: particles and loose cells may just coincide.
enum Connectivity { POINTS, ONE_CELL, LOOSE_CELLS, MESH };

Connectivity ConnectivityOf(vtkDataSet *data) {
  if (!vtkPointSet::SafeDownCast(data))
    return MESH;
  if (CellDimension(data) == 0)
    return POINTS;
  std::vector<bool> isUsed(data->GetNumberOfPoints());
  vtkNew<vtkIdList> points;
  for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); cell++) {
    data->GetCellPoints(cell, points);
    if (std::any_of(points->begin(), points->end(), [&](vtkIdType point) { return isUsed[point]; }))
      return MESH;
    for (const vtkIdType point : *points)
      isUsed[point] = true;
  }
  return data->GetNumberOfCells() == 1 ? ONE_CELL : LOOSE_CELLS;
}

} // namespace

ParticleInput::ParticleInput(Call &call, vtkDataObject *input)
    : Caller(call), Data(input), Partitions(WholeOf(input).Partitions) {
  std::vector<vtkSmartPointer<vtkDataArray>> positions;
  for (vtkDataSet *block : this->Partitions) {
    positions.push_back(PositionsOf(block));
    if (vtkUnsignedCharArray *ghosts = block->GetPointGhostArray()) {
      this->Ignored.resize(this->View.count);
      this->Ignored.insert(this->Ignored.end(), ghosts->Begin(),
                           ghosts->Begin() + ghosts->GetNumberOfValues());
    }
    this->View.count += block->GetNumberOfPoints();
  }
  this->Held.push_back(Readable(positions, 3));
  for (int axis = 0; axis < 3; axis++)
    this->View.position[axis] = rho::View(this->Positions(), axis);
  const std::vector<Block> blocks = BlocksOf(call, input);
  for (const Block &block : blocks) {
    this->BlockCounts.push_back(0);
    for (vtkDataSet *partition : block.Partitions)
      this->BlockCounts.back() += partition->GetNumberOfPoints();
  }
  this->IgnoreSharedPoints(blocks);
  if (!this->Ignored.empty()) {
    this->Ignored.resize(this->View.count);
    this->View.ignored = this->Ignored.data();
  }
}

void ParticleInput::IgnoreSharedPoints(const std::vector<Block> &blocks) {
  std::vector<int> kinds(blocks.size(), POINTS);
  for (size_t i = 0; i < blocks.size(); i++)
    if (this->Caller.Ranks() > 1 || blocks[i].Partitions.size() > 1)
      for (vtkDataSet *partition : blocks[i].Partitions)
        kinds[i] = std::max<int>(ConnectivityOf(partition), kinds[i]);
  kinds = this->Caller.Largest(kinds);
  const auto isMesh = [](int kind) { return kind == MESH || kind == ONE_CELL; };
  if (std::none_of(kinds.begin(), kinds.end(), isMesh))
    return;
  this->Ignored.resize(this->View.count);
  std::vector<rho_mesh_piece> pieces;
  int64_t first = 0;
  for (size_t i = 0; i < blocks.size(); i++)
    for (vtkDataSet *partition : blocks[i].Partitions) {
      rho_mesh_piece piece = {
          static_cast<int64_t>(i), partition->GetNumberOfPoints(), {}, &this->Ignored[first]};
      for (int axis = 0; axis < 3; axis++)
        piece.position[axis] = rho::View(this->Positions(), axis, first);
      if (isMesh(kinds[i]))
        pieces.push_back(piece);
      first += piece.count;
    }
  this->Caller.Prepare(rho_ignore_shared_points(this->Caller.Context(), pieces.data(),
                                                static_cast<int64_t>(pieces.size())));
  if (std::all_of(this->Ignored.begin(), this->Ignored.end(),
                  [](uint8_t flag) { return flag == 0; }))
    this->Ignored.clear();
}

vtkDataArray *ParticleInput::Find(const char *property, const std::string &name, int components,
                                  std::optional<double> padding) {
  const std::string subject =
      std::string(property) + " names the point array '" + name + "', which ";
  std::vector<vtkSmartPointer<vtkDataArray>> parts;
  for (vtkDataSet *block : this->Partitions) {
    vtkSmartPointer<vtkDataArray> part = block->GetPointData()->GetArray(name.c_str());
    if (!part && padding) {
      part = vtkSmartPointer<vtkFloatArray>::New();
      part->SetNumberOfComponents(components);
      RequireRoom(block->GetNumberOfPoints() * part->GetNumberOfComponents());
      part->SetNumberOfTuples(block->GetNumberOfPoints());
      part->Fill(*padding);
    }
    if (!part || part->GetNumberOfTuples() < block->GetNumberOfPoints()) {
      this->Caller.Refuse(subject + (this->Partitions.size() > 1
                                         ? "is missing in a block of the input."
                                         : "is missing in the input."));
      return nullptr;
    }
    if (part->GetNumberOfComponents() != components) {
      this->Caller.Refuse(subject + "has " + std::to_string(part->GetNumberOfComponents()) +
                          " components where it must have " + std::to_string(components) + ".");
      return nullptr;
    }
    parts.emplace_back(part);
  }
  return parts.empty() ? nullptr : this->Held.emplace_back(Readable(parts, components)).Get();
}

rho_array ParticleInput::FindColumn(const char *property, const std::string &name,
                                    std::optional<double> padding) {
  this->Columns += name + '\n';
  vtkDataArray *array = name.empty() ? nullptr : this->Find(property, name, 1, padding);
  return array ? rho::View(array, 0) : rho_array{};
}

void ParticleInput::JoinDeclaredSpecies() {
  int64_t first = 0;
  for (vtkDataSet *block : this->Partitions) {
    vtkDataArray *array = block->GetPointData()->GetArray(DECLARED_SPECIES);
    const vtkIdType count = block->GetNumberOfPoints();
    if (array && array->GetNumberOfValues() == count) {
      this->DeclaredSpecies.resize(this->View.count, RHO_UNDECLARED);
      vtkNew<vtkUnsignedCharArray> bytes;
      bytes->ShallowCopy(array); // which converts another type
      std::copy_n(bytes->Begin(), count, &this->DeclaredSpecies[first]);
    }
    first += count;
  }
}

void ParticleInput::Resolve(Settings &settings) {
  Call &call = this->Caller;
  std::set<std::string> names;
  for (vtkDataSet *block : this->Partitions)
    for (int i = 0; i < block->GetPointData()->GetNumberOfArrays(); i++)
      if (vtkDataArray *array = block->GetPointData()->GetArray(i);
          array && array->GetName() && array->GetNumberOfComponents() == 1)
        names.insert(array->GetName());
  std::vector<const char *> arrays(names.size());
  std::transform(names.begin(), names.end(), arrays.begin(),
                 [](const std::string &name) { return name.c_str(); });
  Declarations declared = settings.Number(RHO_SETTING_USE_INPUT_SETTINGS) != 0
                              ? DeclarationsOf(call, this->Data)
                              : SubsamplingOf(call, this->Data);
  WarnOfPreview(call, declared);
  if (call.Largest(static_cast<int64_t>(names.count(DECLARED_SPECIES))) > 0)
    declared.SpeciesArray = DECLARED_SPECIES;
  const bool mayHaveMoved = !declared.Footprints.empty(); // which takes a pass to tell
  const Footprint now = mayHaveMoved
                            ? FootprintOf(call, this->View)
                            : Footprint{static_cast<double>(call.Largest(this->View.count))};
  call.Prepare(rho_settings_resolve(call.Context(), settings.Get(), declared.AsSettings().Get(),
                                    arrays.data(), static_cast<int>(arrays.size()),
                                    static_cast<int64_t>(now[0]),
                                    mayHaveMoved ? &now[1] : nullptr));
  const std::string mass = settings.Text(RHO_SETTING_MASS_ARRAY);
  this->View.mass = this->FindColumn("MassArray", mass);
  this->View.smoothing_length = this->FindColumn(
      "SmoothingLengthArray", settings.Text(RHO_SETTING_SMOOTHING_LENGTH_ARRAY),
      settings.Number(RHO_SETTING_FIND_MISSING_LENGTHS) != 0 ? std::optional(0.0) : std::nullopt);
  this->Labels = this->FindColumn("SpeciesArray", settings.Text(RHO_SETTING_SPECIES_ARRAY));
  const bool isDivided = settings.Number(RHO_SETTING_SPECIES) != RHO_SPECIES_TOGETHER;
  this->HasSpecies = isDivided || !declared.SpeciesArray.empty();
  if (isDivided)
    this->JoinDeclaredSpecies();
}

void ParticleInput::Average(const std::string &name, const char *property) {
  int found = 0;
  for (vtkDataSet *block : this->Partitions)
    if (vtkDataArray *array = block->GetPointData()->GetArray(name.c_str()); array && found == 0)
      found = array->GetNumberOfComponents();
  found = static_cast<int>(this->Caller.Largest(found));
  const int components = std::max(found, 1);
  vtkDataArray *array =
      this->Find(property, name, components,
                 this->HasSpecies && found > 0 ? std::optional<double>(NAN) : std::nullopt);
  this->Components.push_back(components);
  for (int component = 0; component < components; component++)
    this->Averaged.push_back(array ? rho::View(array, component) : rho_array{});
  this->View.averaged_count++;
  this->View.averaged_components = this->Components.data();
  this->View.averaged = this->Averaged.data();
}

rho_array ParticleInput::UseRadii(const std::string &name) {
  return this->Radii = this->FindColumn("RadiusArray", name);
}

void ParticleInput::AssignTo(rho_particle_set *set) const {
  rho_particle_set_assign(set, &this->View);
  rho_particle_set_blocks(set, this->BlockCounts.data(),
                          static_cast<int>(this->BlockCounts.size()));
  if (!this->DeclaredSpecies.empty())
    rho_particle_set_declared_species(set, this->DeclaredSpecies.data());
  rho_particle_set_labels(set, this->Labels);
  rho_particle_set_radii(set, this->Radii);
  // A block's time covers its points and its arrays.
  std::string version = this->Columns + std::to_string(this->Data ? this->Data->GetMTime() : 0);
  for (vtkDataSet *block : this->Partitions)
    version += ' ' + std::to_string(block->GetMTime());
  rho_particle_set_version(set, std::hash<std::string>{}(version));
}

vtkMTimeType ParticleInput::PointsTime() const {
  vtkMTimeType time = 0;
  for (vtkDataSet *block : this->Partitions) {
    auto *points = vtkPointSet::SafeDownCast(block);
    time = std::max(points ? points->GetPoints()->GetData()->GetMTime() : block->GetMTime(), time);
  }
  return time;
}

void ParticleInput::PassTo(vtkPointSet *output) {
  vtkNew<vtkPoints> points;
  points->SetData(this->Positions());
  output->SetPoints(points);
  output->GetPointData()->ShallowCopy(this->Attributes());
  if (const uint8_t *ignored = this->View.ignored)
    AddColumn<vtkUnsignedCharArray>(output->GetPointData(), vtkDataSetAttributes::GhostArrayName(),
                                    this->View.count, [=](int64_t i) { return ignored[i]; });
}

vtkSmartPointer<vtkPointData> ParticleInput::Attributes() {
  vtkSmartPointer<vtkPointData> joined = JoinedPointData(this->Partitions);
  for (vtkDataSet *block : this->Partitions)
    for (int i = 0; this->HasSpecies && i < block->GetPointData()->GetNumberOfArrays(); i++) {
      vtkDataArray *own = block->GetPointData()->GetArray(i);
      if (!own || !own->GetName() || joined->HasArray(own->GetName()) ||
          (own->GetDataType() != VTK_FLOAT && own->GetDataType() != VTK_DOUBLE))
        continue;
      if (vtkDataArray *padded =
              this->Find("Input", own->GetName(), own->GetNumberOfComponents(), NAN)) {
        padded->SetName(own->GetName());
        joined->AddArray(padded);
      }
    }
  return joined;
}

} // namespace rho
