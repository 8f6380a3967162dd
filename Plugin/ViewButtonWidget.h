// Projection or UseInputBounds, with a button beside it that takes the setting from the active
// view.
#ifndef RHO_PLUGIN_VIEW_BUTTON_WIDGET_H
#define RHO_PLUGIN_VIEW_BUTTON_WIDGET_H

#include <pqIntVectorPropertyWidget.h>

class ViewButtonWidget : public pqIntVectorPropertyWidget {
  Q_OBJECT

public:
  ViewButtonWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent);

private:
  void ApplyPanel();
};

#endif
