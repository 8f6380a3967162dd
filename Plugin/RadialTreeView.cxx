#include "RadialTreeView.h"

#include "ForecastChart.h"
#include "TreeMessage.h"

#include <QMouseEvent>
#include <QPainter>
#include <QtMath>

#include <algorithm>
#include <cmath>

namespace {
// In pixels: the drawing, the room for labels around its ring, and the reach of the pointer.
constexpr int SIDE = 280, LABEL_ROOM = 26, REACH = 10;
constexpr int CAPTION_LINES = 4;
constexpr double FADED = 0.3;
const QColor OUTLIER(225, 50, 50);
} // namespace

RadialTreeView::RadialTreeView(QWidget *parent) : QWidget(parent) {
  this->setMouseTracking(true);
  this->setFixedSize(SIDE, SIDE + CAPTION_LINES * this->fontMetrics().lineSpacing());
}

// Leaves out the start that all names share, but no part of a number.
void RadialTreeView::ShortenLabels() {
  QString shared = this->Members.size() > 1 ? this->Members[0].Name : "";
  for (const Member &member : this->Members)
    while (!member.Name.startsWith(shared) ||
           (!shared.isEmpty() && (shared == member.Name || shared.back().isDigit())))
      shared.chop(1);
  for (Member &member : this->Members)
    member.Label = member.Name.mid(shared.size());
}

void RadialTreeView::Show(const std::vector<double> &message, const QStringList &names,
                          int selectedNode) {
  this->Branches.clear();
  this->Members.clear();
  this->Selected = selectedNode < 0 ? 0 : -1;
  size_t at = 1;
  for (int i = 0; at + rho::MEMBER_COLUMNS <= message.size() && i < message[0];
       i++, at += rho::MEMBER_COLUMNS)
    this->Members.push_back({static_cast<int>(message[at + rho::LEAF_ROW]),
                             message[at + rho::ARC_START], message[at + rho::ARC_END],
                             static_cast<int>(message[at + rho::TREND]),
                             message[at + rho::IS_OUTLIER] != 0, names.value(i).simplified()});
  this->ShortenLabels();
  for (; at + rho::TREE_COLUMNS <= message.size(); at += rho::TREE_COLUMNS) {
    const double *row = &message[at];
    Branch branch = {static_cast<int>(row[rho::NODE]),
                     static_cast<int>(row[rho::SIZE]),
                     static_cast<int>(row[rho::PARENT_ROW]),
                     static_cast<int>(row[rho::REPRESENTATIVE]),
                     {}};
    for (int i = rho::PATH; i < rho::TREE_COLUMNS; i += 2)
      branch.Path << QPointF(row[i], row[i + 1]);
    if (branch.Node == selectedNode)
      this->Selected = static_cast<int>(this->Branches.size());
    this->Branches.push_back(branch);
  }
  for (const Member &member : this->Members)
    for (int row = member.Leaf; row >= 0; row = this->Branches[row].Parent) {
      int &trend = this->Branches[row].Trend;
      trend = trend < 0 || trend == member.Trend ? member.Trend : 0;
    }
  if (this->Hovered >= static_cast<int>(this->Branches.size()) ||
      this->HoveredMember >= static_cast<int>(this->Members.size()))
    this->Hover(-1, -1);
  this->update();
}

QTransform RadialTreeView::ToPixels() const {
  const double radius = 0.5 * this->width() - LABEL_ROOM;
  return {radius, 0, 0, -radius, 0.5 * this->width(), 0.5 * this->width()};
}

