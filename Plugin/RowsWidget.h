// A table for constraints: a column for each axis of the proxy's Dimension, and one for the limit.
#ifndef RHO_PLUGIN_ROWS_WIDGET_H
#define RHO_PLUGIN_ROWS_WIDGET_H

#include <pqPropertyWidget.h>

class QTableWidget;

class RowsWidget : public pqPropertyWidget {
  Q_OBJECT
  Q_PROPERTY(QVariantList numbers READ Numbers WRITE SetNumbers)

public:
  RowsWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent);

  // Of the rows that have any. An empty cell is 0.
  QVariantList Numbers() const;
  void SetNumbers(const QVariantList &numbers);

Q_SIGNALS:
  void NumbersChanged();

private Q_SLOTS:
  void FollowDimension();

private: // NOLINT(readability-redundant-access-specifiers): moc ends the slots here
  int Columns() const;
  void SetColumns(int columns);
  void KeepOneEmptyRow();

  QTableWidget *Table;
};

#endif
