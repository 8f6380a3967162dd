#include "ParticleInput.h"

#include "Outputs.h"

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

ParticleInput::ParticleInput(Call &call, vtkDataObject *input, bool usesSettings)
    : Caller(call), Partitions(WholeOf(input).Partitions), UsesSettings(usesSettings) {
  if (usesSettings)
    this->Declared = DeclarationsOf(call, input);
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
  if (!this->Declared.Box.empty() || !this->Declared.SmoothingLengthArray.empty())
    this->Points = FootprintOf(call, this->View);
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
                                  bool padsWithZeros) {
  const std::string subject =
      std::string(property) + " names the point array '" + name + "', which ";
  std::vector<vtkSmartPointer<vtkDataArray>> parts;
  for (vtkDataSet *block : this->Partitions) {
    vtkSmartPointer<vtkDataArray> part = block->GetPointData()->GetArray(name.c_str());
    if (!part && padsWithZeros) {
      part = vtkSmartPointer<vtkFloatArray>::New();
      part->SetNumberOfTuples(block->GetNumberOfPoints());
      part->Fill(0);
    }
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

bool ParticleInput::AnyBlockHas(const std::string &name) const {
  const auto has = [&](vtkDataSet *block) { return block->GetPointData()->HasArray(name.c_str()); };
  return this->Caller.Largest(std::any_of(this->Partitions.begin(), this->Partitions.end(), has)) >
         0;
}

bool ParticleInput::HaveMoved(const std::string &subject) {
  const bool have = this->Declared.HaveMoved(this->Points);
  if (have)
    this->Caller.Warn("The particles have been moved or scaled since they were read, so " +
                      subject + ". Set what holds now, or turn UseInputSettings off.");
  return have;
}

std::string ParticleInput::UseMass(const std::string &name, double otherwise) {
  const bool isDefault = name.empty() && otherwise == 1;
  std::string taken = isDefault ? this->Declared.MassArray : name;
  if (isDefault && !taken.empty() && !this->AnyBlockHas(taken)) {
    if (this->Caller.Largest(this->View.count) > 0)
      this->Caller.Warn("The file has masses, but their array '" + taken +
                        "' has not reached Input, so every particle is given a mass of 1. Read and "
                        "pass it, or turn UseInputSettings off to count particles.");
    taken.clear();
  }
  this->View.uniform_mass = taken.empty() ? otherwise : 1;
  if (taken.empty() && isDefault && this->UsesSettings)
    this->WarnOfUnusedMass();
  else if (vtkDataArray *array =
               taken.empty() ? nullptr
                             : this->Find(isDefault ? "DeclaredMassArray" : "MassArray", taken, 1))
    this->View.mass = rho::View(array, 0);
  return taken;
}

void ParticleInput::WarnOfUnusedMass() {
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

std::string ParticleInput::UseSmoothingLength(const std::string &name,
                                              rho_density_options &options) {
  const std::string &declared = this->Declared.SmoothingLengthArray;
  const bool isDeclared =
      !declared.empty() && (name.empty() || name == declared) && this->AnyBlockHas(declared) &&
      !(name.empty() && this->HaveMoved("the file's smoothing lengths are not used"));
  const std::string &taken = isDeclared ? declared : name;
  if (taken.empty())
    return taken;
  if (vtkDataArray *array = this->Find("SmoothingLengthArray", taken, 1, isDeclared))
    this->View.smoothing_length = rho::View(array, 0);
  options.finds_missing_lengths = isDeclared;
  if (isDeclared && options.smoothing_length_factor == 1)
    options.smoothing_length_factor = this->Declared.SmoothingLengthFactor[0];
  for (const rho_kernel kernel : {RHO_CUBIC_SPLINE, RHO_WENDLAND_C2})
    if (isDeclared && options.kernel == RHO_GAUSSIAN &&
        this->Declared.Kernel == std::vector<double>{1.0 * kernel})
      options.kernel = kernel;
  return taken;
}

rho_periodicity ParticleInput::Periodicity(const int axes[3], const double box[6]) {
  const auto isSet = [](double flag) { return flag != 0; };
  const rho_periodicity usual = rho_density_defaults().periodic;
  const std::vector<double> &declared = this->Declared.Periodic;
  const bool hasAxes = std::any_of(axes, axes + 3, isSet),
             hasBox = !std::equal(box, box + 6, usual.box);
  const bool takesAxes = !hasAxes && std::any_of(declared.begin(), declared.end(), isSet);
  const bool takesBox = !hasBox && (hasAxes || takesAxes) && !this->Declared.Box.empty();
  const bool isOutdated = takesBox && this->HaveMoved("the file's periodic box is not used");
  rho_periodicity periodic = {};
  for (int axis = 0; axis < 3; axis++)
    periodic.axes[axis] = takesAxes && !isOutdated ? declared[axis] != 0 : axes[axis] != 0;
  std::copy_n(takesBox && !isOutdated ? this->Declared.Box.data() : box, 6, periodic.box);
  return periodic;
}

bool ParticleInput::FindPeriodicBounds(double bounds[6]) {
  const rho_periodicity periodic =
      this->Periodicity(std::array{0, 0, 0}.data(), rho_density_defaults().periodic.box);
  for (int i = 0; i < 6; i++)
    bounds[i] = periodic.axes[i / 2] ? periodic.box[i] : this->Points[i + 1];
  return periodic.axes[0] || periodic.axes[1] || periodic.axes[2];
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

rho_array ParticleInput::Radii(const std::string &name) {
  vtkDataArray *array = name.empty() ? nullptr : this->Find("RadiusArray", name, 1);
  return array ? rho::View(array, 0) : rho_array{};
}

void ParticleInput::PassTo(vtkPointSet *output) const {
  vtkNew<vtkPoints> points;
  points->SetData(this->Positions());
  output->SetPoints(points);
  output->GetPointData()->ShallowCopy(this->Attributes());
  if (const uint8_t *ignored = this->View.ignored)
    AddColumn<vtkUnsignedCharArray>(output->GetPointData(), vtkDataSetAttributes::GhostArrayName(),
                                    this->View.count, [=](int64_t i) { return ignored[i]; });
}

vtkSmartPointer<vtkPointData> ParticleInput::Attributes() const {
  return JoinedPointData(this->Partitions);
}

} // namespace rho
