#include "MemberSlices.h"

#include "Arrays.h"
#include "Blocks.h"

#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkRectilinearGrid.h>
#include <vtkVariant.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>

namespace rho {
namespace {

std::array<int, 6> ExtentOf(vtkDataSet *grid) {
  std::array<int, 6> extent;
  auto *image = vtkImageData::SafeDownCast(grid);
  std::copy_n(image ? image->GetExtent() : vtkRectilinearGrid::SafeDownCast(grid)->GetExtent(), 6,
              extent.begin());
  return extent;
}

double CoordinateOf(vtkDataSet *grid, int axis, int index) {
  if (auto *image = vtkImageData::SafeDownCast(grid))
    return image->GetOrigin()[axis] + (index == 0 ? 0 : index * image->GetSpacing()[axis]);
  auto *lines = vtkRectilinearGrid::SafeDownCast(grid);
  return std::array{lines->GetXCoordinates(), lines->GetYCoordinates(),
                    lines->GetZCoordinates()}[axis]
      ->GetTuple1(index - lines->GetExtent()[2 * axis]);
}

vtkSmartPointer<vtkDataSet> SliceOf(vtkDataSet *grid, int axis, int index) {
  auto slice = vtk::TakeSmartPointer(grid->NewInstance());
  slice->CopyStructure(grid);
  std::array<int, 6> extent = ExtentOf(grid);
  extent[2 * axis] = extent[2 * axis + 1] = index;
  slice->GetPointData()->CopyAllOn();
  slice->GetPointData()->CopyAllocate(grid->GetPointData(), 1);
  slice->GetPointData()->CopyStructuredData(grid->GetPointData(), ExtentOf(grid).data(),
                                            extent.data());
  vtkPointData *arrays = slice->GetPointData();
  for (int i = 0; i < arrays->GetNumberOfArrays() && !arrays->GetScalars(); i++)
    if (arrays->GetArray(i) && arrays->GetArray(i)->GetNumberOfComponents() == 1)
      arrays->SetActiveAttribute(i, vtkDataSetAttributes::SCALARS); // Contour needs some.
  extent[2 * axis] = extent[2 * axis + 1] = 0;
  if (auto *image = vtkImageData::SafeDownCast(slice)) {
    std::array<double, 3> origin;
    image->GetOrigin(origin.data());
    origin[axis] = image->GetDirectionMatrix()->IsIdentity() ? 0 : origin[axis];
    image->SetOrigin(origin.data());
    std::array<double, 3> spacing;
    image->GetSpacing(spacing.data());
    spacing[axis] = 1; // The NetCDF reader gives a single layer NaN.
    image->SetSpacing(spacing.data());
    image->SetExtent(extent.data());
    return slice;
  }
  auto *lines = vtkRectilinearGrid::SafeDownCast(slice);
  vtkNew<vtkDoubleArray> zero;
  zero->InsertNextValue(0);
  (lines->*std::array{&vtkRectilinearGrid::SetXCoordinates, &vtkRectilinearGrid::SetYCoordinates,
                      &vtkRectilinearGrid::SetZCoordinates}[axis])(zero);
  lines->SetExtent(extent.data());
  return slice;
}

// This rank's part, or null.
vtkDataSet *OneGrid(Call &call, vtkDataObject *input) {
  const std::vector<vtkDataSet *> parts = WholeOf(input).Partitions;
  if (input->IsA("vtkTable") || (!parts.empty() && !IsGrid(parts[0])))
    call.Refuse(input->IsA("vtkStructuredGrid")
                    ? "Input is a curved grid, whose slices lie at different places. In the NetCDF "
                      "reader, turn off Spherical Coordinates."
                    : "From is Grid Axis, but Input is no image or rectilinear grid. For tracks, "
                      "set From to Point Array.");
  else if (parts.size() > 1)
    call.Refuse("Input has several blocks, where it must be one grid. Extract Block takes one.");
  else if (!parts.empty() &&
           parts[0]->GetCellData()->GetNumberOfArrays() > parts[0]->HasAnyGhostCells())
    call.Warn("Input's cell arrays are left out, since the members are its layers of points.");
  return parts.empty() || call.HasRefused() ? nullptr : parts[0];
}

} // namespace

void SliceMembers(Call &call, vtkDataObject *input, int axis, vtkMultiBlockDataSet *output) {
  if (axis < 0 || axis > 2)
    call.Refuse("Axis is " + std::to_string(axis) + ", which is none of its choices.");
  vtkDataSet *grid = OneGrid(call, input);
  const int low = grid ? ExtentOf(grid)[2 * axis] : INT_MAX,
            high = grid ? ExtentOf(grid)[2 * axis + 1] : -INT_MAX;
  const int64_t first = -call.Largest(-static_cast<int64_t>(low)), last = call.Largest(high);
  if (first > last)
    call.Refuse("Input has no points.");
  else if (first == last)
    call.Warn(
        "Input has one layer of points along Axis, and so one member. If the members are its time "
        "steps, leave this filter out, and set MembersFrom to Time Steps in the next.");
  if (!call.Ready())
    return;
  RequireRoom(grid ? static_cast<int64_t>(grid->GetActualMemorySize()) : 0, 1024);
  output->SetNumberOfBlocks(static_cast<unsigned>(last - first + 1));
  for (int64_t index = first; index <= last; index++) {
    // Pieces share a layer, which goes to the later one.
    const bool isOwn = index >= low && (index < high || (index == high && high == last));
    const auto block = static_cast<unsigned>(index - first);
    const double coordinate =
        call.LargestReal(isOwn ? CoordinateOf(grid, axis, static_cast<int>(index)) : -HUGE_VAL);
    output->SetBlock(block, isOwn ? SliceOf(grid, axis, static_cast<int>(index)) : nullptr);
    output->GetMetaData(block)->Set(vtkCompositeDataSet::NAME(),
                                    "Member " + vtkVariant(coordinate).ToString());
  }
}

} // namespace rho
