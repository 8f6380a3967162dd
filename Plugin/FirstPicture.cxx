#include "FirstPicture.h"

#include "Look.h"
#include "NewPanel.h"
#include "vtkRhoSnapshotReader.h"

#include <pqActiveObjects.h>
#include <pqApplicationCore.h>
#include <pqCoreUtilities.h>
#include <pqDataRepresentation.h>
#include <pqLinksModel.h>
#include <pqObjectBuilder.h>
#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>
#include <pqServerManagerModel.h>
#include <pqUndoStack.h>
#include <vtkSMParaViewPipelineControllerWithRendering.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMViewLayoutProxy.h>
#include <vtkSMViewProxy.h>

#include <QDockWidget>
#include <QMainWindow>
#include <QScrollArea>
#include <QScrollBar>
#include <QTimer>

#include <memory>

namespace {

using Controller = vtkSMParaViewPipelineControllerWithRendering;

// Of a view's width, which a density keeps beside the chart of its bandwidth.
constexpr double DENSITY_SHARE = 0.72;

// Widgets take their sizes only after some rounds of events, and the camera depends on that.
constexpr int RESIZING_MILLISECONDS = 100;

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

// Two volumes in one place hide each other, and so do two images of an ensemble.
void HideOtherFields(pqDataRepresentation *shown) {
  const auto isField = [](pqDataRepresentation *one) {
    return (one->getInput()->getProxy()->GetProperty("MembersFrom") &&
            one->getOutputPortFromInput()->getPortNumber() == 0) ||
           (one->getProxy()->GetProperty("Representation") &&
            QString(vtkSMPropertyHelper(one->getProxy(), "Representation").GetAsString()) ==
                "Log Volume");
  };
  for (pqRepresentation *other : shown->getView()->getRepresentations())
    if (auto *data = qobject_cast<pqDataRepresentation *>(other);
        data && data != shown && isField(shown) && isField(data))
      vtkNew<Controller>()->Hide(data->getInput()->getSourceProxy(),
                                 data->getOutputPortFromInput()->getPortNumber(),
                                 shown->getView()->getViewProxy());
}

// As in eFESTA, a cluster's surfaces have a view of their own, which turns with that of its
// density.
void ShowSurfaces(pqPipelineSource *clusters, pqView *densityView) {
  vtkSMViewLayoutProxy *layout = vtkSMViewLayoutProxy::FindLayout(densityView->getViewProxy());
  if (!layout)
    return;
  pqApplicationCore *core = pqApplicationCore::instance();
  const int place = layout->Split(layout->GetViewLocation(densityView->getViewProxy()),
                                  vtkSMViewLayoutProxy::VERTICAL, 0.5);
  pqView *view =
      core->getObjectBuilder()->createView(pqRenderView::renderViewType(), clusters->getServer());
  layout->AssignView(place + 1, view->getViewProxy());
  vtkSMProxy *shown =
      vtkNew<Controller>()->Show(clusters->getSourceProxy(), 1, view->getViewProxy());
  view->getViewProxy()->Update();
  rho::Look(shown, view->getProxy()).Update();
  core->getLinksModel()->addCameraLink(view->getSMName() + " and " + densityView->getSMName(),
                                       densityView->getProxy(), view->getProxy());
}

void ArrangeViews(pqPipelineSource *source, pqView *view) {
  if (NameOf(source) == "EnsembleClusters")
    ShowSurfaces(source, view);
  vtkSMViewLayoutProxy *layout = vtkSMViewLayoutProxy::FindLayout(view->getViewProxy());
  for (pqView *chart : NameOf(source) == "SurfaceDensity" ? source->getOutputPort(1)->getViews()
                                                          : QList<pqView *>()) {
    const int place = layout ? layout->GetViewLocation(view->getViewProxy()) : -1;
    if (place > 0 && layout->GetViewLocation(chart->getViewProxy()) == place + 1)
      layout->SetSplitFraction(vtkSMViewLayoutProxy::GetParent(place), DENSITY_SHARE);
  }
  pqActiveObjects::instance().setActiveView(view);
}

} // namespace

void FirstPicture::Start() {
  vtkRhoSnapshotReader::OfferForEveryExtension();
  pqApplicationCore *core = pqApplicationCore::instance();
  connect(core->getServerManagerModel(), &pqServerManagerModel::sourceAdded, this,
          [this](pqPipelineSource *source) {
            if (IsRho(source))
              connect(source, &pqPipelineSource::representationAdded, this, &FirstPicture::Watch);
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
            QTimer::singleShot(RESIZING_MILLISECONDS, filter, WidenPanel);
          });
}

void FirstPicture::Stop() {
  disconnect(pqApplicationCore::instance()->getServerManagerModel(), nullptr, this, nullptr);
  disconnect(pqApplicationCore::instance()->getObjectBuilder(), nullptr, this, nullptr);
}

void FirstPicture::Watch(pqPipelineSource *source, pqDataRepresentation *shown) {
  // Only the first Apply: scripts and states say for themselves how things look.
  if (source->modifiedState() != pqProxy::UNINITIALIZED)
    return;
  QTimer::singleShot(0, shown, [=] {
    if (!shown->getView())
      return;
    const auto look = std::make_shared<rho::Look>(shown->getProxy(), shown->getView()->getProxy());
    const auto follow = [=] {
      BEGIN_UNDO_EXCLUDE();
      look->Update();
      END_UNDO_EXCLUDE();
      shown->renderViewEventually();
    };
    const auto start = [=] {
      follow();
      BEGIN_UNDO_EXCLUDE();
      HideOtherFields(shown);
      END_UNDO_EXCLUDE();
      connect(source, qOverload<pqPipelineSource *>(&pqPipelineSource::dataUpdated), shown, follow,
              Qt::QueuedConnection);
      // Apply renders next, and a Slice or a Volume may no longer suit the grid.
      connect(source, &pqProxy::modifiedStateChanged, shown, [=] {
        if (source->modifiedState() != pqProxy::UNMODIFIED || !shown->isVisible() ||
            !source->getProxy()->GetProperty("Projection"))
          return;
        source->updatePipeline();
        follow();
      });
    };
    if (source->getProxy()->GetProperty("MembersFrom") &&
        shown->getOutputPortFromInput()->getPortNumber() == 0) {
      BEGIN_UNDO_SET(tr("Arrange Views"));
      ArrangeViews(source, shown->getView());
      END_UNDO_SET();
    }
    QTimer::singleShot(RESIZING_MILLISECONDS, shown, [=] {
      WidenPanel();
      QTimer::singleShot(RESIZING_MILLISECONDS, shown, start);
    });
  });
}
