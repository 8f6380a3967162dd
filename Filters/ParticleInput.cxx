#include "ParticleInput.h"

#include <vtkAlgorithm.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkIdList.h>
#include <vtkInformation.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPointSet.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <cctype>

namespace rho {
namespace {

vtkSmartPointer<vtkDataArray> PositionsOf(vtkDataSet *block) {
  if (auto *pointSet = vtkPointSet::SafeDownCast(block))
    return pointSet->GetPoints()->GetData();
  auto positions = vtkSmartPointer<vtkDoubleArray>::New();
  positions->SetNumberOfComponents(3);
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

bool IsNamedLikeMass(const std::string &name) {
  std::string word;
  for (const unsigned char letter : name.substr(0, name.find_first_of("([")))
    if (std::isalnum(letter))
      word += static_cast<char>(std::tolower(letter));
  return word == "m" || word == "mass" || word == "masses" || word == "particlemass" ||
         word == "particlemasses";
}

} // namespace

rho_array View(vtkDataArray *array, int component, int64_t first) {
  if (array->GetNumberOfTuples() == 0)
    return {};
  return {array->GetVoidPointer(first * array->GetNumberOfComponents() + component),
          array->GetDataType() == VTK_FLOAT ? RHO_FLOAT : RHO_DOUBLE,
          array->GetNumberOfComponents()};
}

vtkSmartPointer<vtkDataArray> Readable(const std::vector<vtkSmartPointer<vtkDataArray>> &parts,
                                       int components) {
  if (parts.size() == 1 &&
      (vtkFloatArray::FastDownCast(parts[0]) || vtkDoubleArray::FastDownCast(parts[0])))
    return parts[0];
  vtkIdType tuples = 0;
  bool areFloats = !parts.empty(); // The kernels allow for the rounding of the type that they see.
  for (const auto &part : parts) {
    tuples += part->GetNumberOfTuples();
    areFloats &= part->GetDataType() == VTK_FLOAT;
  }
  auto joined =
      vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(areFloats ? VTK_FLOAT : VTK_DOUBLE));
  joined->SetNumberOfComponents(components);
  joined->Allocate(tuples * components);
  for (const auto &part : parts)
    joined->InsertTuples(joined->GetNumberOfTuples(), part->GetNumberOfTuples(), 0, part);
  return joined;
}

std::string SelectedArray(vtkAlgorithm *filter, int index) {
  const char *name = filter->GetInputArrayInformation(index)->Get(vtkDataObject::FIELD_NAME());
  return name && std::string(name) != "None" ? name : "";
}

rho_periodicity Periodicity(const int axes[3], const double box[6]) {
  return {{axes[0] != 0, axes[1] != 0, axes[2] != 0},
          {box[0], box[1], box[2], box[3], box[4], box[5]}};
}

ParticleInput::ParticleInput(Call &call, vtkDataObject *input)
    : Caller(call), Partitions(WholeOf(input).Partitions) {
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
  this->IgnoreSharedPoints(BlocksOf(call, input));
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

vtkDataArray *ParticleInput::Find(const char *property, const std::string &name, int components) {
  const std::string subject =
      std::string(property) + " names the point array '" + name + "', which ";
  std::vector<vtkSmartPointer<vtkDataArray>> parts;
  for (vtkDataSet *block : this->Partitions) {
    vtkDataArray *part = block->GetPointData()->GetArray(name.c_str());
    if (!part || part->GetNumberOfTuples() < block->GetNumberOfPoints()) {
      this->Caller.Refuse(subject + (this->Partitions.size() > 1
                                         ? "is missing in a block of the input."
                                         : "is missing in the input."));
      return nullptr;
    }
    components = components ? components : part->GetNumberOfComponents();
    if (part->GetNumberOfComponents() != components) {
      this->Caller.Refuse(subject + "has " + std::to_string(part->GetNumberOfComponents()) +
                          " components where it must have " + std::to_string(components) + ".");
      return nullptr;
    }
    parts.emplace_back(part);
  }
  return parts.empty() ? nullptr : this->Held.emplace_back(Readable(parts, components)).Get();
}

void ParticleInput::UseMass(const std::string &name, double otherwise) {
  this->View.uniform_mass = name.empty() ? otherwise : 1;
  if (vtkDataArray *array = name.empty() ? nullptr : this->Find("MassArray", name, 1))
    this->View.mass = rho::View(array, 0);
}

void ParticleInput::WarnOfUnusedMass() {
  if (this->View.mass.data || this->View.uniform_mass != 1)
    return;
  for (vtkDataSet *block : this->Partitions)
    for (int i = 0; i < block->GetPointData()->GetNumberOfArrays(); i++) {
      vtkDataArray *array = block->GetPointData()->GetArray(i);
      if (array && array->GetName() && array->GetNumberOfComponents() == 1 &&
          IsNamedLikeMass(array->GetName()))
        this->Caller.Warn(std::string("Input has the array '") + array->GetName() +
                          "', but every particle is given a mass of 1. Choose it as MassArray, or "
                          "turn UseInputSettings off to count particles.");
    }
}

void ParticleInput::UseSmoothingLength(const std::string &name) {
  if (vtkDataArray *array = name.empty() ? nullptr : this->Find("SmoothingLengthArray", name, 1))
    this->View.smoothing_length = rho::View(array, 0);
}

void ParticleInput::Average(const std::string &name) {
  vtkDataArray *array = this->Find("AveragedArrays", name, 0);
  const int components =
      static_cast<int>(this->Caller.Largest(array ? array->GetNumberOfComponents() : 1));
  if (array && array->GetNumberOfComponents() != components) {
    this->Caller.Refuse("AveragedArrays names '" + name +
                        "', whose components differ between ranks.");
    array = nullptr;
  }
  this->Components.push_back(components);
  for (int component = 0; component < components; component++)
    this->Averaged.push_back(array ? rho::View(array, component) : rho_array{});
  this->View.averaged_count++;
  this->View.averaged_components = this->Components.data();
  this->View.averaged = this->Averaged.data();
}

vtkSmartPointer<vtkPointData> ParticleInput::Attributes() const {
  if (this->Partitions.size() == 1)
    return this->Partitions[0]->GetPointData();
  auto joined = vtkSmartPointer<vtkPointData>::New();
  vtkDataSetAttributes::FieldList shared;
  for (vtkDataSet *block : this->Partitions)
    shared.IntersectFieldList(block->GetPointData());
  joined->CopyAllOn();
  joined->CopyAllocate(shared, this->View.count);
  vtkIdType done = 0;
  for (size_t i = 0; i < this->Partitions.size();
       done += this->Partitions[i++]->GetNumberOfPoints())
    joined->CopyData(shared, this->Partitions[i]->GetPointData(), static_cast<int>(i), done,
                     this->Partitions[i]->GetNumberOfPoints(), 0);
  return joined;
}

} // namespace rho
