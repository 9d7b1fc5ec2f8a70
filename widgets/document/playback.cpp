#include "widgets/document/playback.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "core/simulate/random_schedule.h"
#include "core/simulate/run_properties.h"
#include "core/simulate/schedule.h"
#include "core/workspace/results.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"

namespace perdix::widgets {
namespace {

constexpr std::chrono::milliseconds frameInterval(25);
/// After a stall, the run goes on from where it was, and skips nothing.
constexpr std::chrono::milliseconds longestFrame(200);

TracePtr traceOf(const simulate::Simulation& simulation) {
    return std::make_shared<const Trace>(simulation.trace());
}

/// Returns a remark if the scenario did not reach its end.
QString play(simulate::Simulation& simulation, const std::set<MessageId>& held, const std::stop_token& stop) {
    simulate::PlayOptions options;
    options.held = held;
    options.stop = stop;
    if (simulate::playScenario(simulation, options)) return {};
    return Playback::tr("The run was cut short after %1, while there was still news.")
        .arg(countOf(simulation.ticks(), "tick"));
}

Recording recordSeeded(const SnapshotPtr& snapshot, SimulationOptions options, const std::stop_token& stop) {
    Recording recording{snapshot};
    const auto run = [&](Side side, const Variant& variant) {
        simulate::Simulation simulation(variant.expanded(), options);
        const QString remark = play(simulation, {}, stop);
        if (!remark.isEmpty()) recording.remark = remark;
        recording.side = side;
        recording.shown() = traceOf(simulation);
    };
    run(Side::Original, snapshot->original);
    if (snapshot->rewritten()) run(Side::Other, snapshot->current);
    return recording;
}

Recording withRun(Recording recording, Side side, TracePtr trace, QString remark) {
    recording.side = side;
    recording.shown() = std::move(trace);
    recording.seeded = false;
    recording.flawSteps.erase(side);
    recording.remark = std::move(remark);
    recording.remarkIsOfProperty = false;
    return recording;
}

Outcome<simulate::Simulation> replayText(const ProgramPtr& program, const std::string& schedule) {
    return simulate::replaySchedule(program, makeSource("schedule", schedule));
}

Outcome<Recording> replayOn(const SnapshotPtr& snapshot, Side side, const std::string& schedule, const QString& remark,
                            const std::stop_token& stop) {
    Outcome<simulate::Simulation> run =
        replayText((side == Side::Original ? snapshot->original : snapshot->current).expanded(), schedule);
    if (!run.value) {
        const Diagnostic& error = run.diagnostics.front();
        const QString place = Playback::tr("Line %1 of the schedule: ").arg(error.range.start().line);
        return {std::nullopt, failure(place + toQString(error.message))};
    }
    const Recording both = recordSeeded(snapshot, run.value->trace().options, stop);
    return {withRun(both, side, traceOf(*run.value), remark), {}};
}

void judgeProperties(Recording& recording, Side side, const Trace& trace) {
    QStringList& sentences = recording.brokenProperties[side] = {};
    for (const simulate::RunVerdict& verdict : simulate::judgeRun(trace)) {
        if (verdict.limit)
            sentences << Playback::tr("A property is undecided: %1.").arg(toQString(verdict.limit->message));
        if (!verdict.isFlaw()) continue;
        const QString flaw = toQString(simulate::diagnosticOf(verdict).message);
        sentences << (verdict.calmed ? Playback::tr("Once this run has calmed down, %1.").arg(flaw)
                                     : Playback::tr("At step %1, %2.").arg(verdict.step).arg(flaw));
        // The run may calm down only after its last step.
        const std::size_t step = verdict.calmed ? trace.events.size() : verdict.step;
        std::size_t& first = recording.flawSteps.try_emplace(side, step).first->second;
        first = std::min(first, step);
    }
}

Outcome<Recording> withPropertiesJudged(Outcome<Recording> outcome) {
    if (std::optional<Recording>& recording = outcome.value) {
        judgeProperties(*recording, Side::Original, *recording->original);
        if (recording->rewritten) judgeProperties(*recording, Side::Other, *recording->rewritten);
    }
    return outcome;
}

/// The first tick that the step made, if it made one. For a crash, the node's last tick before it.
std::optional<simulate::Place> placeOfStep(const Trace& trace, std::size_t step) {
    if (const auto* crash = step > 0 ? std::get_if<CrashEvent>(&trace.events[step - 1]) : nullptr;
        crash && !crash->restarts) {
        const std::vector<TickRecord>& ticks = trace.nodes[crash->node].ticks;
        const auto later = std::ranges::lower_bound(ticks, step, {}, &TickRecord::step);
        return simulate::Place{crash->node, static_cast<Tick>(std::max<std::ptrdiff_t>(later - ticks.begin(), 1) - 1)};
    }
    for (const NodeId node : trace.nodes.ids()) {
        const std::vector<TickRecord>& ticks = trace.nodes[node].ticks;
        const auto tick = std::ranges::lower_bound(ticks, step, {}, &TickRecord::step);
        if (tick != ticks.end() && tick->step == step)
            return simulate::Place{node, static_cast<Tick>(tick - ticks.begin())};
    }
    return std::nullopt;
}

}  // namespace

Playback::Playback(Document& document) : document_(document) {
    connect(&document, &Document::evaluated, this, &Playback::followDocument);
    connect(&document, &Document::wasReset, this, [this] {
        job_.cancel();
        setPlaying(false);
        recording_.reset();
        held_.clear();
        emit changed();
        emit moved();
    });
    frames_.setInterval(frameInterval);
    connect(&frames_, &QTimer::timeout, this, [this] {
        const std::chrono::duration<double> passed =
            std::min(longestFrame, std::chrono::milliseconds(sinceFrame_.restart()));
        if (speed_ > 0) advance(speed_ * passed.count());
    });
}

bool Playback::outdated() const {
    if (!recording_ || busy() || document_.busy()) return false;
    return !document_.matches(recording_->checkedWork ? *recording_->checkedWork : *recording_->snapshot);
}

void Playback::followDocument() {
    if (outdated() && recording_->seeded && document_.current()) simulateAgain(Opening::SameStep);
    emit changed();
}

void Playback::simulate(SimulationOptions options) {
    options_ = options;
    simulateAgain(Opening::Start);
}

void Playback::simulateAgain(Opening opening) {
    document_.whenCurrent(this, [this, opening](const SnapshotPtr& snapshot) {
        held_.clear();
        record(
            [snapshot, chosen = options_](const std::stop_token& stop) -> Outcome<Recording> {
                return {recordSeeded(snapshot, chosen, stop), {}};
            },
            opening);
    });
}

void Playback::replay(const QString& schedule) {
    document_.whenCurrent(this, [this, text = schedule.toStdString()](const SnapshotPtr& snapshot) {
        const bool original =
            !snapshot->rewritten() || (recording_ && recording_->rewritten && recording_->side == Side::Original);
        held_.clear();
        record([snapshot, text, side = original ? Side::Original : Side::Other](const std::stop_token& stop) {
            return replayOn(snapshot, side, text, {}, stop);
        });
    });
}

void Playback::replayStored(const workspace::StoredSchedule& schedule) {
    replayOwnProgram(schedule, nullptr);
}

void Playback::replayCheck(const workspace::StoredSchedule& schedule) {
    replayOwnProgram(schedule, document_.snapshot());
}

void Playback::replayOwnProgram(const workspace::StoredSchedule& schedule, const SnapshotPtr& checkedWork) {
    held_.clear();
    record([schedule, checkedWork, path = toPath(document_.path())](const std::stop_token& stop) -> Outcome<Recording> {
        const Outcome<Recipe> recipe = parseRecipe(makeSource("recipe", schedule.recipe));
        if (!recipe.value) return {std::nullopt, recipe.diagnostics};
        // These steps were all applied, so any that is refused had been forced.
        rewrite::StepTree tree;
        tree.current = tree.follow(rewrite::StepTree::root, rewrite::choose(*recipe.value, Force::Yes));
        const Outcome<SnapshotPtr> snapshot = takeSnapshot(makeSource(path, schedule.source), tree);
        if (!snapshot.value) return {std::nullopt, snapshot.diagnostics};
        const Side side = (*snapshot.value)->rewritten() ? schedule.side : Side::Original;
        Outcome<Recording> replayed = replayOn(*snapshot.value, side, schedule.text, toQString(schedule.title), stop);
        if (replayed.value) replayed.value->checkedWork = checkedWork;
        return replayed;
    });
}

void Playback::showCounterexample(const SnapshotPtr& snapshot, const Counterexample& counterexample) {
    held_.clear();
    record([snapshot, counterexample](const std::stop_token& stop) -> Outcome<Recording> {
        const Recording both = recordSeeded(snapshot, counterexample.trace->options, stop);
        const QString remark =
            (counterexample.flaw == Flaw::Unreached ? tr("One of the runs. %1") : tr("Counterexample. %1"))
                .arg(asSentence(counterexample.explanation));
        Recording recording = withRun(both, counterexample.side, counterexample.trace, remark);
        recording.remarkIsOfProperty = counterexample.flaw == Flaw::BrokenProperty;
        recording.flawSteps[counterexample.side] = counterexample.trace->events.size();
        return {recording, {}};
    });
}

void Playback::showSide(Side side) {
    if (!recording_ || !recording_->rewritten || side == recording_->side) return;
    job_.cancel();
    setPlaying(false);
    recording_->side = side;
    held_.clear();
    announceRun(Opening::Start);
}

void Playback::setPlaying(bool playing) {
    if (playing == playing_ || (playing && (!recording_ || trace()->events.empty()))) return;
    if (playing && step_ == trace()->events.size()) moveTo(0);
    playing_ = playing;
    phase_ = 0;
    sinceFrame_.start();
    playing ? frames_.start() : frames_.stop();
    emit animated();
}

void Playback::advance(double steps) {
    if (!playing_) return;
    const auto whole = static_cast<std::size_t>(phase_ + steps);
    if (step_ + whole >= trace()->events.size()) return goToStep(trace()->events.size());
    phase_ += steps - static_cast<double>(whole);
    if (whole > 0) moveTo(step_ + whole);
    emit animated();
}

void Playback::goToStep(std::size_t step) {
    setPlaying(false);
    if (recording_) moveTo(step);
}

void Playback::moveTo(std::size_t step) {
    step_ = std::min(step, trace()->events.size());
    place_ = placeOfStep(*trace(), step_).value_or(place_);
    emit moved();
}

void Playback::goToPlace(simulate::Place place) {
    if (!recording_) return;
    setPlaying(false);
    const std::vector<TickRecord>& ticks = trace()->nodes[place.node].ticks;
    if (place.tick < ticks.size()) step_ = ticks[place.tick].step;
    place_ = place;
    emit moved();
}

void Playback::goToNode(NodeId node) {
    if (!recording_) return;
    const std::vector<TickRecord>& ticks = trace()->nodes[node].ticks;
    const auto past = std::ranges::upper_bound(ticks, step_, {}, &TickRecord::step) - ticks.begin();
    place_ = {node, static_cast<Tick>(past > 0 ? past - 1 : 0)};
    emit moved();
}

void Playback::perform(const Event& event) {
    steer([event](simulate::Simulation& simulation, Recording& /*recording*/, const std::stop_token& /*stop*/) {
        if (const auto objection = simulation.objectionTo(event)) return failure(toQString(*objection));
        simulation.apply(event);
        return Diagnostics();
    });
}

void Playback::deliver(MessageId message) {
    if (!recording_) return;
    const NodeId receiver = trace()->messages[message].to;
    perform(trace()->executable->deployment()[receiver].isClient() ? Event(ReceiveEvent{message})
                                                                   : Event(TickEvent{receiver, {message}, {}}));
}

void Playback::send(const QString& input) {
    steer([line = "send " + input.toStdString()](simulate::Simulation& simulation, Recording& recording,
                                                 const std::stop_token& /*stop*/) {
        const Variant& variant =
            recording.side == Side::Original ? recording.snapshot->original : recording.snapshot->current;
        Outcome<simulate::Simulation> longer =
            replayText(variant.expanded(), simulate::printSchedule(simulation.trace()) + line);
        if (longer.value) simulation = std::move(*longer.value);
        return longer.diagnostics;
    });
}

void Playback::playOn() {
    releaseLaterMessages();
    steer([held = held_](simulate::Simulation& simulation, Recording& recording, const std::stop_token& stop) {
        recording.remark = play(simulation, held, stop);
        return Diagnostics();
    });
}

void Playback::setHeld(MessageId message, bool held) {
    held_.erase(message);
    if (held) held_.insert(message);
    emit moved();
}

void Playback::releaseLaterMessages() {
    std::erase_if(held_, [this](MessageId id) { return !trace()->messages[id].inFlightAt(step_); });
}

void Playback::steer(Steering steering) {
    if (!recording_ || busy()) return;
    releaseLaterMessages();
    record(
        [before = *recording_, step = step_,
         steering = std::move(steering)](const std::stop_token& stop) -> Outcome<Recording> {
            simulate::Simulation simulation(*before.shown(), step);
            Recording after = withRun(before, before.side, nullptr, {});
            const Diagnostics errors = steering(simulation, after, stop);
            if (hasErrors(errors)) return {std::nullopt, errors};
            after.shown() = traceOf(simulation);
            return {after, {}};
        },
        Opening::End);
}

void Playback::announceRun(Opening opening) {
    const std::size_t step = opening == Opening::Start ? 0 : opening == Opening::End ? SIZE_MAX : step_;
    // The old step and place may not exist in this run.
    step_ = 0;
    place_ = {};
    followDocument();
    goToStep(step);
}

void Playback::record(Work work, Opening opening) {
    setPlaying(false);
    job_.start([work = std::move(work)](
                   const std::stop_token& stop) { return guarded([&] { return withPropertiesJudged(work(stop)); }); },
               [this, opening](const Outcome<Recording>& outcome) {
                   if (!outcome.value) {
                       emit changed();
                       emit failed(reasonOf(outcome.diagnostics));
                       return;
                   }
                   setPlaying(false);
                   recording_ = outcome.value;
                   announceRun(opening);
               });
    emit changed();
}

}  // namespace perdix::widgets
