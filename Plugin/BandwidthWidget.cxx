#include "BandwidthWidget.h"

#include "PanelData.h"

#include <pqApplicationCore.h>
#include <pqPipelineSource.h>
#include <pqServerManagerModel.h>
#include <vtkSMSourceProxy.h>

#include <QBoxLayout>
#include <QLabel>

#include <cmath>

namespace {

QString DescribeKernel(vtkPVDataInformation *density) {
  const std::vector<double> matrix = rho::FieldNumbers(density, "BandwidthMatrix"),
                            spread = rho::FieldNumbers(density, "Spread");
  QStringList sigmas;
  for (size_t i = 0; i < matrix.size(); i += 4)
    sigmas << QString::number(std::sqrt(matrix[i]), 'g', 3);
  if (sigmas.isEmpty())
    return {};
  QString text =
      "Sigma " + (sigmas.count(sigmas[0]) == sigmas.size() ? sigmas[0] : sigmas.join(", "));
  if (!spread.empty())
    text += (rho::FieldText(density, "BandwidthFrom").empty() ? "; the spread is "
                                                              : ", from a spread of ") +
            QString::number(spread[0], 'g', 3);
  return text;
}

} // namespace

BandwidthWidget::BandwidthWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent)
    : pqIntVectorPropertyWidget(property, proxy, parent) {
  auto *source =
      pqApplicationCore::instance()->getServerManagerModel()->findItem<pqPipelineSource *>(proxy);
  auto *row = qobject_cast<QBoxLayout *>(this->layout());
  if (!source || !row)
    return;
  auto *column = new QVBoxLayout;
  auto *label = new QLabel(this);
  label->setObjectName("Sigma");
  label->setWordWrap(true);
  column->addItem(row->takeAt(0));
  column->addWidget(label);
  row->insertLayout(0, column);
  const auto show = [=] {
    label->setText(DescribeKernel(source->getSourceProxy()->GetDataInformation(0)));
    label->setVisible(!label->text().isEmpty());
  };
  connect(source, qOverload<pqPipelineSource *>(&pqPipelineSource::dataUpdated), label, show,
          Qt::QueuedConnection);
  show();
}
