// Starts a filter that was made from a menu with settings from its input, and keeps those that
// depend on others in step until the user sets them. Scripts and states get none of this.
#ifndef RHO_PLUGIN_NEW_PANEL_H
#define RHO_PLUGIN_NEW_PANEL_H

#include <QObject>

#include <set>
#include <string>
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
  void FollowSwitches();

private:
  // Turns a switch off because its setting has been, and leaves the settings beside that alone.
  void TurnOff(const char *name);

  vtkSMProxy *Filter;
  std::set<std::string> TurnedOff; // the switches as they were last seen
  std::set<std::vector<double>> ProposedDimensions, ProposedBounds;
};

#endif
