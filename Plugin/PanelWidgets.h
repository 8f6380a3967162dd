// Makes the widgets that the XML names with panel_widget.
#ifndef RHO_PLUGIN_PANEL_WIDGETS_H
#define RHO_PLUGIN_PANEL_WIDGETS_H

#include <pqPropertyWidgetInterface.h>

#include <QObject>

class PanelWidgets : public QObject, public pqPropertyWidgetInterface {
  Q_OBJECT
  Q_INTERFACES(pqPropertyWidgetInterface)

public:
  using QObject::QObject;

  pqPropertyWidget *createWidgetForProperty(vtkSMProxy *proxy, vtkSMProperty *property,
                                            QWidget *parent) override;
  pqPropertyWidget *createWidgetForPropertyGroup(vtkSMProxy *proxy, vtkSMPropertyGroup *group,
                                                 QWidget *parent) override;
};

#endif
