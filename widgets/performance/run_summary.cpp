#include "widgets/performance/run_summary.h"

#include <QObject>
#include <algorithm>

#include "core/measure/figure_text.h"
#include "widgets/common/text.h"
#include "widgets/plot/captions.h"

namespace perdix::widgets {
namespace {

std::string phraseFor(const workspace::Entrant& entrant) {
    return entrant.recipe.empty() ? "the original" : "“" + entrant.name + "”";
}

/// The figure moves into the text, where it cannot be taken for the result.
RunSummary asInconclusive(const RunSummary& summary) {
    return {QObject::tr("Inconclusive"),
            QObject::tr(
                "The host was the limit at every load, so this run says little about the program. It measured %1 %2")
                .arg(summary.figure, summary.meaning)};
}

RunSummary summarizeComparison(const std::vector<workspace::Entrant>& entrants) {
    const workspace::Entrant& baseline = entrants.front();
    const auto gainOf = [&](const workspace::Entrant& one) {
        return measure::gainOver(baseline.measurement, one.measurement);
    };
    const workspace::Entrant& best =
        *std::ranges::max_element(entrants.begin() + 1, entrants.end(), {}, [&](const workspace::Entrant& one) {
            const std::optional<measure::Gain> own = gainOf(one);
            return own ? std::pair(!own->inconclusive, own->ratio) : std::pair(false, 0.0);
        });
    const std::optional<measure::Gain> gain = gainOf(best);
    if (!gain) return {};
    QString meaning = QObject::tr("the peak throughput of %1, on %2 against %3.")
                          .arg(toQString(phraseFor(baseline)), countOf(best.measurement.nodes, "node"),
                               QString::number(baseline.measurement.nodes));
    if (entrants.size() > 2) {
        const bool allCount =
            std::ranges::none_of(entrants, measure::limitedByHostThroughout, &workspace::Entrant::measurement);
        meaning += (allCount ? QObject::tr(" That is %1, the best variant.") : QObject::tr(" That is %1."))
                       .arg(toQString(phraseFor(best)));
    }
    if (gain->interval) {
        meaning += ' ' + asSentence(measure::describeSpread(*gain));
    } else if (!baseline.measurement.simulated) {
        meaning += QObject::tr(" It was measured once, so it has no interval.");
    }
    const RunSummary summary{toQString(formatSpeedup(gain->ratio)), meaning};
    return gain->inconclusive ? asInconclusive(summary) : summary;
}

RunSummary summarizeAlone(const workspace::Entrant& entrant) {
    const LoadPoint* peak = entrant.measurement.peak();
    if (peak == nullptr) return {};
    const RunSummary summary{toQString(formatThroughput(peak->throughput)) + "/s",
                             QObject::tr("commands at the peak, on %1. Apply a rewrite and run again to compare.")
                                 .arg(countOf(entrant.measurement.nodes, "node"))};
    return measure::limitedByHostThroughout(entrant.measurement) ? asInconclusive(summary) : summary;
}

RunSummary headlineOf(const RunRecord& record) {
    const std::vector<workspace::Entrant>& entrants = record.entrants;
    if (!record.status) return {{}, QObject::tr("This run has not finished. Its points may fall short of the peak.")};
    if (record.status == RunStatus::Cancelled)
        return {{}, QObject::tr("Stopped. The points so far may fall short of the peak.")};
    if (record.status != RunStatus::Finished || entrants.empty()) return {{}, QObject::tr("The run failed.")};
    return entrants.size() == 1 ? summarizeAlone(entrants.front()) : summarizeComparison(entrants);
}

}  // namespace

RunSummary summarize(const RunRecord& record) {
    if (record.progress) return {{}, toQString(record.progress->activity)};
    RunSummary summary = headlineOf(record);
    for (const std::string& note : record.notes) summary.caveats << asSentence(note);
    if (record.status != RunStatus::Finished) return summary;
    for (const workspace::Entrant& entrant : record.entrants) {
        for (const std::string& caveat : caveats(entrant.measurement, phraseFor(entrant)))
            summary.caveats << toQString(caveat);
        const LoadPoint* peak = entrant.measurement.peak();
        if (peak == nullptr || !peak->isMix()) continue;
        summary.mix << QObject::tr("At the peak of %1:").arg(toQString(phraseFor(entrant)));
        for (const WorkloadFigures& line : peak->workloads) summary.mix << toQString(measure::describeFigures(line));
    }
    return summary;
}

RunSummary summarize(const RunRecords& records) {
    RunSummary summary = summarize(*records.back());
    if (records.size() == 1) return summary;
    summary.meaning += QObject::tr(" (Run %1)").arg(records.back()->number);
    summary.caveats.clear();
    for (const RunRecord* record : records) {
        for (const QString& caveat : summarize(*record).caveats)
            summary.caveats << QObject::tr("Run %1: %2").arg(QString::number(record->number), caveat);
    }
    return summary;
}

QString nameIn(const RunRecords& records, const RunRecord& record, const QString& name) {
    return records.size() > 1 ? QObject::tr("%1 (run %2)").arg(name, QString::number(record.number)) : name;
}

std::vector<PlotSeries> seriesOf(const RunRecords& records) {
    std::vector<PlotSeries> series;
    for (const RunRecord* record : records) {
        for (const workspace::Entrant& entrant : record->entrants) {
            series.push_back({nameIn(records, *record, toQString(entrant.name)), entrant.measurement,
                              record->status == RunStatus::Finished});
        }
    }
    return series;
}

QString warningOnOverlay(const RunRecords& records) {
    if (records.size() < 2) return {};
    if (differInCpuShare(seriesOf(records))) {
        return QObject::tr(
            "These runs gave their nodes different CPU shares, so their figures cannot be compared. Run all variants "
            "together, or set one share in the run settings.");
    }
    if (!areComparable(seriesOf(records))) {
        return QObject::tr(
            "These runs differ in their link delay, their drops or their machines, or only some were compiled or "
            "simulated. So no "
            "speed-up is given between them.");
    }
    const auto hasOtherSource = [&](const RunRecord* one) { return one->source != records.front()->source; };
    return std::ranges::any_of(records, hasOtherSource)
               ? QObject::tr("These runs are of different versions of the source.")
               : QString();
}

}  // namespace perdix::widgets
