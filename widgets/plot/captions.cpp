#include "widgets/plot/captions.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/diagnostic.h"

namespace perdix {
namespace {

std::size_t runsOf(const std::vector<PlotSeries>& allSeries) {
    return allSeries.empty() ? 0 : allSeries.front().runs.size();
}

}  // namespace

QString legendEntry(const PlotSeries& series) {
    const Measurement& measurement = series.measurement;
    std::string entry = series.name.toStdString();
    if (measurement.nodes > 0) entry += ", " + counted(measurement.nodes, "node");
    if (const LoadPoint* peak = measurement.peak()) {
        entry +=
            fmt::format("\nPeak at {}\nBusiest: {}", describeClients(peak->clients), describeBusiestNode(measurement));
    }
    return QString::fromStdString(entry);
}

QString peakLabel(const PlotSeries& series, const PlotSeries& baseline) {
    const LoadPoint* peak = series.measurement.peak();
    if (!peak) return {};
    std::string label = formatThroughput(peak->throughput) + "/s";
    const std::optional<double> speedup = MeasuredPair{baseline.measurement, series.measurement}.speedup();
    if (&series != &baseline && speedup) label += ", " + formatSpeedup(*speedup);
    return QString::fromStdString(label);
}

QString pointDetails(const PlotSeries& series, const LoadPoint& point) {
    std::string details = fmt::format("{}, {}\n{} commands a second\nMedian {}, 99th percentile {}\nBusiest: {}",
                                      series.name.toStdString(), describeClients(point.clients),
                                      formatThroughput(point.throughput), formatLatency(point.p50Ms),
                                      formatLatency(point.p99Ms), describeBusiestNode(point, series.measurement));
    if (const std::string remarks = describeRemarks(point); !remarks.empty()) details += "\nNote: " + remarks;
    return QString::fromStdString(details);
}

QString cpuShareNote(const std::vector<PlotSeries>& allSeries) {
    QStringList named;
    std::vector<double> shares;
    for (const PlotSeries& series : allSeries) {
        if (series.measurement.points.empty()) continue;
        shares.push_back(series.measurement.cpuShare);
        named << series.name + ": " + QString::fromStdString(describeCpuShare(shares.back())) + ".";
    }
    if (shares.empty()) return {};
    if (std::ranges::min(shares) != std::ranges::max(shares)) return "Not comparable. " + named.join(' ');
    return QString::fromStdString(describeCpuShare(shares.front())) + ".";
}

QString curveKey(const std::vector<PlotSeries>& allSeries) {
    QString key = "Markers show the median latency, whiskers the 99th percentile.";
    if (const std::size_t runs = runsOf(allSeries); runs > 1) {
        key += QString(" Curves follow the median throughput of %1 runs, and bands span all of them.").arg(runs);
    }
    return key;
}

QString gainKey(const std::vector<PlotSeries>& allSeries) {
    const std::size_t runs = runsOf(allSeries);
    return runs > 1 ? QString("Bars show the median of %1 runs, and whiskers span all of them.").arg(runs)
                    : QString("Bars show one run.");
}

QStringList caveatNotes(const std::vector<PlotSeries>& allSeries) {
    QStringList notes;
    for (const PlotSeries& series : allSeries) {
        const std::string program = "“" + series.name.toStdString() + "”";
        for (const std::string& caveat : caveats(series.measurement, program)) notes << QString::fromStdString(caveat);
    }
    return notes;
}

QString spokenSummary(const std::vector<PlotSeries>& allSeries) {
    QStringList lines;
    for (const PlotSeries& series : allSeries) lines << legendEntry(series) << peakLabel(series, allSeries.front());
    return (lines << cpuShareNote(allSeries)).join('\n').trimmed();
}

}  // namespace perdix
