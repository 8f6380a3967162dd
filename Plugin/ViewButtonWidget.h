// Projection or UseInputBounds, with a button beside it that takes the setting from the active
// view.
#ifndef RHO_PLUGIN_VIEW_BUTTON_WIDGET_H
#define RHO_PLUGIN_VIEW_BUTTON_WIDGET_H

#include <pqIntVectorPropertyWidget.h>

class ViewButtonWidget : public pqIntVectorPropertyWidget {
  Q_OBJECT

public:
  ViewButtonWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent);
};

namespace rho {

// Presses Apply, after a widget has proposed settings.
void ApplyPanelOf(pqPropertyWidget *widget);

} // namespace rho

#endif
