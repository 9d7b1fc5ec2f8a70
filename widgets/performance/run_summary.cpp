#include "widgets/performance/run_summary.h"

#include <QObject>

#include "widgets/common/text.h"
#include "widgets/document/wording.h"

namespace perdix {
namespace {

RunSummary summarizeFinished(const RunRecord& record) {
    const MeasuredPair& measured = record.measured;
    const bool compared = record.snapshot->rewritten();
    RunSummary summary;
    if (const std::optional<double> speedup = measured.speedup()) {
        summary.figure = toQString(formatSpeedup(*speedup));
        summary.meaning = QObject::tr("the original's peak throughput, on %1 against %2.")
                              .arg(countOf(measured.rewritten.nodes, "node"), QString::number(measured.original.nodes));
    } else if (const LoadPoint* peak = measured.original.peak(); peak != nullptr && !compared) {
        summary.figure = toQString(formatThroughput(peak->throughput)) + "/s";
        summary.meaning = QObject::tr("commands at the peak, on %1. Apply a rewrite and run again to compare.")
                              .arg(countOf(measured.original.nodes, "node"));
    }
    for (const std::string& caveat : compared ? caveats(measured) : caveats(measured.original)) {
        summary.caveats << toQString(caveat);
    }
    for (const Diagnostic& warning : record.diagnostics) summary.caveats << asSentence(warning.message);
    return summary;
}

}  // namespace

RunSummary summarize(const RunRecord& record) {
    if (!record.status) return {{}, toQString(record.progress.activity)};
    if (record.status == RunStatus::Cancelled) {
        return {{}, QObject::tr("Stopped. The points so far may fall short of the peak.")};
    }
    if (record.status != RunStatus::Finished) {
        RunSummary summary{{}, QObject::tr("The run failed.")};
        for (const Diagnostic& error : record.diagnostics) summary.caveats << asSentence(error.message);
        return summary;
    }
    RunSummary summary = summarizeFinished(record);
    if (const std::size_t skipped = record.snapshot->skippedSteps(); skipped > 0) {
        summary.caveats.prepend(QObject::tr("This leaves out %1.").arg(countOf(skipped, "skipped step")));
    }
    if (const QString assumed = noteOnAllSteps(record.snapshot->current); !assumed.isEmpty())
        summary.caveats.prepend(assumed);
    if (isUnsafe(record.snapshot->current)) {
        summary.caveats.prepend(QObject::tr("Unsafe: a step was forced, so the program may give wrong answers."));
    }
    return summary;
}

std::vector<PlotSeries> seriesOf(const RunRecord& record) {
    const DocumentSnapshot& snapshot = *record.snapshot;
    std::vector<PlotSeries> series{
        {markedIfUnsafe(QObject::tr("Original"), snapshot.original), record.measured.original}};
    if (snapshot.rewritten()) {
        series.push_back({markedIfUnsafe(QObject::tr("Rewritten"), snapshot.current), record.measured.rewritten});
    }
    return series;
}

}  // namespace perdix
