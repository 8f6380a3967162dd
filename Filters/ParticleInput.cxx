#include "ParticleInput.h"

#include <vtkAlgorithm.h>
#include <vtkCompositeDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkInformation.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPointSet.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>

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

} // namespace

rho_array View(vtkDataArray *array, int component) {
  if (array->GetNumberOfTuples() == 0)
    return {};
  return {array->GetVoidPointer(component),
          array->GetDataType() == VTK_FLOAT ? RHO_FLOAT : RHO_DOUBLE,
          array->GetNumberOfComponents()};
}

vtkSmartPointer<vtkDataArray> Readable(const std::vector<vtkSmartPointer<vtkDataArray>> &parts,
                                       int components) {
  if (parts.size() == 1 &&
      (vtkFloatArray::FastDownCast(parts[0]) || vtkDoubleArray::FastDownCast(parts[0])))
    return parts[0];
  vtkIdType tuples = 0;
  for (const auto &part : parts)
    tuples += part->GetNumberOfTuples();
  auto joined = vtkSmartPointer<vtkDoubleArray>::New();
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

ParticleInput::ParticleInput(Call &call, vtkDataObject *input) : Caller(call) {
  std::vector<vtkSmartPointer<vtkDataArray>> positions;
  for (vtkDataSet *block : vtkCompositeDataSet::GetDataSets(input)) {
    if (block->GetNumberOfPoints() == 0)
      continue;
    this->Blocks.push_back(block);
    positions.push_back(PositionsOf(block));
    if (vtkUnsignedCharArray *ghosts = block->GetPointGhostArray()) {
      this->Ignored.resize(this->View.count);
      this->Ignored.insert(this->Ignored.end(), ghosts->Begin(),
                           ghosts->Begin() + ghosts->GetNumberOfValues());
    }
    this->View.count += block->GetNumberOfPoints();
  }
  if (!this->Ignored.empty()) {
    this->Ignored.resize(this->View.count);
    this->View.ignored = this->Ignored.data();
  }
  this->Held.push_back(Readable(positions, 3));
  for (int axis = 0; axis < 3; axis++)
    this->View.position[axis] = rho::View(this->Positions(), axis);
}

vtkDataArray *ParticleInput::Find(const char *property, const std::string &name, int components) {
  const std::string subject =
      std::string(property) + " names the point array '" + name + "', which ";
  std::vector<vtkSmartPointer<vtkDataArray>> parts;
  for (vtkDataSet *block : this->Blocks) {
    vtkDataArray *part = block->GetPointData()->GetArray(name.c_str());
    if (!part || part->GetNumberOfTuples() < block->GetNumberOfPoints()) {
      this->Caller.Refuse(subject + (this->Blocks.size() > 1 ? "is missing in a block of the input."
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
  if (this->Blocks.size() == 1)
    return this->Blocks[0]->GetPointData();
  auto joined = vtkSmartPointer<vtkPointData>::New();
  vtkDataSetAttributes::FieldList shared;
  for (vtkDataSet *block : this->Blocks)
    shared.IntersectFieldList(block->GetPointData());
  joined->CopyAllocate(shared, this->View.count);
  vtkIdType done = 0;
  for (size_t i = 0; i < this->Blocks.size(); done += this->Blocks[i++]->GetNumberOfPoints())
    joined->CopyData(shared, this->Blocks[i]->GetPointData(), static_cast<int>(i), done,
                     this->Blocks[i]->GetNumberOfPoints(), 0);
  return joined;
}

} // namespace rho
