#include "widgets/performance/run_settings_dialog.h"

#include <QCheckBox>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <utility>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"

namespace perdix {
namespace {

constexpr double percent = 100;

QDoubleSpinBox* makeNumberField(const QString& name, double value, double most, const QString& unit) {
    auto* field = new QDoubleSpinBox;
    field->setAccessibleName(name);
    field->setDecimals(1);
    field->setSingleStep(0.5);
    field->setMaximum(most);
    field->setSuffix(unit);
    field->setValue(value);
    return field;
}

}  // namespace

RunSettingsDialog::RunSettingsDialog(BenchmarkSettings settings, QWidget* parent)
    : QDialog(parent),
      settings_(std::move(settings)),
      clients_(new QLineEdit),
      duration_(makeNumberField(tr("Time for each point"), settings_.duration.count(), longestRun.count(), tr(" s"))),
      warmup_(makeNumberField(tr("Warm-up"), settings_.warmup.count(), longestRun.count(), tr(" s"))),
      repeats_(new QSpinBox),
      cpuPercent_(
          makeNumberField(tr("CPU share"), percent * settings_.cpuShare.value_or(0), percent, tr("% of one core"))),
      writeLogs_(new QCheckBox(tr("Write .log relations to disk"))),
      problem_(makeLabel(TextRole::Error)) {
    setWindowTitle(tr("Run settings"));
    QStringList counts;
    for (const int count : settings_.clients) counts << QString::number(count);
    clients_->setAccessibleName(tr("Clients"));
    clients_->setText(counts.join(", "));
    clients_->setPlaceholderText(tr("More and more, until throughput levels off"));
    clients_->setMinimumWidth(clients_->fontMetrics().horizontalAdvance(clients_->placeholderText() + "MM"));
    repeats_->setAccessibleName(tr("Repeats"));
    repeats_->setToolTip(tr("How often each load is measured. The plot shows the median, and the range"));
    repeats_->setRange(1, mostRepeats);
    repeats_->setValue(settings_.repeats);
    cpuPercent_->setSpecialValueText(tr("Automatic"));
    writeLogs_->setChecked(settings_.launch.writeLogs);
    problem_->hide();

    auto* form = new QFormLayout(this);
    for (QWidget* field : std::initializer_list<QWidget*>{clients_, duration_, warmup_, repeats_, cpuPercent_}) {
        form->addRow(field->accessibleName(), field);
    }
    QLabel* note = makeLabel(TextRole::Quiet,
                             markup(tr("Each node is slowed to this share, so that it stands for a machine of its "
                                       "own. Automatic picks one at which the largest program fits this host, and "
                                       "slows nothing when there is no rewrite to compare.")));
    for (QLabel* label : {note, problem_}) label->setFixedWidth(clients_->minimumWidth());
    form->addRow({}, note);
    form->addRow({}, writeLogs_);
    form->addRow({}, problem_);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    form->addRow(buttons);
    form->setSizeConstraint(QLayout::SetFixedSize);
    connect(buttons, &QDialogButtonBox::accepted, this, &RunSettingsDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
}

void RunSettingsDialog::accept() {
    const Diagnostics errors = readFields();
    if (errors.empty()) {
        QDialog::accept();
        return;
    }
    problem_->setText(markup(reasonOf(errors)));
    problem_->show();
}

Diagnostics RunSettingsDialog::readFields() {
    settings_.clients.clear();
    for (const QString& word : clients_->text().replace(',', ' ').split(' ', Qt::SkipEmptyParts)) {
        bool isNumber = false;
        settings_.clients.push_back(word.toInt(&isNumber));
        if (!isNumber)
            return failure(tr("`%1` is not a number of clients. Write a list such as 1, 64, 1024").arg(word));
    }
    settings_.duration = Seconds(duration_->value());
    settings_.warmup = Seconds(warmup_->value());
    settings_.repeats = repeats_->value();
    settings_.cpuShare = cpuPercent_->value() > 0 ? std::optional(cpuPercent_->value() / percent) : std::nullopt;
    settings_.launch.writeLogs = writeLogs_->isChecked();
    return checkSettings(settings_);
}

}  // namespace perdix
