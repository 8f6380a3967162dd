#include "Triangles.h"

#include <vtkCellArray.h>
#include <vtkDataSetAttributes.h>
#include <vtkDataSetSurfaceFilter.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPolygon.h>
#include <vtkUnsignedCharArray.h>
#include <vtkVersionMacros.h>

namespace rho {
namespace {

// VTK leaves out a point that lies on a side or on its neighbour, but the next face may have it.
// Triangles without area then keep the surface closed.
void JoinSkippedPoints(vtkIdType size, vtkIdList *places) {
  std::vector<bool> isUsed(size);
  for (const vtkIdType place : *places)
    isUsed[place] = true;
  const vtkIdType first = places->GetId(0);
  for (vtkIdType i = 1, used = first; i < size; i++)
    if (const vtkIdType place = (first + i) % size; isUsed[place])
      used = place;
    else
      for (const vtkIdType corner : {used, place, (place + 1) % size})
        places->InsertNextId(corner);
}

// Gives places among the polygon's points. A degenerate polygon gets a fan, for the kernel to
// judge.
void CutPolygon(vtkPoints *points, vtkIdList *ids, vtkPolygon *polygon, bool keepsAllPoints,
                vtkIdList *places) {
  const vtkIdType size = ids->GetNumberOfIds();
  polygon->Initialize(static_cast<int>(size), ids->GetPointer(0), points);
#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 3, 0)
  const int isCut = polygon->TriangulateLocalIds(0, places);
#else
  const int isCut = polygon->Triangulate(places);
#endif
  if (isCut && places->GetNumberOfIds() > 0) {
    if (keepsAllPoints)
      JoinSkippedPoints(size, places);
    return;
  }
  places->Reset();
  for (vtkIdType i = 2; i < size; i++)
    for (const vtkIdType place : {vtkIdType{0}, i - 1, i})
      places->InsertNextId(place);
}

} // namespace

bool IsLeftOut(vtkUnsignedCharArray *ghosts, vtkIdType cell) {
  return ghosts && (ghosts->GetValue(cell) &
                    (vtkDataSetAttributes::DUPLICATECELL | vtkDataSetAttributes::HIDDENCELL));
}

vtkSmartPointer<vtkPolyData> SurfaceOf(vtkDataSet *data) {
  auto surface = vtkSmartPointer<vtkPolyData>::New();
  if (vtkPolyData::SafeDownCast(data)) {
    surface->ShallowCopy(data);
    return surface;
  }
  vtkNew<vtkDataSetSurfaceFilter> extractor;
  extractor->SetInputData(data);
  extractor->PassThroughCellIdsOn();
  extractor->SetOriginalCellIdsName(ORIGINAL_CELLS);
  extractor->Update();
  surface->ShallowCopy(extractor->GetOutput());
  return surface;
}

void Triangulate(vtkPolyData *surface, std::vector<int64_t> &corners, std::vector<vtkIdType> &cells,
                 bool keepsAllPoints) {
  vtkUnsignedCharArray *ghosts = surface->GetCellGhostArray();
  vtkNew<vtkIdList> ids, places;
  vtkNew<vtkPolygon> polygon;
  vtkIdType cell = surface->GetNumberOfVerts() + surface->GetNumberOfLines();
  for (const bool areStrips : {false, true}) {
    vtkCellArray *array = areStrips ? surface->GetStrips() : surface->GetPolys();
    for (vtkIdType i = 0; i < array->GetNumberOfCells(); i++, cell++) {
      if (IsLeftOut(ghosts, cell))
        continue;
      array->GetCellAtId(i, ids);
      if (areStrips || ids->GetNumberOfIds() <= 3) {
        for (vtkIdType last = 2; last < ids->GetNumberOfIds(); last++)
          corners.insert(corners.end(), ids->begin() + last - 2, ids->begin() + last + 1);
      } else {
        CutPolygon(surface->GetPoints(), ids, polygon, keepsAllPoints, places);
        for (const vtkIdType place : *places)
          corners.push_back(ids->GetId(place));
      }
      cells.resize(corners.size() / 3, cell);
    }
  }
}

void CutIntoSegments(vtkPolyData *surface, std::vector<int64_t> &ends,
                     std::vector<vtkIdType> &cells) {
  vtkNew<vtkIdList> ids;
  for (vtkIdType i = 0; i < surface->GetNumberOfLines(); i++) {
    if (IsLeftOut(surface->GetCellGhostArray(), surface->GetNumberOfVerts() + i))
      continue;
    surface->GetLines()->GetCellAtId(i, ids);
    for (vtkIdType last = 1; last < ids->GetNumberOfIds(); last++)
      ends.insert(ends.end(), ids->begin() + last - 1, ids->begin() + last + 1);
    cells.resize(ends.size() / 2, surface->GetNumberOfVerts() + i);
  }
}

} // namespace rho
