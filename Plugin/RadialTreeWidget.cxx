#include "RadialTreeWidget.h"

#include "EnsembleViews.h"
#include "RadialTreeView.h"

#include <pqApplicationCore.h>
#include <pqPipelineSource.h>
#include <pqServerManagerModel.h>
#include <pqUndoStack.h>
#include <vtkSMCoreUtilities.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>
#include <vtkSMTrace.h>

#include <QFileInfo>
#include <QPushButton>
#include <QSpinBox>
#include <QVBoxLayout>

#include <climits>

namespace {

// The pointer passes over other nodes on its way.
constexpr int HOVER_MILLISECONDS = 30;

QStringList TextsOf(vtkSMProperty *property) {
  QStringList texts;
  const vtkSMPropertyHelper values(property);
  for (unsigned i = 0; i < values.GetNumberOfElements(); i++)
    texts << QString::fromUtf8(values.GetAsString(i));
  return texts;
}

// Time steps go by the names of their files, which only the client can see.
QStringList NamesOfMembers(vtkSMProxy *clusters) {
  clusters->UpdatePropertyInformation(clusters->GetProperty("MemberNames"));
  QStringList names = TextsOf(clusters->GetProperty("MemberNames"));
  vtkSMProxy *reader = clusters;
  while (reader && reader->GetProperty("Input"))
    reader = vtkSMPropertyHelper(reader, "Input").GetAsProxy();
  const char *property = reader ? vtkSMCoreUtilities::GetFileNameProperty(reader) : nullptr;
  const QStringList files = property ? TextsOf(reader->GetProperty(property)) : QStringList();
  if (files.size() == names.size() &&
      QString(vtkSMPropertyHelper(clusters, "MembersFrom").GetAsString()) == "Time Steps")
    for (int i = 0; i < names.size(); i++)
      names[i] = QFileInfo(files[i]).completeBaseName();
  return names;
}

} // namespace

RadialTreeWidget::RadialTreeWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent)
    : pqPropertyWidget(proxy, parent), View(new RadialTreeView(this)), Number(new QSpinBox(this)) {
  this->setShowLabel(false);
  this->View->setObjectName("RadialTree");
  this->Number->setObjectName("Node");
  this->Number->setRange(-1, INT_MAX);
  this->Number->setPrefix(tr("Selected node: "));
  this->Number->setSpecialValueText(tr("Selected node: the root"));
  auto *layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(this->View, 0, Qt::AlignHCenter);
  auto *row = new QHBoxLayout;
  auto *beside = new QPushButton(tr("Show Beside"), this);
  beside->setObjectName("ShowBeside");
  beside->setToolTip(tr("Keep the selected node in views of its own, to compare others with it"));
  row->addWidget(this->Number, 1);
  row->addWidget(beside);
  layout->addLayout(row);
  this->addPropertyLink(this->Number, "value", SIGNAL(valueChanged(int)), property);
  connect(this->View, &RadialTreeView::Clicked, this, &RadialTreeWidget::Select);
  this->Pause.setSingleShot(true);
  this->Pause.setInterval(HOVER_MILLISECONDS);
  connect(this->View, &RadialTreeView::HoverChanged, &this->Pause, qOverload<>(&QTimer::start));
  connect(&this->Pause, &QTimer::timeout, this, &RadialTreeWidget::Preview);
  if (auto *source =
          pqApplicationCore::instance()->getServerManagerModel()->findItem<pqPipelineSource *>(
              proxy)) {
    connect(source, qOverload<pqPipelineSource *>(&pqPipelineSource::dataUpdated), this,
            &RadialTreeWidget::Refresh, Qt::QueuedConnection);
    connect(beside, &QPushButton::clicked, source, [=] {
      BEGIN_UNDO_SET(tr("Show Beside"));
      if (source->modifiedState() != pqProxy::UNINITIALIZED)
        rho::ShowBeside(source);
      END_UNDO_SET();
    });
  }
  this->Refresh();
}

void RadialTreeWidget::Preview() {
  const int hovered = this->View->HoveredNode(),
            node = hovered == vtkSMPropertyHelper(this->proxy(), "SelectedNode").GetAsInt()
                       ? RadialTreeView::NO_NODE
                       : hovered;
  vtkSMPropertyHelper shown(this->proxy(), "HoveredNode");
  if (shown.GetAsInt() == node)
    return;
  BEGIN_UNDO_EXCLUDE();
  shown.Set(node);
  this->proxy()->UpdateVTKObjects();
  END_UNDO_EXCLUDE();
  pqApplicationCore::instance()->render();
}

void RadialTreeWidget::Refresh() {
  this->proxy()->UpdatePropertyInformation(this->proxy()->GetProperty("Tree"));
  this->View->Show(vtkSMPropertyHelper(this->proxy(), "Tree").GetDoubleArray(),
                   NamesOfMembers(this->proxy()),
                   vtkSMPropertyHelper(this->proxy(), "SelectedNode").GetAsInt());
}

void RadialTreeWidget::Select(int node) {
  BEGIN_UNDO_SET(tr("Select Node"));
  {
    SM_SCOPED_TRACE(PropertiesModified).arg("proxy", this->proxy());
    vtkSMPropertyHelper(this->proxy(), "SelectedNode").Set(node);
    vtkSMPropertyHelper(this->proxy(), "HoveredNode").Set(RadialTreeView::NO_NODE);
    this->proxy()->UpdateVTKObjects();
  }
  END_UNDO_SET();
  this->Refresh();
  pqApplicationCore::instance()->render();
}
