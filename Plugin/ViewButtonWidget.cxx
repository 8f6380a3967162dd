#include "ViewButtonWidget.h"

#include "Camera.h"
#include "PanelData.h"

#include <pqActiveObjects.h>
#include <pqPropertiesPanel.h>
#include <pqRenderView.h>
#include <vtkMath.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>

#include <QLayout>
#include <QPushButton>

#include <algorithm>
#include <cmath>

namespace {

std::vector<double> ListOf(const vtkVector3d &vector) {
  return {vector[0], vector[1], vector[2]};
}

bool IsFitted(vtkSMProxy *filter) {
  return rho::Setting(filter, "UseInputBounds") == std::vector<double>{1};
}

std::optional<rho::Box> GridBoxOf(vtkSMProxy *filter) {
  if (IsFitted(filter))
    return rho::InputBoxFor(filter);
  rho::Box box;
  std::copy_n(rho::Setting(filter, "Bounds").begin(), 6, box.begin());
  return box;
}

// A box that the user has given keeps its centre and its sides, and turns with the view.
void ProjectAlong(vtkSMProxy *view, vtkSMProxy *filter) {
  const rho_field frame = rho::FrameOfBounds(filter);
  rho::Box box = GridBoxOf(filter).value_or(rho::Box{});
  vtkVector3d center(frame.origin);
  for (int axis = 0; axis < 3; axis++) {
    const double middle = (box[2 * axis] + box[2 * axis + 1]) / 2;
    center = rho::Moved(center, middle, rho::AxisOf(frame, axis));
    box[2 * axis] -= middle;
    box[2 * axis + 1] -= middle;
  }
  const rho::ViewAxes axes = rho::AxesOf(view);
  rho::Propose(filter, "Projection", {RHO_PROJECT_CUSTOM});
  rho::Propose(filter, "ProjectionNormal", ListOf(axes.Back));
  rho::Propose(filter, "ProjectionUp", ListOf(axes.Up));
  rho::Propose(filter, "ProjectionCenter",
               IsFitted(filter) ? std::vector<double>(3) : ListOf(center));
  if (!IsFitted(filter))
    rho::Propose(filter, "Bounds", {box.begin(), box.end()});
}

// An image takes the view's rectangle and keeps its depth. A volume takes a cube about the focal
// point.
void ZoomTo(vtkSMProxy *view, vtkSMProxy *filter) {
  const std::optional<rho::Box> whole = rho::InputBoxFor(filter), now = GridBoxOf(filter);
  if (!now)
    return;
  const rho_field frame = rho::FrameOfBounds(filter);
  const rho::ViewAxes axes = rho::AxesOf(view);
  const vtkVector3d focus = rho::VectorOf(view, "CameraFocalPoint");
  const double angle =
      vtkMath::RadiansFromDegrees(vtkSMPropertyHelper(view, "CameraViewAngle").GetAsDouble());
  const double halfHeight =
      vtkSMPropertyHelper(view, "CameraParallelProjection").GetAsInt()
          ? vtkSMPropertyHelper(view, "CameraParallelScale").GetAsDouble()
          : rho::Moved(focus, -1, rho::VectorOf(view, "CameraPosition")).Norm() *
                std::tan(angle / 2);
  const std::vector<double> size = vtkSMPropertyHelper(view, "ViewSize").GetDoubleArray(),
                            projection = rho::Setting(filter, "Projection");
  int depth =
      projection.empty() ? -1 : std::min(static_cast<int>(projection[0]) - RHO_PROJECT_X, 2);
  for (int axis = 0; axis < 3; axis++)
    depth = (*now)[2 * axis] == (*now)[2 * axis + 1] ? axis : depth;
  rho::Box box = *now;
  for (int axis = 0; axis < 3; axis++) {
    if (axis == depth)
      continue;
    const vtkVector3d along = rho::AxisOf(frame, axis);
    const double middle = rho::Moved(focus, -1, vtkVector3d(frame.origin)).Dot(along);
    const double half =
        halfHeight * (depth < 0 ? 1
                                : std::abs(along.Dot(axes.Up)) +
                                      std::abs(along.Dot(axes.Right)) * size[0] / size[1]);
    const double low = middle - half, high = middle + half;
    const bool meetsInput = whole && low < (*whole)[2 * axis + 1] && high > (*whole)[2 * axis];
    if (half > 0) {
      box[2 * axis] = meetsInput ? std::max(low, (*whole)[2 * axis]) : low;
      box[2 * axis + 1] = meetsInput ? std::min(high, (*whole)[2 * axis + 1]) : high;
    }
  }
  rho::Propose(filter, "UseInputBounds", {0});
  rho::Propose(filter, "Bounds", {box.begin(), box.end()});
}

} // namespace

ViewButtonWidget::ViewButtonWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent)
    : pqIntVectorPropertyWidget(property, proxy, parent) {
  const bool projects = property == proxy->GetProperty("Projection");
  auto *button = new QPushButton(projects ? tr("Along View") : tr("Zoom To View"), this);
  button->setObjectName(projects ? "AlongView" : "ZoomToView");
  button->setToolTip(projects ? tr("Project along the direction in which the camera looks")
                              : tr("Spend the whole grid on what the view shows"));
  this->layout()->addWidget(button);
  const auto activeView = [] {
    return qobject_cast<pqRenderView *>(pqActiveObjects::instance().activeView());
  };
  const auto enable = [=] { button->setEnabled(activeView()); };
  connect(&pqActiveObjects::instance(), &pqActiveObjects::viewChanged, button, enable);
  enable();
  connect(button, &QPushButton::clicked, this, [=] {
    vtkSMRenderViewProxy *view = activeView()->getRenderViewProxy();
    view->SynchronizeCameraProperties();
    (projects ? ProjectAlong : ZoomTo)(view, proxy);
    rho::ApplyPanelOf(this);
  });
}

void rho::ApplyPanelOf(pqPropertyWidget *widget) {
  Q_EMIT widget->changeAvailable();
  for (QObject *outer = widget->parent(); outer; outer = outer->parent())
    if (auto *panel = qobject_cast<pqPropertiesPanel *>(outer))
      panel->apply();
}
