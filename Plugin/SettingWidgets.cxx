#include "SettingWidgets.h"

#include "PanelData.h"

#include <pqCoreUtilities.h>
#include <pqDoubleLineEdit.h>
#include <vtkCommand.h>
#include <vtkSMProperty.h>
#include <vtkSMProxy.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMUncheckedPropertyHelper.h>

#include <QCheckBox>
#include <QGridLayout>
#include <QLabel>
#include <QRegularExpressionValidator>
#include <QToolButton>

#include <cmath>

AxesWidget::AxesWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent)
    : pqPropertyWidget(proxy, parent) {
  auto *layout = new QHBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  for (int axis = 0; axis < 3; axis++) {
    auto *box = new QCheckBox(QString(QChar('X' + axis)), this);
    box->setObjectName(box->text());
    layout->addWidget(box);
    this->addPropertyLink(box, "checked", SIGNAL(toggled(bool)), property, axis);
  }
  layout->addStretch();
}

BoxWidget::BoxWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent)
    : pqPropertyWidget(proxy, parent) {
  this->setProperty(property);
  this->setChangeAvailableAsChangeFinished(false);
  auto *layout = new QGridLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->setSpacing(2);
  const bool isExtra = property == proxy->GetProperty("ExtraBounds");
  for (int i = 0; i < 6; i++) {
    if (i % 2 == 0)
      layout->addWidget(new QLabel(QString(QChar((isExtra ? '4' : 'X') + i / 2)), this), i / 2, 0);
    auto *number = new pqDoubleLineEdit(this);
    number->setObjectName(QString("DoubleLineEdit%1").arg(i));
    layout->addWidget(number, i / 2, 1 + i % 2);
    this->addPropertyLink(number, "text2", SIGNAL(textChanged(const QString &)), property, i);
    connect(number, &pqLineEdit::textChangedAndEditingFinished, this,
            &pqPropertyWidget::changeFinished);
  }
  auto *button = new QToolButton(this);
  button->setObjectName("Reset");
  button->setIcon(QIcon(":/pqWidgets/Icons/pqReset.svg"));
  button->setToolTip(proxy->GetProperty("Input") ? tr("Reset to the input's box") : tr("Reset"));
  layout->addWidget(button, 0, 3);
  connect(button, &QToolButton::clicked, this, &BoxWidget::ResetBox);
  if (property != proxy->GetProperty("PeriodicBox"))
    return;
  auto *note = new QLabel(tr("At 0 to 1, each time step has the file's own box."), this);
  note->setWordWrap(true);
  layout->addWidget(note, 3, 0, 1, 4);
  connect(this, &BoxWidget::IsDeclaredChanged, note, &QLabel::setVisible);
  for (const char *name : {"PeriodicBox", "UseInputSettings", "UseInputBox"})
    if (vtkSMProperty *watched = proxy->GetProperty(name))
      pqCoreUtilities::connect(watched, vtkCommand::UncheckedPropertyModifiedEvent, this,
                               SLOT(CheckDeclared()));
  this->CheckDeclared();
}

void BoxWidget::CheckDeclared() {
  Q_EMIT this->IsDeclaredChanged(
      rho::Setting(this->proxy(), "PeriodicBox") == std::vector<double>{0, 1, 0, 1, 0, 1} &&
      rho::UsesInput(this->proxy(), "UseInputBox") && !rho::DeclaredFor(this->proxy()).Box.empty());
}

void BoxWidget::ResetBox() {
  vtkSMProxy *filter = this->proxy();
  const bool isPeriod =
      this->property() == filter->GetProperty("PeriodicBox") || filter->GetProperty("Compensate");
  vtkSMProxy *untouched = filter->GetSessionProxyManager()->GetPrototypeProxy(filter->GetXMLGroup(),
                                                                              filter->GetXMLName());
  rho::Box box;
  vtkSMPropertyHelper(untouched, filter->GetPropertyName(this->property())).Get(box.data(), 6);
  box = (isPeriod ? rho::PeriodicBoxFor(filter) : rho::InputBoxFor(filter)).value_or(box);
  vtkSMUncheckedPropertyHelper(this->property()).Set(box.data(), 6);
  Q_EMIT this->changeAvailable();
  Q_EMIT this->changeFinished();
}

CountWidget::CountWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent)
    : pqPropertyWidget(proxy, parent) {
  this->setProperty(property);
  this->setChangeAvailableAsChangeFinished(false);
  auto *number = new pqLineEdit(this);
  number->setObjectName("LineEdit");
  // Up to 15 digits, or like 2.5e6.
  number->setValidator(new QRegularExpressionValidator(
      QRegularExpression(R"(\d{1,15}|\d{1,3}(\.\d+)?[eE](\d|1[0-2]))"), number));
  auto *layout = new QHBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(number);
  connect(this, &CountWidget::TextChanged, number, &QLineEdit::setText);
  this->ShowValue();
  connect(number, &QLineEdit::textChanged, this, [=](const QString &text) {
    const auto count = static_cast<vtkIdType>(std::llround(text.toDouble()));
    vtkSMUncheckedPropertyHelper value(property);
    if (!number->hasAcceptableInput() || count == value.GetAsIdType())
      return;
    value.Set(count);
    Q_EMIT this->changeAvailable();
  });
  connect(number, &pqLineEdit::textChangedAndEditingFinished, this,
          &pqPropertyWidget::changeFinished);
  pqCoreUtilities::connect(property, vtkCommand::ModifiedEvent, this, SLOT(ShowValue()));
}

void CountWidget::ShowValue() {
  this->property()->ClearUncheckedElements();
  Q_EMIT this->TextChanged(QString::number(vtkSMPropertyHelper(this->property()).GetAsIdType()));
}

void CountWidget::apply() {
  vtkSMPropertyHelper(this->property())
      .Set(vtkSMUncheckedPropertyHelper(this->property()).GetAsIdType());
  this->pqPropertyWidget::apply();
}

void CountWidget::reset() {
  this->ShowValue();
  this->pqPropertyWidget::reset();
}
