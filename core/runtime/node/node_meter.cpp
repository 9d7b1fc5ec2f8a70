#include "core/runtime/node/node_meter.h"

#include <algorithm>
#include <utility>

#include "core/runtime/node/node_profile.h"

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
    NodeProfile profile = countedProfile(parts_.executable, parts_.self, before_, after, parts_.transport.received(),
                                         parts_.transport.sent());
    profile.logFlushes = parts_.log ? parts_.log->flushes() - flushesBefore_ : 0;
    profile.logBytes = parts_.log ? parts_.log->bytes() - logBytesBefore_ : 0;
    Seconds inRules{};
    for (const RuleProfile& rule : profile.rules) inRules += rule.time;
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

}  // namespace perdix::runtime
