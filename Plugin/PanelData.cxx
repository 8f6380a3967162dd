#include "PanelData.h"

#include "Camera.h"

#include <rho/surfaces.h>
#include <rho/tracks.h>

#include <vtkBoundingBox.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkSMProperty.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMUncheckedPropertyHelper.h>

#include <algorithm>
#include <cmath>

namespace rho {
namespace {

// Each takes a second or two on a laptop, for a few hundred thousand particles or triangles.
constexpr double PARTICLE_VOXELS = 192 * 192 * 192, SURFACE_VOXELS = 128 * 128 * 128,
                 PIXELS = 800 * 800;
// The longest side of a volume has to fit a card's textures.
constexpr double MOST_POINTS = 1024;
// Of the surfaces' mean side: about the eight sigmas that their grid adds to each.
constexpr double SURFACE_MARGIN = 0.15;
// Sides that differ more are likely to have different units.
constexpr double MOST_UNEVEN = 4;
// Across members in a plane, for half a sigma each. Curves take one, whatever is set.
constexpr double ACROSS_PLANE = 17;

bool IsOn(vtkSMProxy *filter, const char *name, size_t index = 0) {
  const std::vector<double> values = Setting(filter, name);
  return index < values.size() && values[index] != 0;
}

template <typename Helper> void Write(vtkSMProperty *property, const std::vector<double> &numbers) {
  const auto count = static_cast<unsigned>(numbers.size());
  if (!property || count == 0)
    return;
  Helper helper(property);
  if (property->IsA("vtkSMIntVectorProperty"))
    helper.Set(std::vector<int>(numbers.begin(), numbers.end()).data(), count);
  else
    helper.Set(numbers.data(), count);
}

// ParaView's bounds leave out the points that no cell uses.
std::optional<Box> BoundsOf(vtkPVDataInformation *data) {
  if (!data || data->GetNumberOfPoints() == 0)
    return {};
  vtkPVArrayInformation *points = data->GetPointArrayInformation();
  const bool hasPoints =
      points && points->GetNumberOfComponents() == 3 && points->GetNumberOfTuples() > 0;
  Box box;
  for (int i = 0; i < 6; i++)
    box[i] = hasPoints ? points->GetComponentFiniteRange(i / 2)[i % 2] : data->GetBounds()[i];
  return box[0] <= box[1] ? std::optional(box) : std::nullopt;
}

std::array<double, 3> SidesOf(const Box &box) {
  return {box[1] - box[0], box[3] - box[2], box[5] - box[4]};
}

// A grid has one spacing less than its period, unless it runs all round the world.
Box PeriodAround(Box members, vtkSMProxy *filter) {
  vtkPVDataInformation *grid = InputOf(filter);
  for (vtkSMProxy *upstream = filter; grid && !HasGrids(grid); grid = InputOf(upstream))
    upstream = vtkSMPropertyHelper(upstream, "Input").GetAsProxy();
  for (int low = 0; low < 6; low += 2) {
    const double *ends = grid ? grid->GetBounds() + low : nullptr;
    const int steps = grid ? grid->GetExtent()[low + 1] - grid->GetExtent()[low] : 0;
    const double side = ends ? ends[1] - ends[0] : 0, spacing = side / std::max(steps, 1);
    if (steps > 0 && ends[0] - spacing < members[low] && members[low + 1] < ends[1] + spacing) {
      const bool isRound =
          std::abs(side - 360) < 0.01 * spacing || std::abs(side + spacing - 360) < 0.01 * spacing;
      members[low] = ends[0];
      members[low + 1] = ends[0] + (isRound ? 360 : side + spacing);
    } else if (low == 0 && members[1] - members[0] > 270 &&
               rho_bounds_may_be_degrees(members.data())) {
      members[0] = members[0] < 0 ? -180 : 0;
      members[1] = members[0] + 360;
    }
  }
  return members;
}

// Those of an ensemble's grid. With a sigma for each axis, a voxel need not be a cube.
void WidenForKernel(vtkSMProxy *filter, std::array<double, 3> &sides) {
  const bool isPerAxis =
      Setting(filter, "BandwidthSelection") == std::vector<double>{RHO_LSCV_PER_AXIS} ||
      IsOn(filter, "ScaleAxes");
  const double least = isPerAxis ? *std::max_element(sides.begin(), sides.end()) / MOST_UNEVEN : 0,
               margin = IsOn(filter, "UseInputBounds") && !isPerAxis
                            ? SURFACE_MARGIN * (sides[0] + sides[1] + sides[2]) / 3
                            : 0;
  for (double &side : sides)
    side = side > 0 ? std::max(side, least) + margin : 0;
}

} // namespace

vtkPVDataInformation *InputOf(vtkSMProxy *filter) {
  if (!filter->GetProperty("Input"))
    return nullptr;
  const vtkSMPropertyHelper input(filter, "Input");
  auto *source = vtkSMSourceProxy::SafeDownCast(input.GetNumberOfElements() > 0 ? input.GetAsProxy()
                                                                                : nullptr);
  return source ? source->GetDataInformation(input.GetOutputPort()) : nullptr;
}

bool HasGrids(vtkPVDataInformation *data) {
  return data->DataSetTypeIsA("vtkImageData") || data->DataSetTypeIsA("vtkRectilinearGrid");
}

std::vector<double> FieldNumbers(vtkPVDataInformation *data, const char *name) {
  vtkPVArrayInformation *array = data->GetArrayInformation(name, vtkDataObject::FIELD);
  std::vector<double> numbers;
  for (int i = 0; array && i < array->GetNumberOfComponents(); i++) {
    const double *range = array->GetComponentRange(i);
    if (range[0] != range[1])
      return {};
    numbers.push_back(range[0]);
  }
  return numbers;
}

std::string FieldText(vtkPVDataInformation *data, const char *name) {
  vtkPVArrayInformation *array = data->GetArrayInformation(name, vtkDataObject::FIELD);
  return array && array->GetNumberOfStringValues() > 0 ? array->GetStringValue(0) : "";
}

Declarations DeclaredFor(vtkSMProxy *filter) {
  vtkPVDataInformation *data = InputOf(filter);
  const std::optional<Box> bounds = BoundsOf(data);
  if (!bounds)
    return {};
  Declarations declared =
      DeclarationsFrom([=](const char *name) { return FieldNumbers(data, name); },
                       [=](const char *name) { return FieldText(data, name); });
  // Blocks from several files have no footprints in common, and are left to the server.
  if (declared.Footprints.empty())
    declared = {{}, {}, {}, {}, declared.MassArray};
  std::vector<const char *> arrays;
  vtkPVDataSetAttributesInformation *attributes = data->GetPointDataInformation();
  // A negative M is a magnitude, and no mass.
  for (int i = 0; i < attributes->GetNumberOfArrays(); i++)
    if (vtkPVArrayInformation *array = attributes->GetArrayInformation(i);
        array->GetNumberOfComponents() == 1 && array->GetComponentRange(0)[1] >= 0)
      arrays.push_back(array->GetName());
  // These ask for all that can be taken.
  Settings taken;
  taken.Set(RHO_SETTING_ESTIMATOR, RHO_SPH);
  taken.Set(RHO_SETTING_FIND_MASS_ARRAY, 1);
  taken.Set(RHO_SETTING_PERIODIC, {1, 1, 1});
  if (rho_settings_resolve(Own(rho_context_create(), rho_context_free).get(), taken.Get(),
                           declared.AsSettings().Get(), arrays.data(),
                           static_cast<int>(arrays.size()), data->GetNumberOfPoints(),
                           bounds->data()) != RHO_OK)
    return {};
  declared.MassArray = taken.Text(RHO_SETTING_MASS_ARRAY);
  declared.SmoothingLengthArray = taken.Text(RHO_SETTING_SMOOTHING_LENGTH_ARRAY);
  if (declared.Cell.empty()
          ? !std::equal(declared.Box.begin(), declared.Box.end(), taken.Periodicity().box)
          : !rho_settings_have_skewed_cell(taken.Get()))
    declared.Cell = declared.Box = declared.Periodic = {};
  return declared;
}

std::vector<double> Setting(vtkSMProxy *filter, const char *name) {
  return filter->GetProperty(name) ? vtkSMUncheckedPropertyHelper(filter, name).GetDoubleArray()
                                   : std::vector<double>();
}

bool UsesInput(vtkSMProxy *filter, const char *name) {
  return IsOn(filter, "UseInputSettings") && IsOn(filter, name);
}

void Propose(vtkSMProxy *filter, const char *name, const std::vector<double> &numbers) {
  Write<vtkSMUncheckedPropertyHelper>(filter->GetProperty(name), numbers);
}

void Apply(vtkSMProxy *filter, const char *name, const std::vector<double> &numbers) {
  Write<vtkSMPropertyHelper>(filter->GetProperty(name), numbers);
}

std::optional<Box> PeriodicBoxFor(vtkSMProxy *filter) {
  std::optional<Box> box = BoundsOf(InputOf(filter));
  if (box && filter->GetProperty("MembersFrom"))
    return PeriodAround(*box, filter);
  const std::vector<double> declared = DeclaredFor(filter).Box;
  for (size_t low = 0; box && low < declared.size(); low += 2)
    if (declared[low] < declared[low + 1])
      std::copy_n(&declared[low], 2, &(*box)[low]);
  return box;
}

rho_field FrameOfBounds(vtkSMProxy *filter) {
  rho_grid grid = rho_grid_defaults();
  grid.use_input_bounds = false;
  rho_field frame = {};
  if (Setting(filter, "Projection") == std::vector<double>{RHO_PROJECT_CUSTOM}) {
    grid.projection = RHO_PROJECT_CUSTOM;
    std::copy_n(Setting(filter, "ProjectionNormal").begin(), 3, grid.normal);
    std::copy_n(Setting(filter, "ProjectionUp").begin(), 3, grid.up);
  }
  const std::vector<double> center = Setting(filter, "ProjectionCenter");
  std::copy(center.begin(), center.end(), grid.center);
  if (!rho_grid_field_geometry(&grid, &frame))
    frame = {{}, {}, {}, {}, {1, 0, 0, 0, 1, 0, 0, 0, 1}};
  return frame;
}

std::optional<Box> InputBoxFor(vtkSMProxy *filter) {
  std::optional<Box> box = BoundsOf(InputOf(filter));
  if (!box)
    return {};
  const bool isKde = filter->GetProperty("BoundsAre") && Setting(filter, "Estimator")[0] == RHO_KDE;
  const double margin = isKde ? RHO_KDE_MARGIN * Setting(filter, "Bandwidth")[0] : 0;
  for (int low = 0; low < 6; low += 2)
    if ((*box)[low] < (*box)[low + 1]) {
      (*box)[low] -= margin;
      (*box)[low + 1] += margin;
    }
  std::vector<double> repeated = Setting(filter, "PeriodicBox");
  if (const std::vector<double> declared = DeclaredFor(filter).Box;
      !declared.empty() && UsesInput(filter, "UseInputBox") &&
      repeated == std::vector<double>{0, 1, 0, 1, 0, 1})
    repeated = declared;
  for (size_t i = 0; i < repeated.size(); i++)
    (*box)[i] = IsOn(filter, "Periodic", i / 2) ? repeated[i] : (*box)[i];
  const rho_field frame = FrameOfBounds(filter);
  vtkBoundingBox turned;
  for (int corner = 0; corner < 8; corner++) {
    vtkVector3d offset;
    for (int axis = 0; axis < 3; axis++)
      offset[axis] = (*box)[2 * axis + (corner >> axis & 1)] - frame.origin[axis];
    turned.AddPoint(offset.Dot(AxisOf(frame, 0)), offset.Dot(AxisOf(frame, 1)),
                    offset.Dot(AxisOf(frame, 2)));
  }
  turned.GetBounds(box->data());
  return box;
}

bool HasUnevenSides(vtkPVDataInformation *data) {
  const std::optional<Box> box = BoundsOf(data);
  const std::array<double, 3> sides = box ? SidesOf(*box) : std::array<double, 3>{};
  const double longest = *std::max_element(sides.begin(), sides.end());
  if (box && sides[2] == 0 && rho_bounds_may_be_degrees(box->data())) // a map
    return false;
  return std::any_of(sides.begin(), sides.end(),
                     [=](double side) { return side > 0 && MOST_UNEVEN * side < longest; });
}

std::vector<double> DimensionsFor(vtkSMProxy *filter) {
  std::optional<Box> box = InputBoxFor(filter);
  const bool isFitted = IsOn(filter, "UseInputBounds"),
             hasSurfaces = !filter->GetProperty("Projection");
  if (!box)
    return {};
  if (!isFitted)
    std::copy_n(Setting(filter, "Bounds").begin(), 6, box->begin());
  const int projection = hasSurfaces ? 0 : static_cast<int>(Setting(filter, "Projection")[0]);
  const int depth = std::min(projection - RHO_PROJECT_X, 2);
  std::array<double, 3> sides = SidesOf(*box);
  if (hasSurfaces)
    WidenForKernel(filter, sides);
  double size = 1, longest = 0;
  int axes = 0;
  for (int axis = 0; axis < 3; axis++)
    if (sides[axis] > 0 && axis != depth) {
      size *= sides[axis];
      longest = std::max(sides[axis], longest);
      axes++;
    }
  const double points = hasSurfaces ? (axes < 3 ? PIXELS / 2 : SURFACE_VOXELS)
                        : axes < 3  ? PIXELS
                                    : PARTICLE_VOXELS;
  const double spacing = std::max(std::pow(size / points, 1.0 / axes), longest / MOST_POINTS);
  if (axes == 0 || !(spacing > 0 && std::isfinite(spacing)))
    return {};
  std::vector<double> dimensions(3);
  for (int axis = 0; axis < 3; axis++)
    dimensions[axis] = hasSurfaces && sides[axis] == 0
                           ? ACROSS_PLANE
                           : std::clamp(std::round(sides[axis] / spacing), 2.0, MOST_POINTS);
  return dimensions;
}

} // namespace rho
