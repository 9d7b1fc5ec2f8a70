#include "widgets/verdict/coverage_meter.h"

#include <QGridLayout>
#include <QLabel>
#include <QProgressBar>

namespace perdix::widgets {

CoverageMeter::CoverageMeter()
    : rows_(new QGridLayout(this)),
      seconds_(addRow(tr("Seconds used"))),
      rules_(addRow(tr("Rules that have fired"))),
      outputs_(addRow(tr("Outputs that were given"))),
      properties_(addRow(tr("Properties that are decided"))) {
    rows_->setContentsMargins({});
    rows_->setColumnStretch(1, 1);
    rows_->setHorizontalSpacing(12);
    present({}, {});
}

CoverageMeter::Row CoverageMeter::addRow(const QString& name) {
    const Row row{new QLabel(name), new QProgressBar, new QLabel};
    row.bar->setAccessibleName(name);
    row.bar->setTextVisible(false);
    const int position = rows_->rowCount();
    rows_->addWidget(row.name, position, 0);
    rows_->addWidget(row.bar, position, 1);
    rows_->addWidget(row.count, position, 2, Qt::AlignRight);
    return row;
}

void CoverageMeter::present(const VerifyProgress& progress, VerifyProgress::Part seconds) {
    for (const auto& [row, part] :
         {std::pair(seconds_, seconds), std::pair(rules_, progress.rules), std::pair(outputs_, progress.outputs),
          std::pair(properties_, progress.properties)}) {
        row.bar->setMaximum(static_cast<int>(part.all));
        row.bar->setValue(static_cast<int>(part.done));
        row.count->setText(tr("%1 of %2").arg(part.done).arg(part.all));
        for (QWidget* widget : std::array<QWidget*, 3>{row.name, row.bar, row.count}) widget->setVisible(part.all > 0);
    }
}

}  // namespace perdix::widgets