int RadialTreeView::RowAt(const QPoint &pixel) const {
  if (const int member = this->MemberAt(pixel); member >= 0)
    return this->Members[member].Leaf;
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

int RadialTreeView::MemberAt(const QPoint &pixel) const {
  const QPointF place = this->ToPixels().inverted().map(QPointF(pixel));
  const double radius = std::hypot(place.x(), place.y());
  if (radius < RHO_RING_INSIDE || radius * (SIDE - 2 * LABEL_ROOM) > SIDE || this->Members.empty())
    return -1;
  const double turns = std::atan2(place.x(), place.y()) / (2 * M_PI);
  const auto distance = [=](const Member &member) {
    return std::abs(std::remainder(turns - (member.Start + member.End) / 2, 1)) -
           (member.End - member.Start) / 2;
  };
  return static_cast<int>(std::min_element(this->Members.begin(), this->Members.end(),
                                           [=](const Member &a, const Member &b) {
                                             return distance(a) < distance(b);
                                           }) -
                          this->Members.begin());
}

bool RadialTreeView::IsUnder(int row, int top) const {
  while (row > top)
    row = this->Branches[row].Parent;
  return row == top && top >= 0;
}

// All but the subtree that the views show is faded.
QColor RadialTreeView::ColourOf(int row) const {
  const std::array<double, 3> rgb = rho::TrendColor(this->Branches[row].Trend);
  QColor colour = this->Branches[row].Trend > 0 ? QColor::fromRgbF(rgb[0], rgb[1], rgb[2])
                                                : this->palette().color(QPalette::WindowText);
  colour.setAlphaF(this->IsUnder(row, this->Hovered >= 0 ? this->Hovered : this->Selected) ? 1
                                                                                           : FADED);
  return colour;
}

QString RadialTreeView::Caption() const {
  const int row = this->Hovered >= 0 ? this->Hovered : this->Selected;
  if (this->Branches.empty() || row < 0)
    return this->Branches.empty() ? tr("Apply to see the tree.") : QString();
  QStringList labels;
  for (const Member &member : this->Members)
    if (this->IsUnder(member.Leaf, row))
      labels << (this->Branches[row].Size == 1 ? member.Name : member.Label);
  const QString names =
      this->HoveredMember >= 0
          ? this->Members[this->HoveredMember].Name +
                (this->Members[this->HoveredMember].IsOutlier ? tr(", an outlier") : "")
      : row > 0 ? labels.join(", ")
                : tr("Point at a node to see it, and click to keep it.");
  const Branch &branch = this->Branches[row];
  const auto members = static_cast<int>(this->Members.size());
  // Wrapping wastes a part of each line.
  return tr("Node %1: %2 of %3 members, %4%\nRepresentative: %5\n")
             .arg(branch.Node)
             .arg(branch.Size)
             .arg(members)
             .arg(qRound(100.0 * branch.Size / members))
             .arg(this->fontMetrics().elidedText(this->Members[branch.Representative].Name,
                                                 Qt::ElideLeft, SIDE / 2)) +
         this->fontMetrics().elidedText(names, Qt::ElideRight, (CAPTION_LINES - 2) * SIDE * 4 / 5);
}

// The members that are marked stand out.
void RadialTreeView::PaintRing(QPainter &painter) const {
  constexpr double TURN = 360 * 16; // in Qt's unit
  for (const Member &member : this->Members) {
    const bool isMarked =
        this->IsUnder(member.Leaf, this->Hovered >= 0 ? this->Hovered : this->Selected);
    const double width = (isMarked ? 1 : RHO_RING_OUTSIDE) - RHO_RING_INSIDE,
                 radius = RHO_RING_INSIDE + width / 2;
    painter.setPen(QPen(this->ColourOf(member.Leaf), width * this->ToPixels().m11(), Qt::SolidLine,
                        Qt::FlatCap));
    painter.drawArc(this->ToPixels().mapRect(QRectF(-radius, -radius, 2 * radius, 2 * radius)),
                    qRound(TURN * (0.25 - member.Start)),
                    -qCeil(TURN * (member.End - member.Start)));
  }
}

// They are upright, since a turned 06 reads as 90. Those of outliers come first, and any that would
// cover an earlier one is left out.
void RadialTreeView::PaintLabels(QPainter &painter) const {
  QFont font = this->font();
  font.setPixelSize(10);
  const QFontMetrics metrics(font);
  std::vector<QRectF> taken;
  painter.save();
  painter.setFont(font);
  for (const bool areOutliers : {true, false})
    for (const Member &member : this->Members) {
      if (member.IsOutlier != areOutliers)
        continue;
      const double angle = M_PI * (member.Start + member.End), radius = this->ToPixels().m11() + 2;
      const QPointF outwards(std::sin(angle), -std::cos(angle));
      const double room = SIDE / 2.0 - radius * std::abs(outwards.x());
      const QString text =
          metrics.elidedText(member.Label, Qt::ElideLeft, qFloor(std::min(room, 3.0 * LABEL_ROOM)));
      QRectF box(0, 0, metrics.horizontalAdvance(text) + 2, font.pixelSize());
      box.moveCenter(QPointF(SIDE / 2.0 + outwards.x() * (radius + box.width() / 2),
                             SIDE / 2.0 + outwards.y() * (radius + box.height() / 2)));
      if (std::any_of(taken.begin(), taken.end(),
                      [&](const QRectF &other) { return other.intersects(box); }))
        continue;
      taken.push_back(box);
      painter.setPen(member.IsOutlier ? OUTLIER : this->palette().color(QPalette::WindowText));
      painter.drawText(box, Qt::AlignCenter | Qt::TextDontClip, text);
    }
  painter.restore();
}

// A node's area grows with its members.
void RadialTreeView::PaintNodes(QPainter &painter) const {
  painter.setPen(this->palette().color(QPalette::Window));
  for (size_t row = 0; row < this->Branches.size(); row++) {
    const Branch &branch = this->Branches[row];
    const double radius =
        3 + 6 * std::sqrt(branch.Size / static_cast<double>(this->Members.size()));
    painter.setBrush(this->ColourOf(static_cast<int>(row)));
    painter.drawEllipse(this->ToPixels().map(branch.Path.last()), radius, radius);
  }
}

void RadialTreeView::paintEvent(QPaintEvent *) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.drawText(this->rect().adjusted(0, SIDE, 0, 0), Qt::AlignHCenter | Qt::TextWordWrap,
                   this->Caption());
  this->PaintRing(painter);
  this->PaintLabels(painter);
  for (size_t row = 0; row < this->Branches.size(); row++) {
    painter.setPen(QPen(this->ColourOf(static_cast<int>(row)), 1.5));
    painter.drawPolyline(this->ToPixels().map(this->Branches[row].Path));
  }
  this->PaintNodes(painter);
}

