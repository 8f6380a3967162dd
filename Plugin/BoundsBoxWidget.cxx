#include "BoundsBoxWidget.h"

#include "Camera.h"
#include "PanelData.h"

#include <pqCoreUtilities.h>
#include <pqProxyWidget.h>
#include <vtkCommand.h>
#include <vtkSMNewWidgetRepresentationProxy.h>
#include <vtkSMPropertyGroup.h>
#include <vtkSMUncheckedPropertyHelper.h>
#include <vtkTransform.h>

#include <QCheckBox>
#include <QVBoxLayout>

BoundsBoxWidget::BoundsBoxWidget(vtkSMProxy *proxy, vtkSMPropertyGroup *group, QWidget *parent)
    : pqInteractivePropertyWidget("representations", "BoxWidgetRepresentation", proxy, group,
                                  parent),
      Bounds(group->GetProperty("Bounds")),
      Numbers(pqProxyWidget::createWidgetForProperty(this->Bounds, proxy, this)) {
  auto *shown = new QCheckBox(tr("Show Box"), this);
  shown->setObjectName("ShowBox");
  this->Numbers->setObjectName("Bounds");
  auto *layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(this->Numbers);
  layout->addWidget(shown);
  this->setWidgetVisible(false);
  connect(shown, &QCheckBox::toggled, this, &BoundsBoxWidget::setWidgetVisible);
  connect(this, &BoundsBoxWidget::widgetVisibilityToggled, shown, &QCheckBox::setChecked);
  connect(this->Numbers, &pqPropertyWidget::changeAvailable, this,
          &pqPropertyWidget::changeAvailable);
  connect(this->Numbers, &pqPropertyWidget::changeFinished, this,
          &pqPropertyWidget::changeFinished);
  connect(this, &BoundsBoxWidget::interaction, this, &BoundsBoxWidget::ReadBox);
  for (const char *name :
       {"Bounds", "Projection", "ProjectionNormal", "ProjectionUp", "ProjectionCenter"})
    if (vtkSMProperty *property = proxy->GetProperty(name))
      pqCoreUtilities::connect(property, vtkCommand::UncheckedPropertyModifiedEvent, this,
                               SLOT(placeWidget()));

  // The box is the unit cube, scaled, turned and moved.
  const double unit[6] = {0, 1, 0, 1, 0, 1};
  vtkSMProxy *box = this->widgetProxy();
  vtkSMPropertyHelper(box, "PlaceFactor").Set(1.0);
  vtkSMPropertyHelper(box, "PlaceWidget").Set(unit, 6);
  vtkSMPropertyHelper(box, "RotationEnabled").Set(0);
  box->UpdateVTKObjects();
  this->BoundsBoxWidget::placeWidget();
}

void BoundsBoxWidget::apply() {
  this->Numbers->apply();
  this->pqInteractivePropertyWidget::apply();
}

void BoundsBoxWidget::reset() {
  this->Numbers->reset();
  this->pqInteractivePropertyWidget::reset();
}

void BoundsBoxWidget::placeWidget() {
  if (this->IsReading)
    return;
  const vtkSMUncheckedPropertyHelper bounds(this->Bounds);
  const rho_field frame = rho::FrameOfBounds(this->proxy());
  vtkVector3d corner(frame.origin);
  vtkNew<vtkMatrix4x4> turn;
  for (int axis = 0; axis < 3; axis++) {
    const double low = bounds.GetAsDouble(2 * axis), high = bounds.GetAsDouble(2 * axis + 1);
    corner = rho::Moved(corner, low, rho::AxisOf(frame, axis));
    for (int row = 0; row < 3; row++)
      turn->SetElement(row, axis, rho::AxisOf(frame, axis)[row]);
    vtkSMPropertyHelper(this->widgetProxy(), "Scale").Set(axis, high > low ? high - low : 1e-9);
  }
  double angles[3];
  vtkTransform::GetOrientation(angles, turn);
  vtkSMPropertyHelper(this->widgetProxy(), "Rotation").Set(angles, 3);
  vtkSMPropertyHelper(this->widgetProxy(), "Position").Set(corner.GetData(), 3);
  this->widgetProxy()->UpdateVTKObjects();
  this->render();
}

void BoundsBoxWidget::ReadBox() {
  double bounds[6];
  const rho_field frame = rho::FrameOfBounds(this->proxy());
  const vtkVector3d corner =
      rho::Moved(rho::VectorOf(this->widgetProxy(), "Position"), -1, vtkVector3d(frame.origin));
  for (int axis = 0; axis < 3; axis++) {
    bounds[2 * axis] = corner.Dot(rho::AxisOf(frame, axis));
    bounds[2 * axis + 1] =
        bounds[2 * axis] + vtkSMPropertyHelper(this->widgetProxy(), "Scale").GetAsDouble(axis);
  }
  this->IsReading = true;
  vtkSMUncheckedPropertyHelper(this->Bounds).Set(bounds, 6);
  this->IsReading = false;
  Q_EMIT this->changeAvailable();
}
