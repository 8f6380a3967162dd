#include "FaceInput.h"

#include "Outputs.h"
#include "Triangles.h"

#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkMath.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolygon.h>

#include <algorithm>

namespace rho {
namespace {

std::vector<double> CellCentres(vtkPolyData *surface) {
  std::vector<double> centres(3 * surface->GetNumberOfCells());
  vtkNew<vtkIdList> points;
  for (vtkIdType cell = 0; cell < surface->GetNumberOfCells(); cell++) {
    surface->GetCellPoints(cell, points);
    for (const vtkIdType point : *points)
      vtkMath::Add(&centres[3 * cell], surface->GetPoint(point), &centres[3 * cell]);
    vtkMath::MultiplyScalar(&centres[3 * cell],
                            1.0 / static_cast<double>(points->GetNumberOfIds()));
  }
  return centres;
}

// Turns the `count` triangles of one cell to face the way that it does.
void Orient(vtkPolyData *surface, vtkIdType cell, int64_t *corners, size_t count) {
  if (surface->GetCellType(cell) == VTK_TRIANGLE_STRIP) {
    for (size_t i = 1; i < count; i += 2)
      std::swap(corners[3 * i], corners[3 * i + 1]);
    return;
  }
  vtkIdType size;
  const vtkIdType *points;
  double whole[3], own[3];
  surface->GetCellPoints(cell, size, points);
  vtkPolygon::ComputeNormal(surface->GetPoints(), static_cast<int>(size), points, whole);
  for (int64_t *first = corners; first < corners + 3 * count; first += 3) {
    const vtkIdType triangle[] = {first[0], first[1], first[2]};
    vtkPolygon::ComputeNormal(surface->GetPoints(), 3, triangle, own);
    if (vtkMath::Dot(whole, own) < 0)
      std::swap(first[0], first[1]);
  }
}

} // namespace

FaceInput::FaceInput(Call &call, vtkDataObject *input, const std::string &radiusArray) {
  const std::vector<Block> blocks = BlocksOf(call, input);
  int64_t cells = 0, points = 0;
  for (size_t i = 0; i < blocks.size(); i++)
    for (vtkDataSet *partition : blocks[i].Partitions) {
      if (const int dimension = CellDimension(partition); dimension >= 1)
        this->Pieces.push_back(
            {SurfaceOf(partition), static_cast<int64_t>(i), cells, dimension == 3});
      cells += partition->GetNumberOfCells();
    }
  this->FindInnerFaces(call);
  const int64_t before = call.SumBefore(cells);
  std::vector<vtkDataSet *> surfaces;
  for (Piece &piece : this->Pieces) {
    piece.FirstCell += before;
    piece.Originals =
        vtkIdTypeArray::SafeDownCast(piece.Surface->GetCellData()->GetArray(ORIGINAL_CELLS));
    this->AddTriangles(piece, points);
    points += piece.Surface->GetNumberOfPoints();
    if (piece.Surface->GetNumberOfPoints() > 0)
      surfaces.push_back(piece.Surface);
  }
  this->TriangleCount = static_cast<int64_t>(this->Cells.size());
  points = 0;
  for (const Piece &piece : this->Pieces) {
    this->AddSegments(piece, points);
    points += piece.Surface->GetNumberOfPoints();
  }
  this->Attributes = JoinedPointData(surfaces);
  if (!radiusArray.empty() && !this->Cells.empty())
    this->ReadRadii(call, radiusArray);
}

// Two pieces of a volume have a face in common where they meet, and so its centre.
void FaceInput::FindInnerFaces(Call &call) {
  const auto isOfVolume = [](const Piece &piece) { return piece.IsOfVolume; };
  const int64_t volumes = std::count_if(this->Pieces.begin(), this->Pieces.end(), isOfVolume);
  if (call.Largest(volumes) < (call.Ranks() > 1 ? 1 : 2))
    return;
  std::vector<std::vector<double>> centres;
  std::vector<rho_mesh_piece> meshes;
  for (Piece &piece : this->Pieces)
    if (piece.IsOfVolume && piece.Surface->GetNumberOfCells() > 0) {
      const double *x = centres.emplace_back(CellCentres(piece.Surface)).data();
      piece.IsInner.resize(piece.Surface->GetNumberOfCells());
      meshes.push_back({piece.Block,
                        piece.Surface->GetNumberOfCells(),
                        {{x, RHO_DOUBLE, 3}, {x + 1, RHO_DOUBLE, 3}, {x + 2, RHO_DOUBLE, 3}},
                        piece.IsInner.data()});
    }
  call.Prepare(rho_ignore_all_shared_points(call.Context(), meshes.data(),
                                            static_cast<int64_t>(meshes.size())));
}

void FaceInput::AddTriangles(const Piece &piece, int64_t firstPoint) {
  std::vector<int64_t> corners;
  std::vector<vtkIdType> cells;
  Triangulate(piece.Surface, corners, cells);
  for (size_t first = 0, end = 0; first < cells.size(); first = end) {
    while (end < cells.size() && cells[end] == cells[first])
      end++;
    if (end - first > 1)
      Orient(piece.Surface, cells[first], &corners[3 * first], end - first);
  }
  for (size_t i = 0; i < cells.size(); i++)
    this->AddCell(piece, cells[i], &corners[3 * i], 3, firstPoint);
}

void FaceInput::AddSegments(const Piece &piece, int64_t firstPoint) {
  std::vector<int64_t> ends;
  std::vector<vtkIdType> cells;
  CutIntoSegments(piece.Surface, ends, cells);
  for (size_t i = 0; i < cells.size(); i++)
    this->AddCell(piece, cells[i], &ends[2 * i], 2, firstPoint);
}

void FaceInput::AddCell(const Piece &piece, vtkIdType cell, const int64_t *corners, int count,
                        int64_t firstPoint) {
  if (!piece.IsInner.empty() && piece.IsInner[cell])
    return;
  this->Cells.push_back(piece.FirstCell +
                        (piece.Originals ? piece.Originals->GetValue(cell) : cell));
  for (const int64_t *corner = corners; corner < corners + count; corner++) {
    const double *point = piece.Surface->GetPoint(*corner);
    this->Places.insert(this->Places.end(), point, point + 3);
    this->Corners.push_back(firstPoint + *corner);
  }
}

void FaceInput::ReadRadii(Call &call, const std::string &name) {
  vtkDataArray *radii = this->Attributes->GetArray(name.c_str());
  if (!radii || radii->GetNumberOfComponents() != 1 ||
      radii->GetNumberOfTuples() <= *std::max_element(this->Corners.begin(), this->Corners.end())) {
    call.Refuse("RadiusArray names '" + name +
                "', which is no point array of one component in every block of Input.");
    return;
  }
  for (const int64_t corner : this->Corners)
    this->Radii.push_back(radii->GetComponent(corner, 0));
}

rho_faces FaceInput::Faces() const {
  return {this->TriangleCount, this->Places.data(),
          this->Radii.empty() ? nullptr : this->Radii.data()};
}

rho_segments FaceInput::Lines() const {
  return {static_cast<int64_t>(this->Cells.size()) - this->TriangleCount,
          this->Places.data() + 9 * this->TriangleCount,
          this->Radii.empty() ? nullptr : this->Radii.data() + 3 * this->TriangleCount};
}

void FaceInput::Interpolate(const rho_sample &sample, vtkPointData *arrays) const {
  arrays->CopyFieldOff(vtkDataSetAttributes::GhostArrayName());
  RequireRoom(sample.count * this->Attributes->GetNumberOfComponents());
  arrays->InterpolateAllocate(this->Attributes, sample.count);
  vtkNew<vtkIdList> corners;
  corners->SetNumberOfIds(3);
  for (int64_t i = 0; i < sample.count && arrays->GetNumberOfArrays() > 0; i++) {
    const int64_t cell = sample.triangles[i], segment = cell - this->TriangleCount;
    const int64_t *own = &this->Corners[3 * cell - std::max<int64_t>(segment, 0)];
    for (int j = 0; j < 3; j++)
      corners->SetId(j, own[segment < 0 ? j : std::min(j, 1)]);
    arrays->InterpolatePoint(this->Attributes, i, corners, sample.weights + 3 * i);
  }
}

void FaceInput::Describe(rho_sample &sample, vtkPointData *arrays) const {
  AddColumn<vtkIdTypeArray>(arrays, "CellId", sample.count,
                            [&](int64_t i) { return this->Cells[sample.triangles[i]]; });
  if (sample.normals)
    arrays->SetNormals(Adopt("Normals", sample.normals, sample.count, 3));
  vtkNew<vtkPointData> interpolated;
  this->Interpolate(sample, interpolated);
  AddInputArrays(interpolated, arrays);
}

} // namespace rho
