#include "widgets/performance/forecaster.h"

#include <algorithm>

#include "core/simulate/virtual_time/network.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"

namespace perdix::widgets {

Forecaster::Forecaster(const Document& document)
    : document_(document), settings_{.simulated = std::make_shared<const simulate::Network>()} {
    for (const auto signal : {&Document::wasReset, &Document::evaluated, &Document::previewChanged})
        connect(&document, signal, this, &Forecaster::followDocument);
}

void Forecaster::setActive(bool active) {
    if (std::exchange(active_, active) != active) followDocument();
}

void Forecaster::setSettings(const BenchmarkSettings& settings) {
    if (settings.launch.writeLogs == settings_.launch.writeLogs && settings.linkDelay == settings_.linkDelay) return;
    settings_.launch.writeLogs = settings.launch.writeLogs;
    settings_.linkDelay = settings.linkDelay;
    dropUnfinished();
    curves_.clear();
    followDocument();
}

void Forecaster::followDocument() {
    wanted_.clear();
    const SnapshotPtr& snapshot = document_.snapshot();
    if (snapshot && !document_.stale() && snapshot->original.folded().syntax.workload) {
        const auto want = [this](const QString& name, const Variant& variant, const QString& printed) {
            wanted_.push_back({markedIfUnsafe(name, variant), variant, printed});
        };
        if (snapshot->compares()) want(baselineName(*snapshot), snapshot->baseline(), snapshot->printedBaseline);
        want(currentName(*snapshot), snapshot->current, snapshot->printed);
        if (const std::optional<Preview>& preview = document_.preview())
            want(tr("Preview"), preview->variant, preview->printed);
    }
    if (job_.running() && (!active_ || std::ranges::count(wanted_, curves_.back().printed, &Wanted::printed) == 0))
        dropUnfinished();
    startNext();
    emit changed();
}

void Forecaster::dropUnfinished() {
    if (!job_.running()) return;
    job_.cancel();
    ++jobNumber_;
    curves_.pop_back();
}

void Forecaster::startNext() {
    constexpr std::size_t mostCurves = 32;
    const auto next = std::ranges::find(wanted_, nullptr, [this](const Wanted& one) { return curveOf(one.printed); });
    if (!active_ || job_.running() || next == wanted_.end()) return;
    if (curves_.size() == mostCurves) curves_.pop_front();
    curves_.push_back({next->printed});
    const auto showPoint = [this, number = ++jobNumber_](Contender /*contender*/, const Measurement& soFar) {
        QMetaObject::invokeMethod(this, [this, number, soFar] {
            if (number != jobNumber_) return;
            curves_.back().result.found = soFar;
            emit changed();
        });
    };
    const auto sweep = [program = next->variant.expanded(), settings = settings_, showPoint](
                           const std::stop_token& stop) { return benchmark(program, settings, {{}, showPoint}, stop); };
    job_.start(sweep, [this](const RunResult<Measurement>& result) {
        ++jobNumber_;
        curves_.back().result = result;
        curves_.back().hasEnded = true;
        startNext();
        emit changed();
    });
}

const Forecaster::Curve* Forecaster::curveOf(const QString& printed) const {
    const auto found = std::ranges::find(curves_, printed, &Curve::printed);
    return found == curves_.end() ? nullptr : &*found;
}

std::vector<PlotSeries> Forecaster::series() const {
    std::vector<PlotSeries> all;
    for (const Wanted& one : wanted_) {
        if (const Curve* curve = curveOf(one.printed))
            all.push_back(
                {one.name, curve->result.found, curve->hasEnded && curve->result.status == RunStatus::Finished});
    }
    return all;
}

RunSummary Forecaster::summary() const {
    if (wanted_.empty())
        return {{}, tr("A simulated curve appears here once the source has a `.workload` and no errors.")};
    RunSummary summary;
    for (const Wanted& one : wanted_) {
        const Curve* curve = curveOf(one.printed);
        if (curve == nullptr || !curve->hasEnded) {
            return {{}, tr("Simulating “%1”…").arg(one.name)};
        }
        if (curve->result.status != RunStatus::Finished)
            return {{}, tr("“%1” could not be simulated. %2").arg(one.name, reasonOf(curve->result.diagnostics))};
        for (const std::string& caveat : caveats(curve->result.found, "“" + one.name.toStdString() + "”"))
            summary.caveats << toQString(caveat);
    }
    const std::vector<PlotSeries> all = series();
    const Measurement& last = all.back().measurement;
    if (all.size() == 1) {
        summary.figure = toQString(formatThroughput(last.peak()->throughput)) + "/s";
        summary.meaning = tr("Simulated commands at the peak, on %1.").arg(countOf(last.nodes, "node"));
    } else {
        summary.figure = toQString(formatSpeedup(all.back().gainOver(all.front()).value().ratio));
        summary.meaning = tr("Simulated peak throughput of “%1” on %2, against “%3” on %4.")
                              .arg(all.back().name, countOf(last.nodes, "node"), all.front().name,
                                   QString::number(all.front().measurement.nodes));
    }
    summary.meaning += tr(" Run measures it on real processes.");
    return summary;
}

}  // namespace perdix::widgets
