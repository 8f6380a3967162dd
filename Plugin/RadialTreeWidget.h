// The property SelectedNode as a radial tree to hover over and click, in a ring of the members.
#ifndef RHO_PLUGIN_RADIAL_TREE_WIDGET_H
#define RHO_PLUGIN_RADIAL_TREE_WIDGET_H

#include <pqPropertyWidget.h>

#include <QTimer>

class QSpinBox;
class RadialTreeView;

class RadialTreeWidget : public pqPropertyWidget {
  Q_OBJECT

public:
  RadialTreeWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent = nullptr);

private:
  void Refresh();

  // Shows the node under the pointer, or else the selected one. No state or trace records that.
  void Preview();

  // Applies the node alone and at once, leaving other changes in the panel as they are.
  void Select(int node);

  RadialTreeView *View;
  QSpinBox *Number;
  QTimer Pause;
};

#endif
