#include "FirstPicture.h"

#include "ColorScale.h"
#include "EnsembleViews.h"
#include "KeptLengths.h"
#include "KeptLook.h"
#include "NewPanel.h"
#include "PanelData.h"
#include "vtkRhoSnapshotReader.h"

#include <pqActiveObjects.h>
#include <pqApplicationCore.h>
#include <pqCoreUtilities.h>
#include <pqDataRepresentation.h>
#include <pqObjectBuilder.h>
#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>
#include <pqServerManagerModel.h>
#include <pqUndoStack.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>

#include <QDockWidget>
#include <QMainWindow>
#include <QScrollArea>
#include <QScrollBar>
#include <QTimer>

#include <map>

namespace {

bool IsRho(pqPipelineSource *source) {
  return QString(source->getProxy()->GetVTKClassName()).startsWith("vtkRho");
}

QString NameOf(pqPipelineSource *source) {
  return source->getProxy()->GetXMLName();
}

// ParaView's dock starts narrower than its own panel, and would cut off the buttons and the tree.
void WidenPanel() {
  auto *window = qobject_cast<QMainWindow *>(pqCoreUtilities::mainWidget());
  auto *dock = window ? window->findChild<QDockWidget *>("propertiesDock") : nullptr;
  auto *area = dock ? dock->findChild<QScrollArea *>("scrollArea") : nullptr;
  if (!area || area->horizontalScrollBar()->maximum() == 0 || dock->width() >= window->width() / 3)
    return;
  // A tabbed dock takes no size, but has that of its column.
  QList<QDockWidget *> column;
  for (QDockWidget *other : window->findChildren<QDockWidget *>())
    if (other->isVisible() && window->dockWidgetArea(other) == window->dockWidgetArea(dock))
      column.append(other);
  const int width =
      std::min(dock->width() + area->horizontalScrollBar()->maximum(), window->width() / 3);
  for (QDockWidget *each : column)
    window->resizeDocks({each}, {width}, Qt::Horizontal);
}

// The panel lists only the file's names, and at its next Apply would drop a script's "gas".
void NameTypesAsTheFileDoes(pqPipelineSource *reader) {
  vtkSMProxy *proxy = reader->getProxy();
  const auto pairsOf = [=](const char *property) {
    const vtkSMPropertyHelper texts(proxy, property);
    std::map<std::string, std::string> pairs;
    for (unsigned i = 0; i + 1 < texts.GetNumberOfElements(); i += 2)
      pairs[texts.GetAsString(i)] = texts.GetAsString(i + 1);
    return pairs;
  };
  std::vector<std::string> texts;
  for (const auto &[name, status] : pairsOf("ParticleTypes"))
    if (status != "0" && pairsOf("ParticleTypesInfo").count(name) == 0)
      texts.insert(texts.end(), {name, "0"});
  if (texts.empty())
    return;
  proxy->UpdatePropertyInformation();
  for (const auto &[name, status] : pairsOf("ParticleTypesInfo"))
    texts.insert(texts.end(), {name, status});
  rho::SetTexts(proxy, "ParticleTypes", texts);
  proxy->UpdateVTKObjects();
}

// A chart would take a new filter's image for a table, and show nothing.
void LeaveChart(pqPipelineSource *source) {
  pqActiveObjects &active = pqActiveObjects::instance();
  const auto views =
      pqApplicationCore::instance()->getServerManagerModel()->findItems<pqRenderView *>(
          source->getServer());
  if (NameOf(source) != "PowerSpectrum" && !qobject_cast<pqRenderView *>(active.activeView()) &&
      !views.empty())
    active.setActiveView(views.first());
}

} // namespace

void FirstPicture::Start() {
  vtkRhoSnapshotReader::OfferForEveryExtension();
  pqApplicationCore *core = pqApplicationCore::instance();
  connect(core->getServerManagerModel(), &pqServerManagerModel::sourceAdded, this,
          [this](pqPipelineSource *source) {
            if (IsRho(source))
              connect(source, &pqPipelineSource::representationAdded, this, &FirstPicture::Watch);
            if (IsRho(source) && source->getProxy()->GetProperty("MassArray"))
              rho::KeepLengths(source);
            if (IsRho(source) && NameOf(source) == "SnapshotReader")
              connect(
                  source, qOverload<pqPipelineSource *>(&pqPipelineSource::dataUpdated), source,
                  [=] { NameTypesAsTheFileDoes(source); }, Qt::QueuedConnection);
          });
  for (const auto created : {&pqObjectBuilder::sourceCreated, &pqObjectBuilder::filterCreated})
    connect(core->getObjectBuilder(), created, this, [](pqPipelineSource *source) {
      if (!IsRho(source))
        return;
      // A panel hides the properties that have no effect.
      rho::Apply(source->getProxy(), "WarnOfUnusedOptions", {0});
      rho::Apply(source->getProxy(), "PreviewLimit", {vtkRhoSnapshotReader::USUAL_PREVIEW_LIMIT});
    });
  connect(core->getObjectBuilder(), &pqObjectBuilder::filterCreated, this,
          [](pqPipelineSource *filter) {
            if (!IsRho(filter))
              return;
            new NewPanel(filter);
            LeaveChart(filter);
            QTimer::singleShot(rho::RESIZING_MILLISECONDS, filter, WidenPanel);
          });
}

void FirstPicture::Stop() {
  disconnect(pqApplicationCore::instance()->getServerManagerModel(), nullptr, this, nullptr);
  disconnect(pqApplicationCore::instance()->getObjectBuilder(), nullptr, this, nullptr);
}

void FirstPicture::Watch(pqPipelineSource *source, pqDataRepresentation *shown) {
  // Scripts and states say for themselves how things look. But a legend states facts, such as a
  // unit, which must stay true, and a tree's nodes each need their own scale.
  vtkSMProxy *proxy = source->getProxy();
  if (pqApplicationCore::instance()->isLoadingState() &&
      (proxy->GetProperty("Isovalue") || proxy->GetProperty("SelectedNode") ||
       proxy->GetProperty("AveragedArrays"))) {
    rho::KeepLook(shown, true);
    return;
  }
  if (source->modifiedState() != pqProxy::UNINITIALIZED)
    return;
  QTimer::singleShot(0, shown, [=] {
    if (!shown->getView())
      return;
    if (source->getProxy()->GetProperty("BandwidthSelection") &&
        shown->getOutputPortFromInput()->getPortNumber() == 0) {
      BEGIN_UNDO_SET(tr("Arrange Views"));
      rho::ArrangeViews(source, shown->getView());
      END_UNDO_SET();
    }
    if (source->getProxy()->GetProperty("NeighborSelection"))
      rho::ChartScoresOnceThere(shown);
    QTimer::singleShot(rho::RESIZING_MILLISECONDS, shown, [=] {
      WidenPanel();
      rho::KeepLook(shown);
    });
  });
}
