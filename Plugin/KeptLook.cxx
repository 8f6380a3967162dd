#include "KeptLook.h"

#include "Look.h"

#include <pqDataRepresentation.h>
#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqUndoStack.h>
#include <pqView.h>
#include <vtkSMParaViewPipelineControllerWithRendering.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>

#include <QTimer>

#include <memory>

namespace rho {
namespace {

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
      vtkNew<vtkSMParaViewPipelineControllerWithRendering>()->Hide(
          data->getInput()->getSourceProxy(), data->getOutputPortFromInput()->getPortNumber(),
          shown->getView()->getViewProxy());
}

void StartLook(pqDataRepresentation *shown, bool isResumed) {
  pqPipelineSource *source = shown->getInput();
  if (!source || !shown->getView())
    return;
  const auto look =
      std::make_shared<Look>(shown->getProxy(), shown->getView()->getProxy(), isResumed);
  const auto follow = [=] {
    BEGIN_UNDO_EXCLUDE();
    look->Update();
    END_UNDO_EXCLUDE();
    shown->renderViewEventually();
  };
  follow();
  if (!isResumed) {
    BEGIN_UNDO_EXCLUDE();
    HideOtherFields(shown);
    END_UNDO_EXCLUDE();
    shown->getView()->forceRender(); // Of linked views, the first to render gives all its camera.
  }
  QObject::connect(source, qOverload<pqPipelineSource *>(&pqPipelineSource::dataUpdated), shown,
                   follow, Qt::QueuedConnection);
  if (source->getProxy()->GetProperty("AveragedArrays") ||
      source->getProxy()->GetProperty("CriticalDensity"))
    QObject::connect(shown, &pqDataRepresentation::colorArrayNameModified, shown, follow,
                     Qt::QueuedConnection);
  // Apply renders next, and a Slice or a Volume may no longer suit the grid, or its array.
  QObject::connect(source, &pqProxy::modifiedStateChanged, shown, [=] {
    if (source->modifiedState() != pqProxy::UNMODIFIED || !shown->isVisible() ||
        !(source->getProxy()->GetProperty("Projection") ||
          source->getProxy()->GetProperty("Measure")))
      return;
    source->updatePipeline();
    follow();
  });
}

} // namespace

void KeepLook(pqDataRepresentation *shown, bool isResumed) {
  QTimer::singleShot(RESIZING_MILLISECONDS, shown, [=] { StartLook(shown, isResumed); });
}

} // namespace rho
