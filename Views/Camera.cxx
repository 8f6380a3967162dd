#include "Camera.h"

#include <vtkMath.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace rho {
namespace {

// Of the view's height, and at least of its width, of which a legend at either side takes some
// pixels.
constexpr double FILLED_HEIGHT = 0.96, LEAST_WIDTH = 0.7, LEGEND_PIXELS = 100;
// In pixels: around a chart, and below that.
constexpr double AXIS_WIDTH = 55, AXIS_HEIGHT = 28, LEGEND_HEIGHT = 76;

ViewAxes AxesAlong(const vtkVector3d &back, const vtkVector3d &up) {
  const vtkVector3d right = up.Cross(back).Normalized();
  return {right, back.Cross(right).Normalized(), back.Normalized()};
}

// Off every axis and diagonal, along which a lattice would line up; and not down a long box.
ViewAxes FromCorner(const std::array<double, 3> &sides) {
  const bool isLong = sides[2] > 1.5 * std::max(sides[0], sides[1]);
  return AxesAlong(isLong ? vtkVector3d(-1, 0.3, 0.42) : vtkVector3d(0.42, 0.3, 1), {0, 1, 0});
}

// So that the image's first axis runs to the right, and its second up.
ViewAxes FaceOn(const rho_field &field, int flat) {
  const vtkVector3d right = AxisOf(field, flat == 0 ? 1 : 0), up = AxisOf(field, flat == 2 ? 1 : 2);
  return {right, up, right.Cross(up)};
}

} // namespace

vtkVector3d Moved(const vtkVector3d &point, double length, const vtkVector3d &direction) {
  return {point[0] + length * direction[0], point[1] + length * direction[1],
          point[2] + length * direction[2]};
}

vtkVector3d VectorOf(vtkSMProxy *proxy, const char *property) {
  return vtkVector3d(vtkSMPropertyHelper(proxy, property).GetDoubleArray().data());
}

vtkVector3d AxisOf(const rho_field &field, int axis) {
  return {field.direction[axis], field.direction[3 + axis], field.direction[6 + axis]};
}

ViewAxes AxesOf(vtkSMProxy *view) {
  return AxesAlong(Moved(VectorOf(view, "CameraPosition"), -1, VectorOf(view, "CameraFocalPoint")),
                   VectorOf(view, "CameraViewUp"));
}

int FlatAxis(const rho_field &field) {
  int axis = 2;
  while (axis >= 0 && field.dimensions[axis] != 1)
    axis--;
  return axis;
}

void FrameField(vtkSMProxy *view, const rho_field &field, const double part[6], bool keepsDirection,
                Margins margins) {
  const int flat = FlatAxis(field);
  const bool isChart = margins == Margins::CHART, hasAxes = margins == Margins::AXES;
  vtkVector3d center(field.origin);
  std::array<double, 3> halves;
  for (int axis = 0; axis < 3; axis++) {
    const double side = static_cast<double>(field.dimensions[axis] - 1) * field.spacing[axis];
    center = Moved(center, side * (part[2 * axis] + part[2 * axis + 1]) / 2, AxisOf(field, axis));
    halves[axis] = side * (part[2 * axis + 1] - part[2 * axis]) / 2;
  }
  const ViewAxes axes = flat >= 0        ? FaceOn(field, flat)
                        : keepsDirection ? AxesOf(view)
                                         : FromCorner(halves);
  const std::vector<double> size = vtkSMPropertyHelper(view, "ViewSize").GetDoubleArray();
  const double slope = std::tan(
      vtkMath::RadiansFromDegrees(vtkSMPropertyHelper(view, "CameraViewAngle").GetAsDouble() / 2));
  const double height =
                   isChart
                       ? std::max(1 - (2 * AXIS_HEIGHT + LEGEND_HEIGHT) / std::max(size[1], 1.0),
                                  0.5)
                   : hasAxes ? std::max(1 - 4 * AXIS_HEIGHT / std::max(size[1], 1.0), 0.5)
                             : FILLED_HEIGHT,
               width =
                   std::max({size[0] - 2 * (isChart ? AXIS_WIDTH
                                                    : LEGEND_PIXELS +
                                                          (hasAxes ? AXIS_WIDTH + AXIS_HEIGHT : 0)),
                             (hasAxes ? 0.5 : LEAST_WIDTH) * size[0], 1.0});
  double halfHeight = 0, distance = 0;
  for (int corner = 0; corner < 8; corner++) {
    vtkVector3d offset(0, 0, 0);
    for (int axis = 0; axis < 3; axis++)
      offset = Moved(offset, (corner >> axis & 1 ? 1 : -1) * halves[axis], AxisOf(field, axis));
    const double needed = std::max(std::abs(offset.Dot(axes.Up)) / height,
                                   std::abs(offset.Dot(axes.Right)) * size[1] / width);
    halfHeight = std::max(needed, halfHeight);
    distance = std::max(needed / slope + offset.Dot(axes.Back), distance);
  }
  if (!(halfHeight > 0))
    return;
  if (isChart && flat >= 0)
    center =
        Moved(center, -halfHeight * std::min(LEGEND_HEIGHT / std::max(size[1], 1.0), 0.3), axes.Up);
  if (flat < 0) // It may have been set for an image.
    vtkSMPropertyHelper(view, "InteractionMode").Set("3D");
  view->UpdateVTKObjects();
  vtkSMPropertyHelper(view, "CameraParallelProjection").Set(flat >= 0 ? 1 : 0);
  vtkSMPropertyHelper(view, "CameraParallelScale").Set(halfHeight);
  vtkSMPropertyHelper(view, "CameraPosition").Set(Moved(center, distance, axes.Back).GetData(), 3);
  vtkSMPropertyHelper(view, "CameraViewUp").Set(axes.Up.GetData(), 3);
  vtkSMPropertyHelper(view, "CameraFocalPoint").Set(center.GetData(), 3);
  vtkSMPropertyHelper(view, "CenterOfRotation").Set(center.GetData(), 3);
  // The mouse moves the camera behind the properties' back, so one may seem unchanged.
  for (const char *name :
       {"CameraParallelScale", "CameraPosition", "CameraViewUp", "CameraFocalPoint"})
    view->UpdateProperty(name, true);
  view->UpdateVTKObjects();
}

void FrameBounds(vtkSMProxy *view, const double bounds[6], bool isChart) {
  rho_field box = {};
  for (int axis = 0; axis < 3; axis++) {
    box.origin[axis] = bounds[2 * axis];
    box.spacing[axis] = bounds[2 * axis + 1] - bounds[2 * axis];
    box.dimensions[axis] = box.spacing[axis] > 0 ? 2 : 1;
    box.direction[4 * axis] = 1;
  }
  FrameField(view, box, std::array<double, 6>{0, 1, 0, 1, 0, 1}.data(), false,
             isChart ? Margins::CHART : Margins::LEGEND);
}

} // namespace rho
