#include "PanelWidgets.h"

#include "BandwidthWidget.h"
#include "BoundsBoxWidget.h"
#include "CenterWidget.h"
#include "RadialTreeWidget.h"
#include "RowsWidget.h"
#include "SettingWidgets.h"
#include "ViewButtonWidget.h"

#include <vtkSMProperty.h>
#include <vtkSMPropertyGroup.h>

pqPropertyWidget *PanelWidgets::createWidgetForProperty(vtkSMProxy *proxy, vtkSMProperty *property,
                                                        QWidget *parent) {
  const QString name = property->GetPanelWidget();
  if (name == "rho_axes")
    return new AxesWidget(proxy, property, parent);
  if (name == "rho_bandwidth")
    return new BandwidthWidget(proxy, property, parent);
  if (name == "rho_box")
    return new BoxWidget(proxy, property, parent);
  if (name == "rho_center")
    return new CenterWidget(proxy, property, parent);
  if (name == "rho_count")
    return new CountWidget(proxy, property, parent);
  if (name == "rho_rows")
    return new RowsWidget(proxy, property, parent);
  if (name == "rho_projection" || name == "rho_zoom")
    return new ViewButtonWidget(proxy, property, parent);
  return name == "rho_radial_tree" ? new RadialTreeWidget(proxy, property, parent) : nullptr;
}

pqPropertyWidget *PanelWidgets::createWidgetForPropertyGroup(vtkSMProxy *proxy,
                                                             vtkSMPropertyGroup *group,
                                                             QWidget *parent) {
  return QString(group->GetPanelWidget()) == "rho_bounds_box"
             ? new BoundsBoxWidget(proxy, group, parent)
             : nullptr;
}
