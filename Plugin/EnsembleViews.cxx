#include "EnsembleViews.h"

#include "KeptLook.h"

#include <pqActiveObjects.h>
#include <pqApplicationCore.h>
#include <pqDataRepresentation.h>
#include <pqLinksModel.h>
#include <pqObjectBuilder.h>
#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>
#include <pqServerManagerModel.h>
#include <pqUndoStack.h>
#include <vtkDataObject.h>
#include <vtkPVDataInformation.h>
#include <vtkSMParaViewPipelineControllerWithRendering.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMViewLayoutProxy.h>
#include <vtkSMViewProxy.h>

#include <algorithm>
#include <memory>

namespace rho {
namespace {

// Of a view's width, which a density keeps beside the chart of its bandwidth.
constexpr double DENSITY_SHARE = 0.72;
// About what a chart's axes and legend take, each way.
constexpr double MARGIN_PIXELS = 130;

// The one that leaves the density larger. A volume counts as square.
vtkSMViewLayoutProxy::Direction BestSplit(pqPipelineSource *source, pqView *view) {
  const double *box = source->getSourceProxy()->GetDataInformation(0)->GetBounds();
  const double aspect = box[4] == box[5] ? (box[1] - box[0]) / (box[3] - box[2]) : 1;
  const auto heightIn = [=](const QSize &size) {
    return std::min((size.width() - MARGIN_PIXELS) / aspect, size.height() - MARGIN_PIXELS);
  };
  const QSize size = view->getSize();
  return heightIn({size.width() / 2, size.height()}) > heightIn({size.width(), size.height() / 2})
             ? vtkSMViewLayoutProxy::HORIZONTAL
             : vtkSMViewLayoutProxy::VERTICAL;
}

// Splits a view, which keeps its `share`, and shows the port in the rest. A render view there turns
// with it.
void ShowInNewView(pqPipelineSource *source, int port, pqView *beside, const QString &type,
                   vtkSMViewLayoutProxy::Direction direction, double share = 0.5) {
  vtkSMViewLayoutProxy *layout = vtkSMViewLayoutProxy::FindLayout(beside->getViewProxy());
  if (!layout)
    return;
  pqApplicationCore *core = pqApplicationCore::instance();
  const int place =
      layout->Split(layout->GetViewLocation(beside->getViewProxy()), direction, share);
  pqView *view = core->getObjectBuilder()->createView(type, source->getServer());
  layout->AssignView(place + 1, view->getViewProxy());
  vtkSMProxy *proxy = vtkNew<vtkSMParaViewPipelineControllerWithRendering>()->Show(
      source->getSourceProxy(), port, view->getViewProxy());
  view->getViewProxy()->Update();
  if (type == pqRenderView::renderViewType())
    core->getLinksModel()->addCameraLink(view->getSMName() + " and " + beside->getSMName(),
                                         beside->getProxy(), view->getProxy());
  if (auto *shown = core->getServerManagerModel()->findItem<pqDataRepresentation *>(proxy))
    KeepLook(shown);
}

} // namespace

void ArrangeViews(pqPipelineSource *source, pqView *view) {
  const bool isTree = source->getProxy()->GetProperty("SelectedNode");
  if (isTree) // As in eFESTA, a cluster's surfaces have a view of their own.
    ShowInNewView(source, 1, view, pqRenderView::renderViewType(), BestSplit(source, view));
  vtkSMViewLayoutProxy *layout = vtkSMViewLayoutProxy::FindLayout(view->getViewProxy());
  for (pqView *chart : isTree ? QList<pqView *>() : source->getOutputPort(1)->getViews()) {
    const int place = layout ? layout->GetViewLocation(view->getViewProxy()) : -1;
    if (place > 0 && layout->GetViewLocation(chart->getViewProxy()) == place + 1)
      layout->SetSplitFraction(vtkSMViewLayoutProxy::GetParent(place), DENSITY_SHARE);
  }
  pqActiveObjects::instance().setActiveView(view);
}

void ChartScoresOnceThere(pqDataRepresentation *density) {
  pqPipelineSource *source = density->getInput();
  const auto connection = std::make_shared<QMetaObject::Connection>();
  const auto check = [=] {
    pqView *view = density->getView();
    if (!view ||
        !source->getSourceProxy()->GetDataInformation(0)->GetArrayInformation(
            "Score", vtkDataObject::FIELD) ||
        !QObject::disconnect(*connection))
      return;
    BEGIN_UNDO_SET(QObject::tr("Arrange Views"));
    ShowInNewView(source, 0, view, "XYChartView", vtkSMViewLayoutProxy::HORIZONTAL, DENSITY_SHARE);
    pqActiveObjects::instance().setActiveView(view);
    END_UNDO_SET();
  };
  *connection =
      QObject::connect(source, qOverload<pqPipelineSource *>(&pqPipelineSource::dataUpdated),
                       density, check, Qt::QueuedConnection);
  check();
}

void ShowBeside(pqPipelineSource *clusters) {
  vtkSMProxy *original = clusters->getProxy();
  const auto copy = vtk::TakeSmartPointer(original->GetSessionProxyManager()->NewProxy(
      original->GetXMLGroup(), original->GetXMLName()));
  vtkNew<vtkSMParaViewPipelineControllerWithRendering> controller;
  controller->PreInitializeProxy(copy);
  copy->GetProperty("Input")->Copy(original->GetProperty("Input"));
  controller->PostInitializeProxy(copy);
  copy->Copy(original, "vtkSMProxyProperty");
  copy->UpdateVTKObjects();
  pqView *active = pqActiveObjects::instance().activeView();
  const int node = vtkSMPropertyHelper(original, "SelectedNode").GetAsInt();
  controller->RegisterPipelineProxy(
      copy, qUtf8Printable(clusters->getSMName() +
                           (node < 0 ? " root" : " node " + QString::number(node))));
  auto *made =
      pqApplicationCore::instance()->getServerManagerModel()->findItem<pqPipelineSource *>(copy);
  made->setModifiedState(pqProxy::UNMODIFIED);
  for (const int port : {0, 1})
    for (pqView *view : clusters->getOutputPort(port)->getViews())
      if (qobject_cast<pqRenderView *>(view) &&
          clusters->getRepresentation(port, view)->isVisible())
        ShowInNewView(made, port, view, pqRenderView::renderViewType(), BestSplit(clusters, view));
  for (pqView *view : made->getViews())
    view->rename(node < 0 ? "All members" : "Node " + QString::number(node));
  pqActiveObjects::instance().setActiveView(active);
  pqActiveObjects::instance().setActiveSource(clusters);
}

} // namespace rho
