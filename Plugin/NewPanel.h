// Starts a filter that was made from a menu with settings from its input, and keeps those that
// depend on others in step until the user sets them. Scripts and states get none of this.
#ifndef RHO_PLUGIN_NEW_PANEL_H
#define RHO_PLUGIN_NEW_PANEL_H

#include <QObject>

#include <set>
#include <vector>

class pqPipelineSource;
class vtkObject;
class vtkSMProxy;

class NewPanel : public QObject {
  Q_OBJECT

public:
  explicit NewPanel(pqPipelineSource *filter);

protected Q_SLOTS:
  void FollowGrid(vtkObject *changed);
  void FollowDeclarations(vtkObject *changed);

private:
  vtkSMProxy *Filter;
  std::set<std::vector<double>> ProposedDimensions, ProposedBounds;
};

#endif
