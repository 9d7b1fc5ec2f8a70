#include "widgets/teaching/task_watch.h"

#include "core/teaching/lesson/speedup.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/playback.h"
#include "widgets/document/selection.h"
#include "widgets/document/wording.h"

namespace perdix::widgets {
namespace {

struct Peaks {
    double atStart = 0;
    double now = 0;
};

Outcome<Peaks> simulateBoth(const Outcome<ProgramPtr>& start, std::optional<double> knownAtStart,
                            const ProgramPtr& program, const std::stop_token& stop) {
    Outcome<double> atStart{knownAtStart, {}};
    if (!knownAtStart) {
        if (!start.value) return {std::nullopt, start.diagnostics};
        atStart = teaching::simulatedPeak(*start.value, stop);
        if (!atStart.value) return {std::nullopt, atStart.diagnostics};
    }
    const Outcome<double> now = teaching::simulatedPeak(program, stop);
    if (!now.value) return {std::nullopt, now.diagnostics};
    return {Peaks{*atStart.value, *now.value}, {}};
}

bool isAtEnd(const Playback& playback) {
    return playback.trace() && playback.step() > 0 && playback.step() == playback.trace()->events.size();
}

}  // namespace

TaskWatch::TaskWatch(const Document& document, const Selection& selection, const Playback& playback)
    : document_(document), selection_(selection), playback_(playback) {
    connect(&document, &Document::evaluated, this, &TaskWatch::judge);
    for (const auto signal : {&Document::textChanged, &Document::stepsChanged})
        connect(&document, signal, this, [this] { judging_.cancel(); });
    connect(&selection, &Selection::changed, this, &TaskWatch::judge);
    connect(&playback, &Playback::changed, this, &TaskWatch::judge);
    connect(&playback, &Playback::moved, this, [this] {
        if (std::exchange(wasAtEndOfTrace_, isAtEnd(playback_)) != isAtEnd(playback_)) judge();
    });
    connect(&document, &Document::wasReset, this, [this] {
        verified_.reset();
        measured_.clear();
        speedups_.clear();
        peakAtStart_.reset();
    });
}

void TaskWatch::watch(std::optional<Subject> subject) {
    subject_ = std::move(subject);
    state_ = {};
    judging_.cancel();
    simulating_.cancel();
    judge();
}

void TaskWatch::noteVerdict(const SnapshotPtr& snapshot, const teaching::Checked& checked) {
    verified_ = snapshot;
    checked_ = checked;
    judge();
}

void TaskWatch::noteRun(const workspace::Run& run) {
    if (run.status == RunStatus::Finished) measured_ = run.entrants;
    judge();
}

void TaskWatch::noteExplained(const QString& pattern) {
    explained_ = pattern;
    judge();
}

void TaskWatch::noteOpenPanes(const Names& panes) {
    if (std::exchange(openPanes_, panes) != panes) judge();
}

std::optional<teaching::StudentWork> TaskWatch::presentWork() const {
    if (!document_.current()) return std::nullopt;
    const DocumentSnapshot& snapshot = *document_.snapshot();
    teaching::StudentWork work{snapshot.original, snapshot.current};
    work.hasWarnings = std::ranges::count(document_.diagnostics(), Severity::Warning, &Diagnostic::severity) > 0;
    work.selected = selection_.rules();
    if (playback_.recording() && document_.matches(*playback_.recording()->snapshot)) {
        work.trace = playback_.trace();
        work.isAtEndOfTrace = isAtEnd(playback_);
    }
    work.explained = explained_.toStdString();
    if (verified_ && document_.matches(*verified_)) work.checked = checked_;
    work.measured = std::ranges::count(measured_, snapshot.printed.toStdString(), &workspace::Entrant::program) > 0;
    if (const auto known = speedups_.find(snapshot.printed); known != speedups_.end())
        work.speedup = known->second.value;
    work.openPanes = openPanes_;
    return work;
}

void TaskWatch::judge() {
    if (!subject_ || document_.busy()) return;
    const auto work = [subject = *subject_, source = document_.text().toStdString(), present = presentWork()] {
        return guarded([&]() -> Outcome<teaching::TaskState> {
            std::optional<teaching::StudentWork> whole = present;
            if (whole) whole->start = subject.start.get().value.value_or(nullptr);
            return {teaching::judgeTask(*subject.lesson, subject.task, subject.atStart, source, whole), {}};
        });
    };
    judging_.start(work, [this](const Outcome<teaching::TaskState>& outcome) {
        if (document_.busy()) return;
        state_ = outcome.value.value_or(teaching::TaskState{.shortfall = reasonOf(outcome.diagnostics).toStdString()});
        state_.lacksOnlySpeedup ? simulateSpeedup() : simulating_.cancel();
        emit judged();
    });
}

void TaskWatch::simulateSpeedup() {
    const SnapshotPtr snapshot = document_.snapshot();
    if (const auto known = speedups_.find(snapshot->printed); known != speedups_.end()) {
        const QString reason = reasonOf(known->second.diagnostics);
        state_.shortfall = tr("The speedup could not be simulated. %1").arg(reason).toStdString();
        return;
    }
    state_.shortfall = tr("Simulating the speedup…").toStdString();
    if (std::exchange(simulated_, snapshot->printed) == snapshot->printed && simulating_.running()) return;
    const auto work = [start = subject_->start, known = peakAtStart_, snapshot](const std::stop_token& stop) {
        return guarded([&] { return simulateBoth(start.get(), known, snapshot->current.expanded(), stop); });
    };
    simulating_.start(work, [this, snapshot](const Outcome<Peaks>& peaks) {
        Outcome<double>& speedup = speedups_[snapshot->printed] = {std::nullopt, peaks.diagnostics};
        if (peaks.value) {
            peakAtStart_ = peaks.value->atStart;
            speedup.value = peaks.value->now / peaks.value->atStart;
        }
        judge();
    });
}

}  // namespace perdix::widgets
