#include "SnapshotOutput.h"

#include "Outputs.h"
#include "ParticleInput.h"
#include "Units.h"

#include <rho/units.h>

#include <vtkInformation.h>
#include <vtkNew.h>
#include <vtkPartitionedDataSetCollection.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStringArray.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace rho {
namespace {

vtkSmartPointer<vtkAbstractArray> AdoptColumn(const char *name, int64_t count, rho_column &column) {
  // In the order of rho_number.
  static const int TYPES[] = {VTK_FLOAT,      VTK_DOUBLE,      VTK_TYPE_INT8,  VTK_TYPE_UINT8,
                              VTK_TYPE_INT16, VTK_TYPE_UINT16, VTK_TYPE_INT32, VTK_TYPE_UINT32,
                              VTK_TYPE_INT64, VTK_TYPE_UINT64, VTK_STRING};
  auto array = vtk::TakeSmartPointer(vtkAbstractArray::CreateArray(TYPES[column.number]));
  array->SetName(name);
  array->SetNumberOfComponents(column.components);
  const int64_t values = count * column.components;
  if (auto *strings = vtkStringArray::SafeDownCast(array)) {
    const auto *texts = static_cast<const rho_text *>(column.values);
    RequireRoom(values, sizeof(vtkStdString));
    strings->SetNumberOfValues(values);
    for (int64_t i = 0; i < values; i++)
      strings->GetValue(i).assign(texts[i].start, texts[i].length);
  } else {
    array->SetVoidArray(column.values, values, 0, vtkAbstractArray::VTK_DATA_ARRAY_FREE);
    column.values = nullptr;
  }
  return array;
}

void AdoptType(const rho_contents &contents, rho_type_part &type, vtkPolyData *output) {
  if (type.columns[0].components == 0)
    return;
  vtkNew<vtkPoints> points;
  points->SetData(vtkDataArray::SafeDownCast(AdoptColumn("Points", type.count, type.columns[0])));
  output->SetPoints(points);
  output->SetVerts(Vertices(type.count));
  for (int i = 1; i < contents.array_count; i++)
    if (type.columns[i].components > 0)
      output->GetPointData()->AddArray(
          AdoptColumn(contents.arrays[i], type.count, type.columns[i]));
}

void DeclareSpecies(int species, vtkPolyData *particles) {
  if (species == RHO_UNDECLARED || !particles->GetPoints())
    return;
  vtkNew<vtkUnsignedCharArray> array;
  array->SetName(DECLARED_SPECIES);
  RequireRoom(particles->GetNumberOfPoints(), 1);
  array->SetNumberOfValues(particles->GetNumberOfPoints());
  array->FillValue(static_cast<unsigned char>(species));
  particles->GetPointData()->AddArray(array);
}

rho_particles PositionsOf(vtkPolyData *points) {
  rho_particles view = {points->GetNumberOfPoints()};
  for (int axis = 0; axis < 3 && view.count > 0; axis++)
    view.position[axis] = View(points->GetPoints()->GetData(), axis);
  return view;
}

// Also if it was not asked for, so that the filters can say that it is missing.
bool HasArray(const rho_contents &contents, const bool *chosen, const rho_frame &frame,
              const std::string &name) {
  const int64_t array =
      std::find(contents.arrays, contents.arrays + contents.array_count, name) - contents.arrays;
  return array < contents.array_count &&
         (!chosen[array] ||
          std::any_of(frame.types, frame.types + frame.type_count, [=](const rho_type_part &type) {
            return type.columns[array].components == 1;
          }));
}

void AddHeader(const SnapshotSource &source, vtkDataObject *output) {
  Units units;
  for (int i = 0; i < source.Contents().array_count; i++)
    if (source.Arrays[i])
      units.Set(source.Contents().arrays[i], rho_snapshot_unit(source.File, i));
  units.AddTo(output);
  for (int i = 0; const char *name = rho_header_name(static_cast<rho_header_value>(i)); i++)
    if (const double value = rho_snapshot_header(source.File, static_cast<rho_header_value>(i));
        !std::isnan(value))
      AddNumber(output, name, value);
}

} // namespace

Declarations DeclaredBy(const SnapshotSource &source, const rho_frame &frame) {
  const rho_contents &contents = source.Contents();
  const bool *chosen = &source.Arrays[0];
  const rho_declarations &file = frame.declared;
  Declarations declared;
  declared.Periodic.assign(file.periodic.axes, file.periodic.axes + 3);
  if (file.has_box)
    declared.Box.assign(file.periodic.box, file.periodic.box + 6);
  if (HasArray(contents, chosen, frame, "Mass"))
    declared.MassArray = "Mass";
  if (file.smoothing_length_factor > 0 && HasArray(contents, chosen, frame, "SmoothingLength")) {
    declared.SmoothingLengthArray = "SmoothingLength";
    declared.SmoothingLengthFactor = {file.smoothing_length_factor};
    declared.Kernel = {static_cast<double>(file.kernel)};
  }
  declared.Cell = source.Cell();
  if (rho_snapshot_has_walls(source.File) && declared.Cell.empty())
    declared.Walls = declared.Box;
  if (source.Fraction < 1)
    declared.Fraction = {source.Fraction};
  declared.LengthUnit = rho_snapshot_unit(source.File, 0);
  return declared;
}

void AdoptFrame(Call &call, const SnapshotSource &source, const std::vector<std::string> &types,
                rho_frame &frame, vtkPartitionedDataSetCollection *output) {
  const rho_contents &contents = source.Contents();
  std::set<int> species;
  Declarations declared = DeclaredBy(source, frame);
  if (source.Shown < 1) {
    declared.Fraction = {source.Fraction * source.Shown};
    declared.Preview = {source.Shown};
  }
  std::vector<Footprint> footprints;
  for (unsigned block = 0; block < types.size(); block++) {
    vtkNew<vtkPolyData> particles;
    const int64_t type =
        std::find(contents.types, contents.types + contents.type_count, types[block]) -
        contents.types;
    if (type < contents.type_count) {
      AdoptType(contents, frame.types[type], particles);
      DeclareSpecies(
          *species.insert(rho_snapshot_species(source.File, static_cast<int>(type))).first,
          particles);
    }
    output->SetPartition(block, 0, particles);
    output->GetMetaData(block)->Set(vtkCompositeDataSet::NAME(), types[block].c_str());
    if (!declared.Box.empty() || !declared.SmoothingLengthArray.empty() ||
        !declared.LengthUnit.empty())
      footprints.push_back(FootprintOf(call, PositionsOf(particles)));
  }
  if (species.size() > 1)
    declared.SpeciesArray = DECLARED_SPECIES;
  if (footprints.size() > 1)
    footprints.push_back(
        std::accumulate(footprints.begin() + 1, footprints.end(), footprints[0], Joined));
  for (const Footprint &footprint : footprints)
    if (footprint[0] > 0)
      declared.Footprints.insert(declared.Footprints.end(), footprint.begin(), footprint.end());
  // Some filters pass on the field data of the whole, and others that of the blocks.
  declared.AddTo(output);
  AddHeader(source, output);
  for (unsigned block = 0; block < types.size(); block++) {
    declared.AddTo(output->GetPartition(block, 0));
    AddHeader(source, output->GetPartition(block, 0));
  }
}

} // namespace rho
