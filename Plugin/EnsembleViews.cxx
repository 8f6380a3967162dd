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
#include <vtkPVDataInformation.h>
#include <vtkSMParaViewPipelineControllerWithRendering.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMViewLayoutProxy.h>
#include <vtkSMViewProxy.h>

#include <algorithm>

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

// Splits a view, and shows the port in the new half, which turns with it.
void ShowLinked(pqPipelineSource *source, int port, pqView *beside,
                vtkSMViewLayoutProxy::Direction direction) {
  vtkSMViewLayoutProxy *layout = vtkSMViewLayoutProxy::FindLayout(beside->getViewProxy());
  if (!layout)
    return;
  pqApplicationCore *core = pqApplicationCore::instance();
  const int place = layout->Split(layout->GetViewLocation(beside->getViewProxy()), direction, 0.5);
  pqView *view =
      core->getObjectBuilder()->createView(pqRenderView::renderViewType(), source->getServer());
  layout->AssignView(place + 1, view->getViewProxy());
  vtkSMProxy *proxy = vtkNew<vtkSMParaViewPipelineControllerWithRendering>()->Show(
      source->getSourceProxy(), port, view->getViewProxy());
  view->getViewProxy()->Update();
  core->getLinksModel()->addCameraLink(view->getSMName() + " and " + beside->getSMName(),
                                       beside->getProxy(), view->getProxy());
  if (auto *shown = core->getServerManagerModel()->findItem<pqDataRepresentation *>(proxy))
    KeepLook(shown);
}

} // namespace

void ArrangeViews(pqPipelineSource *source, pqView *view) {
  const bool isTree = source->getProxy()->GetProperty("SelectedNode");
  if (isTree) // As in eFESTA, a cluster's surfaces have a view of their own.
    ShowLinked(source, 1, view, BestSplit(source, view));
  vtkSMViewLayoutProxy *layout = vtkSMViewLayoutProxy::FindLayout(view->getViewProxy());
  for (pqView *chart : isTree ? QList<pqView *>() : source->getOutputPort(1)->getViews()) {
    const int place = layout ? layout->GetViewLocation(view->getViewProxy()) : -1;
    if (place > 0 && layout->GetViewLocation(chart->getViewProxy()) == place + 1)
      layout->SetSplitFraction(vtkSMViewLayoutProxy::GetParent(place), DENSITY_SHARE);
  }
  pqActiveObjects::instance().setActiveView(view);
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
        ShowLinked(made, port, view, BestSplit(clusters, view));
  for (pqView *view : made->getViews())
    view->rename(node < 0 ? "All members" : "Node " + QString::number(node));
  pqActiveObjects::instance().setActiveView(active);
  pqActiveObjects::instance().setActiveSource(clusters);
}

} // namespace rho
