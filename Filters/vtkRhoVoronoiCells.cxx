#include "vtkRhoVoronoiCells.h"

#include "Outputs.h"
#include "ParticleInput.h"

#include <rho/voronoi.h>

#include <vtkCellData.h>
#include <vtkIntArray.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>

namespace {

enum { CELLS, PARTICLES };

void AddPolyhedra(rho_voronoi &cells, vtkPointData *attributes, vtkUnstructuredGrid *output) {
  output->SetPoints(rho::AdoptPoints(cells.points, cells.point_count));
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

} // namespace

vtkStandardNewMacro(vtkRhoVoronoiCells);

vtkRhoVoronoiCells::vtkRhoVoronoiCells() {
  this->SetPorts(1, {"vtkUnstructuredGrid"});
}

void vtkRhoVoronoiCells::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                 vtkInformationVector *outputs) {
  rho_voronoi_options options = rho_voronoi_defaults();
  options.outer_cells = static_cast<rho_outer_cells>(this->OuterCells);
  options.tessellator = static_cast<rho_tessellator>(this->Tessellator);
  options.with_polyhedra = this->OutputType == CELLS;
  options.has_walls = !this->UseInputBounds;
  std::copy_n(this->Bounds, 6, options.walls);

  rho::Call call(this, request, outputs);
  rho::ParticleInput input(call, vtkDataObject::GetData(inputs[0]), this->UseInputSettings);
  this->UseSettings(input, options.periodic);
  options.radius = input.Radii(rho::SelectedArray(this, 1));
  rho_voronoi cells;
  if (!call.Ready() ||
      !call.Succeeded(rho_voronoi_cells(call.Context(), input.Particles(), &options, &cells)))
    return;
  vtkUnstructuredGrid *output = vtkUnstructuredGrid::GetData(outputs);
  if (options.with_polyhedra) {
    AddPolyhedra(cells, input.Attributes(), output);
  } else {
    input.PassTo(output);
    output->SetCells(VTK_VERTEX, rho::Vertices(cells.rows));
  }
  vtkDataSetAttributes *rows =
      output->GetAttributes(options.with_polyhedra ? vtkDataObject::CELL : vtkDataObject::POINT);
  rows->AddArray(rho::Adopt("Volume", cells.volume, cells.rows));
  rows->AddArray(rho::Adopt("Density", cells.density, cells.rows));
  rows->AddArray(rho::Adopt<vtkIntArray>("NumberOfFaces", cells.faces, cells.rows));
  rows->SetActiveScalars("Density");
  rho_voronoi_free(&cells);
}
