#include "RadialTreeView.h"

#include "TreeMessage.h"

#include <QMouseEvent>
#include <QPainter>
#include <QtMath>

#include <algorithm>
#include <cmath>

namespace {
constexpr int HEIGHT = 240, CAPTION_HEIGHT = 20;
constexpr double REACH = 10; // in pixels, of a node under the pointer
const QColor SELECTED(46, 160, 88), HOVERED(240, 140, 30);
} // namespace

RadialTreeView::RadialTreeView(QWidget *parent) : QWidget(parent) {
  this->setMouseTracking(true);
  this->setFixedSize(HEIGHT - CAPTION_HEIGHT, HEIGHT);
}

void RadialTreeView::Show(const std::vector<double> &message, int selectedNode) {
  this->Branches.clear();
  this->LeafRows.clear();
  this->Selected = selectedNode < 0 ? 0 : -1;
  const size_t members = message.empty() ? 0 : static_cast<size_t>(message[0]);
  for (size_t i = 1; i <= members && i < message.size(); i++)
    this->LeafRows.push_back(static_cast<int>(message[i]));
  for (size_t at = members + 1; at + rho::TREE_COLUMNS <= message.size(); at += rho::TREE_COLUMNS) {
    const double *row = &message[at];
    Branch branch = {static_cast<int>(row[rho::NODE]),
                     static_cast<int>(row[rho::SIZE]),
                     static_cast<int>(row[rho::PARENT_ROW]),
                     {}};
    for (int i = rho::PATH; i < rho::TREE_COLUMNS; i += 2)
      branch.Path << QPointF(row[i], row[i + 1]);
    if (branch.Node == selectedNode)
      this->Selected = static_cast<int>(this->Branches.size());
    this->Branches.push_back(branch);
  }
  if (this->Hovered >= static_cast<int>(this->Branches.size()))
    this->Hovered = -1;
  this->update();
}

QTransform RadialTreeView::ToPixels() const {
  const double radius = 0.5 * this->width() - 2;
  return {radius, 0, 0, -radius, 0.5 * this->width(), 0.5 * this->width()};
}

int RadialTreeView::RowAt(const QPoint &pixel) const {
  int nearest = -1;
  double least = REACH;
  for (size_t row = 0; row < this->Branches.size(); row++) {
    const double distance =
        QLineF(this->ToPixels().map(this->Branches[row].Path.last()), pixel).length();
    nearest = distance < least ? static_cast<int>(row) : nearest;
    least = std::min(least, distance);
  }
  return nearest;
}

bool RadialTreeView::IsUnder(int row, int top) const {
  while (row > top)
    row = this->Branches[row].Parent;
  return row == top && top >= 0;
}

QColor RadialTreeView::ColourOf(int row) const {
  return this->IsUnder(row, this->Hovered) ? HOVERED
         : this->IsUnder(row, this->Selected)
             ? SELECTED
             : this->palette().color(QPalette::Disabled, QPalette::WindowText);
}

QString RadialTreeView::Caption() const {
  const int row = this->Hovered >= 0 ? this->Hovered : this->Selected;
  if (this->Branches.empty() || row < 0)
    return this->Branches.empty() ? tr("Apply to see the tree.") : QString();
  const Branch &branch = this->Branches[row];
  const auto members = static_cast<int>(this->LeafRows.size());
  return tr("Node %1: %2 of %3 members (%4%)")
      .arg(branch.Node)
      .arg(branch.Size)
      .arg(members)
      .arg(100.0 * branch.Size / members, 0, 'g', 3);
}

// Members run clockwise from the top, and those that are marked stand out.
void RadialTreeView::PaintRing(QPainter &painter) const {
  const double span = 360.0 * 16 / static_cast<double>(this->LeafRows.size());
  for (size_t member = 0; member < this->LeafRows.size(); member++) {
    const int row = this->LeafRows[member];
    const double width = (this->IsUnder(row, this->Hovered >= 0 ? this->Hovered : this->Selected)
                              ? 1
                              : RHO_RING_OUTSIDE) -
                         RHO_RING_INSIDE;
    const double radius = RHO_RING_INSIDE + width / 2;
    painter.setPen(
        QPen(this->ColourOf(row), width * this->ToPixels().m11(), Qt::SolidLine, Qt::FlatCap));
    painter.drawArc(this->ToPixels().mapRect(QRectF(-radius, -radius, 2 * radius, 2 * radius)),
                    qRound(90 * 16 - span * (static_cast<double>(member) + RHO_RING_GAP / 2)),
                    -qCeil((1 - RHO_RING_GAP) * span));
  }
}

void RadialTreeView::paintEvent(QPaintEvent *) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.drawText(this->rect(), Qt::AlignHCenter | Qt::AlignBottom, this->Caption());
  this->PaintRing(painter);
  for (const Branch &branch : this->Branches) {
    painter.setPen(QPen(this->ColourOf(branch.Parent), 1.3));
    painter.drawPolyline(this->ToPixels().map(branch.Path));
  }
  painter.setPen(this->palette().color(QPalette::WindowText));
  for (size_t row = 0; row < this->Branches.size(); row++) {
    const Branch &branch = this->Branches[row];
    const double radius =
        3 + 5 * std::sqrt(branch.Size / static_cast<double>(this->LeafRows.size()));
    painter.setBrush(this->ColourOf(static_cast<int>(row)));
    painter.drawEllipse(this->ToPixels().map(branch.Path.last()), radius, radius);
  }
}

void RadialTreeView::mouseMoveEvent(QMouseEvent *event) {
  this->Hovered = this->RowAt(event->pos());
  this->setCursor(this->Hovered >= 0 ? Qt::PointingHandCursor : Qt::ArrowCursor);
  this->update();
}

void RadialTreeView::mousePressEvent(QMouseEvent *event) {
  const int row = this->RowAt(event->pos());
  if (row >= 0 && event->button() == Qt::LeftButton)
    Q_EMIT this->Clicked(row == 0 ? -1 : this->Branches[row].Node);
}

void RadialTreeView::leaveEvent(QEvent *) {
  this->Hovered = -1;
  this->update();
}
