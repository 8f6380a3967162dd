// ProjectionCenter, with buttons that centre the grid on a galaxy and turn it face-on or edge-on.
#ifndef RHO_PLUGIN_CENTER_WIDGET_H
#define RHO_PLUGIN_CENTER_WIDGET_H

#include <pqDoubleVectorPropertyWidget.h>

class CenterWidget : public pqDoubleVectorPropertyWidget {
  Q_OBJECT

public:
  CenterWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent);
};

#endif
