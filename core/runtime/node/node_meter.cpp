#include "core/runtime/node/node_meter.h"

#include <algorithm>
#include <utility>

namespace perdix::runtime {
namespace {

using namespace std::chrono_literals;

/// Timing a turn takes about a microsecond.
constexpr Duration quickTurnAtFullSpeed = 500us;
constexpr int quickTurnsForOneTimed = 16;

Duration threadCpu() {
    return readCpuClock(CLOCK_THREAD_CPUTIME_ID);
}

Duration costOfReading() {
    Duration least = Duration::max();
    for (int trial = 0; trial < 8; ++trial) {
        const Duration before = threadCpu();
        least = std::min(least, threadCpu() - before);
    }
    return least;
}

}  // namespace

NodeMeter::NodeMeter(const MeteredParts& parts, double cpuShare)
    : parts_(parts),
      quickTurn_(toDuration(quickTurnAtFullSpeed / cpuShare)),
      readingCost_(costOfReading()),
      before_(parts.driver.counters()),
      flushesBefore_(parts.log ? parts.log->flushes() : 0),
      logBytesBefore_(parts.log ? parts.log->bytes() : 0),
      cpuBefore_(threadCpu()),
      random_(parts.self.index + 1) {
    parts.transport.sent() = {};
    parts.transport.received() = {};
}

void NodeMeter::enter(TurnPhase phase, Instant turnStart) {
    if (phase == TurnPhase::System) {
        // The choice is made before the phases that it times, so their own length cannot bias it.
        const bool isQuick = turnStart - std::exchange(lastTurn_, turnStart) < quickTurn_;
        weight_ = !isQuick ? 1 : random_() % quickTurnsForOneTimed == 0 ? quickTurnsForOneTimed : 0;
    }
    if (weight_ == 0) return;
    const Duration now = threadCpu();
    const Duration spent = std::max(now - std::exchange(phaseStart_, now) - readingCost_, Duration::zero());
    if (phase == TurnPhase::Receiving) system_ += weight_ * spent;
    if (phase == TurnPhase::Ticking) receiving_ += weight_ * (firstSlice_ = spent);
}

// Slices are alike, so one that took far longer than the first was preempted.
void NodeMeter::addReceiving(Duration wallTime) {
    receiving_ += weight_ * std::min(wallTime, 2 * firstSlice_);
}

control::Report NodeMeter::report() const {
    const DriverCounters after = parts_.driver.counters();
    const NodeInfo& self = parts_.executable.deployment()[parts_.self];
    NodeProfile profile{.node = self.name,
                        .component = self.address.component,
                        .channels = channels(after),
                        .ticks = after.ticks - before_.ticks,
                        .reads = parts_.transport.received().calls,
                        .writes = parts_.transport.sent().calls,
                        .logFlushes = parts_.log ? parts_.log->flushes() - flushesBefore_ : 0,
                        .logBytes = parts_.log ? parts_.log->bytes() - logBytesBefore_ : 0};
    Seconds inRules{};
    for (const engine::RuleCounters& now : after.rules) {
        const engine::RuleCounters& then = before_.rules[profile.rules.size()];
        profile.rules.push_back({now.runs - then.runs, now.facts - then.facts, now.time - then.time});
        inRules += profile.rules.back().time;
    }
    profile.cpu = splitCpu(inRules);
    return {std::move(profile), after.dropped - before_.dropped};
}

// The total is exact and the parts are estimates, so the parts give way where they come to more.
CpuSplit NodeMeter::splitCpu(Seconds rules) const {
    const Seconds left = std::max(Seconds(threadCpu() - cpuBefore_) - rules, Seconds::zero());
    const Seconds sampled = receiving_ + system_;
    if (sampled <= left) return {rules, receiving_, system_, left - sampled};
    return {rules, receiving_ * (left / sampled), system_ * (left / sampled), {}};
}

std::vector<ChannelProfile> NodeMeter::channels(const DriverCounters& after) const {
    const Executable& executable = parts_.executable;
    std::vector<ChannelProfile> used;
    for (const ChannelId id : executable.channels().ids()) {
        const Channel& channel = executable.channels()[id];
        const auto& relations = executable.program().relations;
        const RelationId named = channel.bundle ? relations[channel.relation].sealing->marker : channel.relation;
        ChannelProfile one{relations[named].name, parts_.transport.received()[id], parts_.transport.sent()[id]};
        one.in.facts = after.facts[id].received - before_.facts[id].received;
        one.out.facts = after.facts[id].sent - before_.facts[id].sent;
        if (one.in.bytes + one.out.bytes + one.out.facts > 0) used.push_back(std::move(one));
    }
    return used;
}

}  // namespace perdix::runtime
