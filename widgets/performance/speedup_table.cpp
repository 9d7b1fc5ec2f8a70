#include "widgets/performance/speedup_table.h"

#include <QHeaderView>

#include "widgets/common/text.h"
#include "widgets/plot/captions.h"

namespace perdix::widgets {
namespace {

struct Column {
    QString title;
    QString meaning;
    bool isNumber = true;
};

std::vector<Column> columns() {
    const auto tr = [](const char* text) { return SpeedupTable::tr(text); };
    return {{tr("Variant"), tr("The others are compared with the first"), false},
            {tr("Speed-up"), tr("Its peak throughput against the first's, with its 95% interval")},
            {tr("Machines"), tr("Its nodes, and how many times the first's that is")},
            {tr("Peak"), tr("Commands a second")},
            {tr("Median"), tr("The median latency at the peak")},
            {tr("99th"), tr("The 99th percentile of latency at the peak")},
            {tr("Bottleneck"), tr("The node that used most of its CPU share at the peak"), false}};
}

QString speedupOf(const PlotSeries& series, const PlotSeries& baseline) {
    if (!series.finished || !baseline.finished) return SpeedupTable::tr("not finished");
    const std::optional<measure::Gain> gain = series.gainOver(baseline);
    if (series.measurement.cpuShare != baseline.measurement.cpuShare) return SpeedupTable::tr("other CPU share");
    if (!gain) return SpeedupTable::tr("not comparable");
    if (&series != &baseline && gain->inconclusive) return SpeedupTable::tr("inconclusive (host busy)");
    return toQString(&series == &baseline ? formatSpeedup(gain->ratio) : measure::headlineOf(*gain));
}

QStringList cellsOf(const PlotSeries& series, const LoadPoint& peak, const PlotSeries& baseline) {
    const Measurement& measurement = series.measurement;
    const double machines = static_cast<double>(measurement.nodes) / std::max(baseline.measurement.nodes, 1);
    return {series.name,
            speedupOf(series, baseline),
            QString("%1 (%2×)").arg(measurement.nodes).arg(machines, 0, 'f', 1),
            toQString(formatThroughput(peak.throughput)) + "/s",
            toQString(formatLatency(peak.p50Ms)),
            toQString(formatLatency(peak.p99Ms)),
            toQString(describeBusiestNode(measurement))};
}

/// One line of a mixed workload, which goes below its variant.
QStringList cellsOf(const WorkloadFigures& line) {
    const auto latency = [&](double time) { return line.throughput > 0 ? toQString(formatLatency(time)) : "–"; };
    QString name = toQString(line.name);
    if (line.refused > 0) name = SpeedupTable::tr("%1 (%2 refused)").arg(name, toQString(formatCount(line.refused)));
    return {
        name, {}, {}, toQString(formatThroughput(line.throughput)) + "/s", latency(line.p50Ms), latency(line.p99Ms)};
}

}  // namespace

SpeedupTable::SpeedupTable() {
    setAccessibleName(tr("Speed-up and machines"));
    setProperty("role", "list");
    setRootIsDecorated(false);
    setItemsExpandable(false);
    setAllColumnsShowFocus(true);
    for (int index = 0; const Column& column : columns()) {
        headerItem()->setText(index, column.title);
        headerItem()->setToolTip(index, column.meaning);
        headerItem()->setTextAlignment(index++, Qt::AlignVCenter | (column.isNumber ? Qt::AlignRight : Qt::AlignLeft));
    }
    header()->setSectionResizeMode(QHeaderView::ResizeToContents);
}

void SpeedupTable::setSeries(const std::vector<PlotSeries>& allSeries) {
    clear();
    for (const PlotSeries& series : allSeries) {
        const LoadPoint* peak = series.measurement.peak();
        if (peak == nullptr) continue;
        auto* row = new QTreeWidgetItem(this, cellsOf(series, *peak, allSeries.front()));
        const QString details = markup(pointDetails(series, *peak) + '\n' + cpuShareNote({series}));
        std::vector<QTreeWidgetItem*> rows{row};
        if (peak->isMix()) {
            for (const WorkloadFigures& line : peak->workloads) rows.push_back(new QTreeWidgetItem(row, cellsOf(line)));
        }
        for (QTreeWidgetItem* one : rows) {
            for (int column = 0; column < columnCount(); ++column) {
                one->setData(column, Qt::TextAlignmentRole, headerItem()->data(column, Qt::TextAlignmentRole));
                one->setToolTip(column, details);
            }
        }
        row->setExpanded(true);
    }
}

}  // namespace perdix::widgets
