// Draws the tree that the server has laid out, in the colours of its trends.
#ifndef RHO_PLUGIN_RADIAL_TREE_VIEW_H
#define RHO_PLUGIN_RADIAL_TREE_VIEW_H

#include <QPolygonF>
#include <QWidget>

#include <vector>

class RadialTreeView : public QWidget {
  Q_OBJECT

public:
  explicit RadialTreeView(QWidget *parent);

  // Takes the numbers of TreeMessage.h, of which there are none before the first Apply.
  void Show(const std::vector<double> &message, const QStringList &names, int selectedNode);

  // The root is -1.
  static constexpr int NO_NODE = -2;
  int HoveredNode() const;

Q_SIGNALS:
  void Clicked(int node);
  void HoverChanged();

protected:
  bool event(QEvent *event) override;
  void paintEvent(QPaintEvent *event) override;
  void mouseMoveEvent(QMouseEvent *event) override;
  void mousePressEvent(QMouseEvent *event) override;
  void leaveEvent(QEvent *event) override;
  void hideEvent(QHideEvent *event) override;

private:
  struct Branch {
    int Node, Size, Parent, Representative;
    QPolygonF Path;
    int Trend = -1; // of all its members, or 0 if they have several or none
  };

  struct Member {
    int Leaf;          // its row
    double Start, End; // in turns, clockwise from the top
    int Trend;
    bool IsOutlier;
    QString Name, Label;
  };

  // -1 is none.
  int MemberAt(const QPoint &pixel) const;

  // These name a branch by its row, and -1 is none.
  int RowAt(const QPoint &pixel) const;
  bool IsUnder(int row, int top) const;
  QColor ColourOf(int row) const;
  QTransform ToPixels() const;
  QString Caption() const;
  void PaintRing(QPainter &painter) const;
  void PaintLabels(QPainter &painter) const;
  void PaintNodes(QPainter &painter) const;
  void ShortenLabels();
  void Hover(int row, int member);

  std::vector<Branch> Branches;
  std::vector<Member> Members;
  int Selected = -1, Hovered = -1, HoveredMember = -1;
};

#endif
