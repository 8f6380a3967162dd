#include "KeptLengths.h"

#include "PanelData.h"

#include <pqApplicationCore.h>
#include <pqPipelineSource.h>
#include <pqServer.h>
#include <pqServerManagerModel.h>
#include <pqTimeKeeper.h>
#include <pqUndoStack.h>
#include <vtkPVDataInformation.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMTrace.h>

#include <QtDebug>

#include <map>
#include <memory>
#include <utility>

namespace rho {
namespace {

vtkSMProxy *Before(vtkSMProxy *filter) {
  return filter->GetProperty("Input") ? vtkSMPropertyHelper(filter, "Input").GetAsProxy() : nullptr;
}

// The choice of the reader at the start of the pipeline, or -1.
int ChosenUnits(vtkSMProxy *filter) {
  if (Before(filter))
    return ChosenUnits(Before(filter));
  return filter->GetProperty("Units") ? vtkSMPropertyHelper(filter, "Units").GetAsInt() : -1;
}

// A filter at its last update.
struct Lengths {
  std::string Unit;
  double BoxSide = 0, Diagonal = 0; // of the input
  vtkTypeInt64 Count = 0;
  int Choice = -1;
  std::map<std::string, std::vector<double>> Settings; // those that are not at their defaults
};

Lengths LengthsOf(vtkSMProxy *filter) {
  vtkPVDataInformation *input = InputOf(filter);
  if (!input)
    return {};
  const std::vector<double> box = FieldNumbers(input, "DeclaredBox");
  const double *bounds = input->GetBounds();
  Lengths lengths = {FieldText(input, "UnitOfPoints"), box.size() == 6 ? box[1] - box[0] : 0,
                     bounds[1] - bounds[0] + bounds[3] - bounds[2] + bounds[5] - bounds[4],
                     input->GetNumberOfPoints(), ChosenUnits(filter)};
  for (const char *name : {"Bounds", "ProjectionCenter", "PeriodicBox", "Bandwidth", "Radius",
                           "SearchCenter", "SearchEdges"})
    if (vtkSMProperty *property = filter->GetProperty(name);
        property && !property->IsValueDefault())
      lengths.Settings[name] = vtkSMPropertyHelper(property).GetDoubleArray();
  return lengths;
}

// 0 if there is no box, and the particles are others.
double FactorBetween(const Lengths &before, const Lengths &now) {
  return before.BoxSide > 0                                 ? now.BoxSide / before.BoxSide
         : before.Count == now.Count && before.Diagonal > 0 ? now.Diagonal / before.Diagonal
                                                            : 0;
}

void Convert(pqPipelineSource *filter, const Lengths &before, const Lengths &now) {
  vtkSMProxy *proxy = filter->getProxy();
  const double factor = FactorBetween(before, now);
  SM_SCOPED_TRACE(PropertiesModified).arg("proxy", proxy);
  for (auto [name, numbers] : now.Settings) {
    if (!before.Settings.count(name) || before.Settings.at(name) != numbers)
      continue;
    if (!(factor > 0)) {
      qWarning("The unit of length has changed, but %s is still in the old one.", name.c_str());
      continue;
    }
    for (double &number : numbers)
      number *= factor;
    Apply(proxy, name.c_str(), numbers);
  }
  proxy->UpdateVTKObjects();
  filter->renderAllViews();
}

} // namespace

void KeepLengths(pqPipelineSource *filter) {
  const auto last = std::make_shared<Lengths>();
  const auto follow = [=] {
    const Lengths now = LengthsOf(filter->getProxy());
    if (now.Unit.empty())
      return;
    const Lengths before = std::exchange(*last, now);
    if (before.Unit.empty() || before.Unit == now.Unit)
      return;
    BEGIN_UNDO_EXCLUDE();
    Convert(filter, before, now);
    END_UNDO_EXCLUDE();
    *last = LengthsOf(filter->getProxy());
  };
  QObject::connect(filter, qOverload<pqPipelineSource *>(&pqPipelineSource::dataUpdated), filter,
                   follow, Qt::QueuedConnection);
  // After Apply, there is time to convert them before the filter runs.
  QObject::connect(pqApplicationCore::instance()->getServerManagerModel(),
                   &pqServerManagerModel::modifiedStateChanged, filter,
                   [=](pqServerManagerModelItem *item) {
                     auto *changed = qobject_cast<pqProxy *>(item);
                     auto *input = vtkSMSourceProxy::SafeDownCast(Before(filter->getProxy()));
                     if (!changed || changed->modifiedState() != pqProxy::UNMODIFIED || !input ||
                         last->Unit.empty() || last->Choice == ChosenUnits(input))
                       return;
                     input->UpdatePipeline(filter->getServer()->getTimeKeeper()->getTime());
                     follow();
                   });
}

} // namespace rho
