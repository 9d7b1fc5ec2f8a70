#include "widgets/performance/run_summary.h"

#include <QObject>

#include "widgets/common/text.h"

namespace perdix {
namespace {

std::string phraseFor(const Entrant& entrant) {
    return entrant.recipe.empty() ? "the original" : "“" + entrant.name + "”";
}

RunSummary summarizeComparison(const Entrant& baseline, const Entrant& other) {
    const std::optional<double> speedup = MeasuredPair{baseline.measurement, other.measurement}.speedup();
    if (!speedup) return {};
    return {toQString(formatSpeedup(*speedup)),
            QObject::tr("the peak throughput of %1, on %2 against %3.")
                .arg(toQString(phraseFor(baseline)), countOf(other.measurement.nodes, "node"),
                     QString::number(baseline.measurement.nodes))};
}

RunSummary summarizeAlone(const Entrant& entrant) {
    const LoadPoint* peak = entrant.measurement.peak();
    if (peak == nullptr) return {};
    return {toQString(formatThroughput(peak->throughput)) + "/s",
            QObject::tr("commands at the peak, on %1. Apply a rewrite and run again to compare.")
                .arg(countOf(entrant.measurement.nodes, "node"))};
}

RunSummary headlineOf(const RunRecord& record) {
    const std::vector<Entrant>& entrants = record.entrants;
    if (!record.status) return {{}, QObject::tr("This run has not finished. Its points may fall short of the peak.")};
    if (record.status == RunStatus::Cancelled)
        return {{}, QObject::tr("Stopped. The points so far may fall short of the peak.")};
    if (record.status != RunStatus::Finished || entrants.empty()) return {{}, QObject::tr("The run failed.")};
    return entrants.size() == 1 ? summarizeAlone(entrants.front())
                                : summarizeComparison(entrants.front(), entrants.back());
}

}  // namespace

RunSummary summarize(const RunRecord& record) {
    if (record.progress) return {{}, toQString(record.progress->activity)};
    RunSummary summary = headlineOf(record);
    for (const std::string& note : record.notes) summary.caveats << asSentence(note);
    if (record.status != RunStatus::Finished) return summary;
    for (const Entrant& entrant : record.entrants) {
        for (const std::string& caveat : caveats(entrant.measurement, phraseFor(entrant)))
            summary.caveats << toQString(caveat);
    }
    return summary;
}

std::vector<PlotSeries> seriesOf(const Run& run) {
    std::vector<PlotSeries> series;
    series.reserve(run.entrants.size());
    for (const Entrant& entrant : run.entrants) series.push_back({toQString(entrant.name), entrant.measurement});
    return series;
}

}  // namespace perdix
