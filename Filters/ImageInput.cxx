#include "ImageInput.h"

#include "Arrays.h"

#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkRectilinearGrid.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace rho {
namespace {

// In spacings: how far a point may lie from its place on an even grid, as floats leave it.
constexpr double EVEN_ENOUGH = 0.01;

// Joins this rank's partitions, and grows `whole`, the first one's grid, around them. Gives null if
// they do not fill one box of it.
vtkSmartPointer<vtkDataArray> JoinPartitions(const Block &image, const std::string &arrayName,
                                             rho_field &whole) {
  for (vtkDataSet *partition : image.Partitions) {
    const rho_field part = GridOf(partition).value_or(whole);
    for (int axis = 0; axis < 3; axis++) {
      if (std::abs(part.origin[axis] - whole.origin[axis]) >
          EVEN_ENOUGH * std::abs(whole.spacing[axis]))
        return nullptr;
      whole.extent[2 * axis] = std::min(part.extent[2 * axis], whole.extent[2 * axis]);
      whole.extent[2 * axis + 1] = std::max(part.extent[2 * axis + 1], whole.extent[2 * axis + 1]);
    }
  }
  const int64_t *all = whole.extent, width = all[1] - all[0] + 1, height = all[3] - all[2] + 1;
  std::vector<bool> isFilled(width * height * (all[5] - all[4] + 1));
  auto joined = vtkSmartPointer<vtkDoubleArray>::New();
  RequireRoom(static_cast<int64_t>(isFilled.size()));
  joined->Allocate(static_cast<vtkIdType>(isFilled.size()));
  for (vtkDataSet *partition : image.Partitions) {
    const rho_field part = GridOf(partition).value_or(whole);
    const int64_t *own = part.extent, length = own[1] - own[0] + 1;
    vtkDataArray *values = ScalarsOf(partition, arrayName);
    for (int64_t z = own[4], from = 0; z <= own[5]; z++)
      for (int64_t y = own[2]; y <= own[3]; y++, from += length) {
        const int64_t to = ((z - all[4]) * height + y - all[2]) * width + own[0] - all[0];
        joined->InsertTuples(to, length, from, values);
        std::fill_n(isFilled.begin() + to, length, true);
      }
  }
  return std::count(isFilled.begin(), isFilled.end(), false) == 0 ? joined : nullptr;
}

} // namespace

vtkDataArray *ScalarsOf(vtkDataSet *data, const std::string &name) {
  vtkPointData *arrays = data->GetPointData();
  vtkDataArray *array = arrays->GetArray(name.empty() ? "Density" : name.c_str());
  if (!array && name.empty())
    array = arrays->GetNumberOfArrays() == 1 ? arrays->GetArray(0) : arrays->GetScalars();
  const bool fits = array && array->GetNumberOfComponents() == 1 &&
                    array->GetNumberOfTuples() == data->GetNumberOfPoints();
  return fits ? array : nullptr;
}

std::optional<rho_field> GridOf(vtkDataSet *data) {
  rho_field field = {{}, {}, {}, {1, 1, 1}, {1, 0, 0, 0, 1, 0, 0, 0, 1}};
  if (auto *image = vtkImageData::SafeDownCast(data)) {
    std::copy_n(image->GetExtent(), 6, field.extent);
    image->GetOrigin(field.origin);
    image->GetSpacing(field.spacing);
    for (int axis = 0; axis < 3; axis++) // The NetCDF reader gives a single layer NaN.
      if (std::isnan(field.spacing[axis]) && field.extent[2 * axis] == field.extent[2 * axis + 1])
        field.spacing[axis] = 1;
    std::copy_n(image->GetDirectionMatrix()->GetData(), 9, field.direction);
    return field;
  }
  auto *grid = vtkRectilinearGrid::SafeDownCast(data);
  if (!grid)
    return std::nullopt;
  std::copy_n(grid->GetExtent(), 6, field.extent);
  vtkDataArray *axes[3] = {grid->GetXCoordinates(), grid->GetYCoordinates(),
                           grid->GetZCoordinates()};
  for (int axis = 0; axis < 3; axis++) {
    const int64_t steps = field.extent[2 * axis + 1] - field.extent[2 * axis];
    if (axes[axis]->GetNumberOfTuples() <= steps)
      return std::nullopt;
    const double first = axes[axis]->GetTuple1(0);
    double &spacing = field.spacing[axis];
    if (steps > 0)
      spacing = (axes[axis]->GetTuple1(steps) - first) / static_cast<double>(steps);
    field.origin[axis] = first - static_cast<double>(field.extent[2 * axis]) * spacing;
    for (int64_t i = 1; i < steps; i++)
      if (!(std::abs((axes[axis]->GetTuple1(i) - first) / spacing - static_cast<double>(i)) <=
            EVEN_ENOUGH))
        return std::nullopt;
  }
  return field;
}

// Each piece of a rectilinear grid may be even by itself, and the whole not.
bool IsImage(const Call &call, const Block &block) {
  double least[3] = {INFINITY, INFINITY, INFINITY}, most[3] = {};
  bool isImage = true;
  for (vtkDataSet *partition : block.Partitions) {
    const std::optional<rho_field> grid = GridOf(partition);
    isImage &= grid.has_value();
    for (int axis = 0; axis < 3 && grid; axis++) {
      least[axis] = std::min(std::abs(grid->spacing[axis]), least[axis]);
      most[axis] = std::max(std::abs(grid->spacing[axis]), most[axis]);
    }
  }
  for (int axis = 0; axis < 3; axis++) {
    const double largest = call.LargestReal(most[axis]);
    isImage &= largest <= (1 + EVEN_ENOUGH) * least[axis];
  }
  return !call.Largest(!isImage);
}

std::vector<Block> ImagesOf(const Call &call, vtkDataObject *input) {
  std::vector<Block> images;
  for (const Block &block : BlocksOf(call, input)) {
    if (!call.Largest(!block.Partitions.empty()))
      continue;
    if (!IsImage(call, block))
      return {};
    images.push_back(block);
  }
  return images;
}

ImageInput::ImageInput(Call &call, const Block &image, const std::string &name,
                       const std::string &arrayName, const char *property) {
  for (vtkDataSet *partition : image.Partitions)
    if (!ScalarsOf(partition, arrayName)) {
      call.Refuse(
          arrayName.empty()
              ? name + " has no active scalars of one component. Choose or compute such an array."
              : (property + (" names '" + arrayName))
                    .append("', which is no point array of one component in ")
                    .append(name + "."));
      return;
    }
  if (image.Partitions.empty())
    return;
  this->Field = GridOf(image.Partitions[0]).value_or(rho_field{});
  this->Values = image.Partitions.size() == 1
                     ? Readable({ScalarsOf(image.Partitions[0], arrayName)}, 1)
                     : JoinPartitions(image, arrayName, this->Field);
  if (!this->Values) {
    call.Refuse(name +
                " has partitions that do not join into one image. Resample To Image makes one.");
    return;
  }
  this->Field.values = this->Values->GetVoidPointer(0);
  this->Field.type = View(this->Values, 0).type;
}

ImageInput OneImage(Call &call, vtkDataObject *input, const std::string &name,
                    const std::string &arrayName, const char *property) {
  const std::vector<Block> images = ImagesOf(call, input);
  if (images.size() != 1)
    call.Refuse(name +
                " is not a single image with points, nor an evenly spaced rectilinear grid.");
  return {call, images.empty() ? Block{} : images[0], name, arrayName, property};
}

} // namespace rho
