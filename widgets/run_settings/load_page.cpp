#include <QCheckBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLineEdit>

#include "widgets/common/text.h"
#include "widgets/run_settings/settings_page.h"

namespace perdix::widgets {
namespace {

constexpr double wholeCore = 100;

class LoadPage : public SettingsPage {
public:
    explicit LoadPage(const BenchmarkSettings& settings)
        : duration_(
              makeNumberField(tr("Time for each point"), settings.duration.count(), {longestRun.count(), tr(" s")})),
          warmup_(makeNumberField(tr("Warm-up"), settings.warmup.count(), {longestRun.count(), tr(" s")})),
          cpuPercent_(makeNumberField(tr("CPU share"), wholeCore * settings.cpuShare.value_or(0),
                                      {wholeCore, tr("% of one core")})) {
        QStringList counts;
        for (const int count : settings.clients) counts << QString::number(count);
        clients_->setAccessibleName(tr("Clients"));
        clients_->setText(counts.join(", "));
        clients_->setPlaceholderText(tr("More and more, until throughput levels off"));
        repeats_->setAccessibleName(tr("Repeats"));
        repeats_->setToolTip(tr("How often each load is measured. The plot shows the median, and the range"));
        repeats_->setRange(1, mostRepeats);
        repeats_->setValue(settings.repeats);
        cpuPercent_->setSpecialValueText(tr("Automatic"));
        writeLogs_->setChecked(settings.launch.writeLogs);
        compiled_->setChecked(settings.launch.compiled);
        compiled_->setToolTip(
            tr("For Run and Serve. It needs a C++ compiler, and takes some seconds for each new program"));

        for (QWidget* field : std::initializer_list<QWidget*>{clients_, duration_, warmup_, repeats_, cpuPercent_})
            addField(field);
        form().addRow({}, writeLogs_);
        form().addRow({}, compiled_);
        addNote(
            tr("Each node is slowed to the CPU share, so that it stands for a machine of its own. Automatic picks "
               "one at which the largest program fits this machine. It slows nothing on other machines, or when "
               "there is no rewrite to compare."));
    }

    Diagnostics readInto(BenchmarkSettings& settings) const override {
        settings.clients.clear();
        for (const QString& word : clients_->text().replace(',', ' ').split(' ', Qt::SkipEmptyParts)) {
            bool isNumber = false;
            settings.clients.push_back(word.toInt(&isNumber));
            if (!isNumber)
                return failure(tr("`%1` is not a number of clients. Write a list such as 1, 64, 1024").arg(word));
        }
        settings.duration = Seconds(duration_->value());
        settings.warmup = Seconds(warmup_->value());
        settings.repeats = repeats_->value();
        settings.cpuShare = cpuPercent_->value() > 0 ? std::optional(cpuPercent_->value() / wholeCore) : std::nullopt;
        settings.launch.writeLogs = writeLogs_->isChecked();
        settings.launch.compiled = compiled_->isChecked();
        return {};
    }

private:
    QLineEdit* clients_ = new QLineEdit;
    QDoubleSpinBox* duration_;
    QDoubleSpinBox* warmup_;
    QSpinBox* repeats_ = new QSpinBox;
    QDoubleSpinBox* cpuPercent_;
    QCheckBox* writeLogs_ = new QCheckBox(tr("Write .log relations to disk"));
    QCheckBox* compiled_ = new QCheckBox(tr("Compile the program to C++"));
};

}  // namespace

SettingsPage* makeLoadPage(const BenchmarkSettings& settings) {
    return new LoadPage(settings);
}

}  // namespace perdix::widgets
