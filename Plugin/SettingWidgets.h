// Widgets for the kinds of property that ParaView's panel shows badly, or not at all.
#ifndef RHO_PLUGIN_SETTING_WIDGETS_H
#define RHO_PLUGIN_SETTING_WIDGETS_H

#include <pqPropertyWidget.h>

// A checkbox for each axis.
class AxesWidget : public pqPropertyWidget {
  Q_OBJECT

public:
  AxesWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent);
};

// A minimum and a maximum for each axis, and a button that resets them.
class BoxWidget : public pqPropertyWidget {
  Q_OBJECT

public:
  BoxWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent);

Q_SIGNALS:
  void IsDeclaredChanged(bool isDeclared);

protected Q_SLOTS:
  void CheckDeclared();

private:
  void ResetBox();
};

// A whole number of 64 bits.
class CountWidget : public pqPropertyWidget {
  Q_OBJECT

public:
  CountWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent);

  void apply() override;
  void reset() override;

Q_SIGNALS:
  void TextChanged(const QString &text);

private Q_SLOTS:
  void ShowValue();
};

#endif
