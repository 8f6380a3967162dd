// The six numbers of Bounds, with a box to drag in the view.
#ifndef RHO_PLUGIN_BOUNDS_BOX_WIDGET_H
#define RHO_PLUGIN_BOUNDS_BOX_WIDGET_H

#include <pqInteractivePropertyWidget.h>

class BoundsBoxWidget : public pqInteractivePropertyWidget {
  Q_OBJECT

public:
  BoundsBoxWidget(vtkSMProxy *proxy, vtkSMPropertyGroup *group, QWidget *parent = nullptr);

  void apply() override;
  void reset() override;

protected Q_SLOTS:
  // From the numbers to the box.
  void placeWidget() override;

private:
  // ParaView would show the box whenever the numbers appear.
  void showEvent(QShowEvent *) override {}
  void ReadBox();

  vtkSMProperty *Bounds;
  pqPropertyWidget *Numbers;
  bool IsReading = false;
};

#endif
