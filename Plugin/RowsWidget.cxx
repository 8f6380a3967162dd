#include "RowsWidget.h"

#include <pqCoreUtilities.h>
#include <vtkCommand.h>
#include <vtkSMProperty.h>
#include <vtkSMProxy.h>
#include <vtkSMUncheckedPropertyHelper.h>

#include <QHeaderView>
#include <QLabel>
#include <QLocale>
#include <QTableWidget>
#include <QVBoxLayout>

#include <algorithm>
#include <cmath>

namespace {

QString TextAt(const QTableWidget *table, int row, int column) {
  return table->item(row, column) ? table->item(row, column)->text().trimmed() : QString();
}

bool IsEmptyRow(const QTableWidget *table, int row) {
  for (int column = 0; column < table->columnCount(); column++)
    if (!TextAt(table, row, column).isEmpty())
      return false;
  return true;
}

} // namespace

RowsWidget::RowsWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent)
    : pqPropertyWidget(proxy, parent), Table(new QTableWidget(this)) {
  this->setShowLabel(false);
  auto *layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(new QLabel(tr("Constraints, a \u00b7 x \u2264 b in each row"), this));
  layout->addWidget(this->Table);
  this->Table->setObjectName("Rows");
  this->Table->verticalHeader()->hide();
  this->Table->horizontalHeader()->setMinimumSectionSize(20);
  this->Table->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
  this->Table->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  this->SetColumns(this->Columns());
  this->KeepOneEmptyRow();
  connect(this->Table, &QTableWidget::cellChanged, this, [this] {
    this->KeepOneEmptyRow();
    Q_EMIT this->NumbersChanged();
  });
  this->addPropertyLink(this, "numbers", SIGNAL(NumbersChanged()), property);
  pqCoreUtilities::connect(proxy->GetProperty("Dimension"),
                           vtkCommand::UncheckedPropertyModifiedEvent, this,
                           SLOT(FollowDimension()));
}

int RowsWidget::Columns() const {
  return std::clamp(vtkSMUncheckedPropertyHelper(this->proxy(), "Dimension").GetAsInt(), 2, 6) + 1;
}

// The limits stay in the last column.
void RowsWidget::SetColumns(int columns) {
  while (this->Table->columnCount() < columns)
    this->Table->insertColumn(std::max(this->Table->columnCount() - 1, 0));
  while (this->Table->columnCount() > columns)
    this->Table->removeColumn(this->Table->columnCount() - 2);
  QStringList labels;
  for (int axis = 1; axis < columns; axis++)
    labels << QString("a%1").arg(axis);
  this->Table->setHorizontalHeaderLabels(labels << "b");
}

void RowsWidget::KeepOneEmptyRow() {
  const int rows = this->Table->rowCount();
  if (rows == 0 || !IsEmptyRow(this->Table, rows - 1))
    this->Table->setRowCount(rows + 1);
  this->Table->setFixedHeight(this->Table->horizontalHeader()->sizeHint().height() +
                              this->Table->verticalHeader()->length() +
                              2 * this->Table->frameWidth());
}

// A change in the panel keeps the rows. With the applied Dimension come the applied numbers.
void RowsWidget::FollowDimension() {
  if (this->Columns() == this->Table->columnCount())
    return;
  const vtkSMPropertyHelper applied(this->proxy(), "Constraints");
  this->SetColumns(this->Columns());
  if (vtkSMPropertyHelper(this->proxy(), "Dimension").GetAsInt() + 1 == this->Columns()) {
    QVariantList numbers;
    for (const double number : applied.GetDoubleArray())
      numbers << number;
    this->SetNumbers(numbers);
    this->proxy()->GetProperty("Constraints")->ClearUncheckedElements();
  } else {
    Q_EMIT this->NumbersChanged();
  }
}

// What is no number becomes NaN, which the filter refuses with its row.
QVariantList RowsWidget::Numbers() const {
  QVariantList numbers;
  for (int row = 0; row < this->Table->rowCount(); row++)
    for (int column = 0; column < this->Table->columnCount() && !IsEmptyRow(this->Table, row);
         column++) {
      const QString text = TextAt(this->Table, row, column);
      bool isNumber = true;
      const double number = text.isEmpty() ? 0 : text.toDouble(&isNumber);
      numbers << (isNumber ? number : NAN);
    }
  return numbers;
}

void RowsWidget::SetNumbers(const QVariantList &numbers) {
  if (numbers == this->Numbers())
    return;
  const int columns = this->Table->columnCount();
  {
    const QSignalBlocker blocker(this->Table);
    this->Table->clearContents();
    this->Table->setRowCount((static_cast<int>(numbers.size()) + columns - 1) / columns);
    for (int i = 0; i < numbers.size(); i++)
      this->Table->setItem(i / columns, i % columns,
                           new QTableWidgetItem(QString::number(numbers[i].toDouble(), 'g',
                                                                QLocale::FloatingPointShortest)));
  }
  this->KeepOneEmptyRow();
}
