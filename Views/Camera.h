// Pointing a render view's camera at a field.
#ifndef RHO_VIEWS_CAMERA_H
#define RHO_VIEWS_CAMERA_H

#include <rho/grid.h>

#include <vtkVector.h>

class vtkSMProxy;

namespace rho {

// Unit vectors: to the right, up, and towards the eye.
struct ViewAxes {
  vtkVector3d Right, Up, Back;
};

vtkVector3d Moved(const vtkVector3d &point, double length, const vtkVector3d &direction);
ViewAxes AxesOf(vtkSMProxy *view);
vtkVector3d VectorOf(vtkSMProxy *proxy, const char *property);
vtkVector3d AxisOf(const rho_field &field, int axis);

// The last axis with one point, or -1 for a volume.
int FlatAxis(const rho_field &field);

// The room that is left around a picture: for a legend at its side, for axes too, or for axes and a
// legend below.
enum class Margins { LEGEND, AXES, CHART };

// Fills the view with a part of the field, given as in rho_picture. An image is seen face-on, and a
// volume from a corner unless `keepsDirection`.
void FrameField(vtkSMProxy *view, const rho_field &field, const double part[6], bool keepsDirection,
                Margins margins = Margins::LEGEND);

// Likewise, for xmin, xmax and so on.
void FrameBounds(vtkSMProxy *view, const double bounds[6], bool isChart = false);

} // namespace rho

#endif