// The property's help would cover the tree. The box below still shows it.
bool RadialTreeView::event(QEvent *event) {
  return event->type() == QEvent::ToolTip || this->QWidget::event(event);
}

int RadialTreeView::HoveredNode() const {
  return this->Hovered < 0 ? NO_NODE : this->Hovered == 0 ? -1 : this->Branches[this->Hovered].Node;
}

void RadialTreeView::Hover(int row, int member) {
  const bool isNew = row != this->Hovered;
  this->Hovered = row;
  this->HoveredMember = member;
  this->setCursor(row >= 0 ? Qt::PointingHandCursor : Qt::ArrowCursor);
  this->update();
  if (isNew)
    Q_EMIT this->HoverChanged();
}

void RadialTreeView::mouseMoveEvent(QMouseEvent *event) {
  this->Hover(this->RowAt(event->pos()), this->MemberAt(event->pos()));
}

void RadialTreeView::mousePressEvent(QMouseEvent *event) {
  const int row = this->RowAt(event->pos());
  if (row >= 0 && event->button() == Qt::LeftButton)
    Q_EMIT this->Clicked(row == 0 ? -1 : this->Branches[row].Node);
}

void RadialTreeView::leaveEvent(QEvent *) {
  this->Hover(-1, -1);
}

void RadialTreeView::hideEvent(QHideEvent *) {
  this->Hover(-1, -1);
}
