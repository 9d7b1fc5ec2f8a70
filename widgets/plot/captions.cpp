#include "widgets/plot/captions.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/language/diagnostic.h"
#include "core/measure/figure_text.h"
#include "core/measure/repeats.h"

namespace perdix::widgets {
namespace {

std::size_t mostRepeatsIn(const std::vector<PlotSeries>& allSeries) {
    std::size_t most = 0;
    for (const PlotSeries& series : allSeries) {
        for (const LoadPoint& point : series.measurement.points) most = std::max(most, point.repeats.size());
    }
    return most;
}

/// By the CPU share, and then by what is said of the nodes.
std::map<std::pair<double, std::string>, QStringList> namesByNodes(const std::vector<PlotSeries>& allSeries) {
    std::map<std::pair<double, std::string>, QStringList> names;
    for (const PlotSeries& series : allSeries) {
        if (!series.measurement.points.empty())
            names[{series.measurement.cpuShare, measure::describeNodes(series.measurement)}] << series.name;
    }
    return names;
}

}  // namespace

QString legendEntry(const PlotSeries& series, EntryLength length) {
    const Measurement& measurement = series.measurement;
    std::string entry = series.name.toStdString();
    if (measurement.nodes > 0)
        entry += ", " + counted(measurement.nodes, measurement.simulated ? "simulated node" : "node");
    if (const LoadPoint* peak = measurement.peak(); peak != nullptr && length == EntryLength::Full) {
        entry +=
            fmt::format("\nPeak at {}\nBusiest: {}", describeClients(peak->clients), describeBusiestNode(measurement));
    }
    return QString::fromStdString(entry);
}

QString peakLabel(const PlotSeries& series, const PlotSeries& baseline) {
    const LoadPoint* peak = series.measurement.peak();
    if (!peak) return {};
    std::string label = formatThroughput(peak->throughput) + "/s";
    const std::optional<measure::Gain> gain = series.gainOver(baseline);
    if (&series != &baseline && gain) label += ", " + measure::headlineOf(*gain);
    return QString::fromStdString(label);
}

QString pointDetails(const PlotSeries& series, const LoadPoint& point) {
    std::string details = fmt::format("{}, {}\n{} commands a second\nMedian {}, 99th percentile {}\nBusiest: {}",
                                      series.name.toStdString(), describeClients(point.clients),
                                      formatThroughput(point.throughput), formatLatency(point.p50Ms),
                                      formatLatency(point.p99Ms), describeBusiestNode(point, series.measurement));
    if (point.isMix()) {
        for (const WorkloadFigures& line : point.workloads) details += "\n" + measure::describeFigures(line);
    }
    if (const std::string spread = measure::describeSpread(point); !spread.empty()) details += "\nRange: " + spread;
    if (const std::string remarks = describeRemarks(point); !remarks.empty()) details += "\nNote: " + remarks;
    return QString::fromStdString(details);
}

bool differInCpuShare(const std::vector<PlotSeries>& allSeries) {
    const auto names = namesByNodes(allSeries);
    return !names.empty() && names.begin()->first.first != names.rbegin()->first.first;
}

bool areComparable(const std::vector<PlotSeries>& allSeries) {
    const Measurement* first = nullptr;
    for (const PlotSeries& series : allSeries) {
        if (series.measurement.points.empty()) continue;
        if (first == nullptr) first = &series.measurement;
        if (!areComparable(*first, series.measurement)) return false;
    }
    return true;
}

QString cpuShareNote(const std::vector<PlotSeries>& allSeries) {
    const auto names = namesByNodes(allSeries);
    QStringList sentences;
    if (!areComparable(allSeries)) sentences << "Not comparable.";
    for (const auto& [nodes, series] : names) {
        const QString sentence = QString::fromStdString(nodes.second);
        sentences << (names.size() > 1 ? series.join(", ") + ": " + sentence : sentence);
    }
    return sentences.join(' ');
}

QString curveKey(const std::vector<PlotSeries>& allSeries) {
    QString key = "Markers show the median latency, whiskers the 99th percentile.";
    if (const std::size_t runs = mostRepeatsIn(allSeries); runs > 1)
        key += QString(" A line across a marker spans the throughputs of up to %1 repeats.").arg(runs);
    return key;
}

QString forecastKey(const std::vector<PlotSeries>& allSeries) {
    const auto hasForecast = [](const PlotSeries& series) { return !series.measurement.forecast.empty(); };
    if (std::ranges::none_of(allSeries, hasForecast)) return {};
    return " Dotted curves are simulated at the same share; a real node that is slowed does less, since its caches go "
           "cold.";
}

QString gainKey(const std::vector<PlotSeries>& allSeries) {
    const std::size_t runs = mostRepeatsIn(allSeries);
    return runs > 1 ? QString("Bars show the ratio over up to %1 repeats, and whiskers its 95% interval.").arg(runs)
                    : QString("Bars show one run.");
}

QStringList caveatNotes(const std::vector<PlotSeries>& allSeries) {
    QStringList notes;
    for (const PlotSeries& series : allSeries) {
        if (!series.finished)
            notes << QString("The run of “%1” did not finish, and may fall short of the peak.").arg(series.name);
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

}  // namespace perdix::widgets
