// The property BandwidthSelection, with the sigma that it has given.
#ifndef RHO_PLUGIN_BANDWIDTH_WIDGET_H
#define RHO_PLUGIN_BANDWIDTH_WIDGET_H

#include <pqIntVectorPropertyWidget.h>

class BandwidthWidget : public pqIntVectorPropertyWidget {
  Q_OBJECT

public:
  BandwidthWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent);
};

#endif
