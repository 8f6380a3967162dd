// The polygons and strips of a data set, as triangles.
#ifndef RHO_FILTERS_TRIANGLES_H
#define RHO_FILTERS_TRIANGLES_H

#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

#include <vector>

namespace rho {

// Whether a cell is a ghost or hidden. `ghosts` may be null.
bool IsLeftOut(vtkUnsignedCharArray *ghosts, vtkIdType cell);

// A copy that shares the arrays of poly data; of anything else, its outer surface, with the ids of
// the cells that it comes from in the cell array ORIGINAL_CELLS.
vtkSmartPointer<vtkPolyData> SurfaceOf(vtkDataSet *data);
inline constexpr char ORIGINAL_CELLS[] = "RhoOriginalCells";

// Appends three corners, and the cell that they come from, for each triangle. Ghost and hidden
// cells are left out. Triangles may face either way. `keepsAllPoints` adds any triangles without
// area that a closed surface needs to stay so.
void Triangulate(vtkPolyData *surface, std::vector<int64_t> &corners, std::vector<vtkIdType> &cells,
                 bool keepsAllPoints = false);

// The same for lines, with two ends for each segment.
void CutIntoSegments(vtkPolyData *surface, std::vector<int64_t> &ends,
                     std::vector<vtkIdType> &cells);

} // namespace rho

#endif
