#include "core/verify/rounds.h"

#include <algorithm>

#include "core/engine/plan.h"
#include "core/verify/concrete_run.h"

namespace perdix::verification {

Rounds::Rounds(const Trace& start, const Pace& pace, Budget& budget)
    : simulation_(start, start.events.size()), pace_(pace), budget_(budget) {}

const IdVector<TimerId, Timer>& Rounds::timersOf(NodeId node) const {
    return simulation_.executable().timers(*simulation_.executable().deployment()[node].component);
}

bool Rounds::isQuiet() const {
    return simulation_.drained() && std::ranges::all_of(simulation_.nodes(), [this](const auto& entry) {
               const auto& [id, node] = entry;
               return node.settled() && (!isLively() || (timersOf(id).empty() && !node.needsIdleTicks()));
           });
}

bool Rounds::isOver() const {
    return isQuiet() || !simulation_.trace().failures.empty() || isOutOfTicks();
}

bool Rounds::isOutOfTicks() const {
    return simulation_.ticks() >= simulation_.executable().program().limits.sizeOf(Limit::Ticks);
}

bool Rounds::play(int rounds) {
    for (; rounds > 0 && !isOver(); --rounds) playRound();
    return !isOver();
}

/// To the engine, a tick with nothing but messages that the node never reads is an idle tick. The node would repeat its
/// messages that stay true, and if those led to the unread ones, a quiet run would look like a livelock.
bool Rounds::wouldOnlyWake(const TickEvent& tick) const {
    const Executable& executable = simulation_.executable();
    const engine::ComponentPlan& plan = executable.plan(*executable.deployment()[tick.node].component);
    return simulation_.nodes().at(tick.node).settled() && std::ranges::none_of(tick.messages, [&](MessageId id) {
               return plan.inboxes[simulation_.message(id).channel].isRead();
           });
}

void Rounds::playRound() {
    const int round = played();
    const bool isLivelyNow = isLively();
    if (round >= pace_.warmUp) simulation_.sendInputs();
    const Trace& trace = simulation_.trace();
    firstMessages_.push_back(trace.messages.size());
    const std::size_t firstEarly = round + 1 < pace_.delay ? 0 : firstMessages_[round + 1 - pace_.delay];

    std::map<NodeId, TickEvent> ticks;
    for (const auto& [id, node] : simulation_.nodes()) {
        TickEvent& tick = ticks[id] = {id, {}, {}};
        if (isLivelyNow && round % pace_.timerGap == 0) tick.timers = timersOf(id).ids();
    }
    for (const MessageId id : simulation_.inFlight()) {
        const Message& message = simulation_.message(id);
        const bool isDue = id.index < firstEarly || trace.executable->deployment()[message.from].isClient();
        if (const auto tick = ticks.find(message.to); tick != ticks.end() && isDue) tick->second.messages.push_back(id);
    }
    for (const auto& [id, tick] : ticks) {
        budget_.check();
        if (!isLivelyNow && wouldOnlyWake(tick)) {
            for (const MessageId unread : tick.messages) simulation_.apply(DropEvent{unread});
        } else if (!tick.messages.empty() || !tick.timers.empty() || !simulation_.nodes().at(id).settled()) {
            tickAndSettle(simulation_, tick);
        }
        if (trace.failures.empty() && isLivelyNow && (pace_.calmAfter || simulation_.nodes().at(id).needsIdleTicks()))
            tickAndSettle(simulation_, {id, {}, {}});
        if (!trace.failures.empty()) return;
    }
    receiveOutputs();
}

void Rounds::receiveOutputs() {
    const std::set<MessageId> inFlight = simulation_.inFlight();
    for (const MessageId id : inFlight) {
        if (simulation_.executable().deployment()[simulation_.message(id).to].isClient())
            simulation_.apply(ReceiveEvent{id});
    }
}

Trace freshRunOf(const ExecutablePtr& executable, const SimulationOptions& options) {
    return {executable, {options.seed, Pacing::Settling}};
}

}  // namespace perdix::verification
