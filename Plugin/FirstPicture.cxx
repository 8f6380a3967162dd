#include "FirstPicture.h"

#include "Looks.h"
#include "vtkRhoSnapshotReader.h"

#include <pqApplicationCore.h>
#include <pqDataRepresentation.h>
#include <pqPipelineSource.h>
#include <pqServerManagerModel.h>
#include <pqUndoStack.h>
#include <vtkSMProxy.h>

#include <QTimer>

#include <memory>

void FirstPicture::Start() {
  vtkRhoSnapshotReader::OfferForEveryExtension();
  connect(pqApplicationCore::instance()->getServerManagerModel(),
          &pqServerManagerModel::sourceAdded, this, [this](pqPipelineSource *source) {
            if (QString(source->getProxy()->GetVTKClassName()).startsWith("vtkRho"))
              connect(source, &pqPipelineSource::representationAdded, this, &FirstPicture::Watch);
          });
}

void FirstPicture::Stop() {
  disconnect(pqApplicationCore::instance()->getServerManagerModel(), nullptr, this, nullptr);
}

void FirstPicture::Watch(pqPipelineSource *source, pqDataRepresentation *shown) {
  // Only the first Apply: scripts and states say for themselves how things look.
  if (source->modifiedState() != pqProxy::UNINITIALIZED)
    return;
  const auto look = std::make_shared<rho::Look>(source, shown);
  const auto follow = [shown, look] {
    BEGIN_UNDO_EXCLUDE();
    if (look->Update())
      shown->renderViewEventually();
    END_UNDO_EXCLUDE();
  };
  QTimer::singleShot(0, shown, follow);
  connect(source, qOverload<pqPipelineSource *>(&pqPipelineSource::dataUpdated), shown, follow,
          Qt::QueuedConnection);
}
