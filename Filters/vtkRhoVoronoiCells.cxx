#include "vtkRhoVoronoiCells.h"

#include "Outputs.h"
#include "ParticleInput.h"
#include "Printing.h"
#include "Units.h"

#include <vtkCellData.h>
#include <vtkIntArray.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkTable.h>
#include <vtkUnstructuredGrid.h>

namespace {

enum { CELLS, PARTICLES };

void AddPolyhedra(rho_voronoi &cells, vtkPointData *attributes, vtkUnstructuredGrid *output) {
  output->SetPoints(rho::AdoptPoints(cells.points, cells.point_count));
  rho::RequireRoom(2 * (cells.point_count + cells.stream_starts[cells.rows]) +
                   cells.rows * attributes->GetNumberOfComponents());
  output->AllocateExact(cells.rows, cells.point_count);
  output->GetCellData()->CopyAllOn(); // ids too, since each cell has one particle
  output->GetCellData()->CopyFieldOff(vtkDataSetAttributes::GhostArrayName());
  output->GetCellData()->CopyAllocate(attributes, cells.rows);
  std::vector<vtkIdType> stream;
  for (int64_t row = 0; row < cells.rows; row++) {
    stream.assign(cells.stream + cells.stream_starts[row],
                  cells.stream + cells.stream_starts[row + 1]);
    output->InsertNextCell(VTK_POLYHEDRON, cells.faces[row], stream.data());
    output->GetCellData()->CopyData(attributes, cells.particle[row], row);
  }
}

// `first` is the number of this rank's first particle.
void AddNeighbors(rho_neighboring_cells &found, int64_t first, vtkFieldData *rows,
                  vtkTable *pairs) {
  const rho_voronoi &cells = found.cells;
  const auto particleOf = [&](int64_t row) { return cells.particle ? cells.particle[row] : row; };
  rho::AddColumn<vtkIdTypeArray>(rows, "ParticleNumber", cells.rows,
                                 [&](int64_t row) { return first + particleOf(row); });
  rho::AddColumn<vtkIntArray>(rows, "Coordination", cells.rows,
                              [&](int64_t row) { return found.coordination[particleOf(row)]; });
  vtkNew<vtkIntArray> indices;
  rho::RequireRoom(RHO_INDEX_SIZE * cells.rows);
  indices->SetName("VoronoiIndex");
  indices->SetNumberOfComponents(RHO_INDEX_SIZE);
  indices->SetNumberOfTuples(cells.rows);
  for (int64_t row = 0; row < cells.rows; row++)
    indices->SetTypedTuple(row, found.indices + RHO_INDEX_SIZE * particleOf(row));
  rows->AddArray(indices);
  for (const int side : {0, 1})
    rho::AddColumn<vtkIdTypeArray>(pairs->GetRowData(), side ? "Second" : "First", found.pair_count,
                                   [&](int64_t i) { return found.pairs[2 * i + side]; });
  pairs->AddColumn(rho::Adopt("FaceArea", found.face_areas, found.pair_count));
}

} // namespace

vtkStandardNewMacro(vtkRhoVoronoiCells);

vtkRhoVoronoiCells::vtkRhoVoronoiCells() {
  this->SetPorts(1, {"vtkUnstructuredGrid", "vtkTable"});
}

void vtkRhoVoronoiCells::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                 vtkInformationVector *outputs) {
  const bool withPolyhedra = this->OutputType == CELLS;
  rho::Settings settings = this->Particles.SettingsOf(this);
  settings.Set(RHO_SETTING_OUTER_CELLS, this->OuterCells);
  settings.Set(RHO_SETTING_TESSELLATOR, this->Tessellator);
  settings.Set(RHO_SETTING_WITH_POLYHEDRA, withPolyhedra);
  settings.Set(RHO_SETTING_MINIMUM_FACE_AREA, this->MinimumFaceArea);
  if (!this->UseInputBounds)
    settings.Fix(RHO_SETTING_WALLS, {this->Bounds, this->Bounds + 6});

  rho::Call call(this, request, outputs);
  call.WarnIfUnused(this->UseInputBounds && !rho::IsUnitBox(this->Bounds), "Bounds",
                    "UseInputBounds is on");
  call.WarnIfUnused(this->MinimumFaceArea != 0 && !this->ComputeNeighbors, "MinimumFaceArea",
                    "ComputeNeighbors is off");
  rho::ParticleInput input(call, vtkDataObject::GetData(inputs[0]));
  input.Resolve(settings);
  input.UseRadii(rho::SelectedArray(this, 1));
  rho_particle_set *set = this->Particles.SetOf(input);
  rho::Units units(call, vtkDataObject::GetData(inputs[0]));
  const int64_t first = call.SumBefore(input.Particles()->count);
  rho_neighboring_cells found = {};
  rho_voronoi &cells = found.cells;
  if (!call.Ready() ||
      !call.Succeeded(this->ComputeNeighbors
                          ? rho_particle_set_neighbors(call.Context(), set, settings.Get(), &found)
                          : rho_particle_set_cells(call.Context(), set, settings.Get(), &cells)))
    return;
  const rho::Owned<rho_neighboring_cells> guard(&found, rho_neighboring_cells_free);
  vtkUnstructuredGrid *output = vtkUnstructuredGrid::GetData(outputs);
  if (withPolyhedra) {
    AddPolyhedra(cells, input.Attributes(), output);
    for (int64_t row = 0; row < cells.rows; row++)
      cells.faces[row] -= rho_particle_set_lids(set);
  } else {
    input.PassTo(output);
    output->SetCells(VTK_VERTEX, rho::Vertices(cells.rows));
  }
  vtkDataSetAttributes *rows =
      output->GetAttributes(withPolyhedra ? vtkDataObject::CELL : vtkDataObject::POINT);
  rho::AddBesideInput(rho::Adopt("Volume", cells.volume, cells.rows), rows);
  rho::AddBesideInput(rho::Adopt("Density", cells.density, cells.rows), rows);
  rows->AddArray(rho::Adopt<vtkIntArray>("NumberOfFaces", cells.faces, cells.rows));
  if (this->ComputeNeighbors)
    AddNeighbors(found, first, rows, vtkTable::GetData(outputs, 1));
  rows->SetActiveScalars("Density");
  const rho_result_units own = units.OfResults(set, settings);
  units.SetBesideInput("Volume", own.measure);
  units.SetBesideInput("Density", own.density);
  units.Set("Points", settings.Text(RHO_SETTING_LENGTH_UNIT));
  units.AddTo(output);
  rho::AddParticleSettings(output, settings.Get(), set);
}

void vtkRhoVoronoiCells::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(OutputType);
  RHO_PRINT(UseInputBounds);
  RHO_PRINT(Bounds);
  RHO_PRINT(OuterCells);
  RHO_PRINT(Tessellator);
  RHO_PRINT(ComputeNeighbors);
  RHO_PRINT(MinimumFaceArea);
  this->Particles.Print(os, indent);
}
