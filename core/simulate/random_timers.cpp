#include "core/simulate/random_timers.h"

#include <algorithm>

namespace perdix::simulate {
namespace {

using std::chrono::microseconds;

/// In the shortest period, each node has time for so many messages in a row.
constexpr double hopsInPeriod = 8;
constexpr int fruitlessToFinish = 3;
/// A timer that has changed nothing so often is passed over, or a fast one would use up the ticks before a slow one is
/// due.
constexpr int idleToSleep = 24;

}  // namespace

RandomTimers::RandomTimers(const Simulation& simulation, std::mt19937_64& random)
    : simulation_(simulation), random_(random) {
    for (const auto& [id, node] : simulation.nodes()) start(id);
    if (alarms_.empty()) return;
    const microseconds shortest =
        std::ranges::min(alarms_, {}, [](const Alarm& alarm) { return alarm.period.shortest; }).period.shortest;
    latency_ = shortest / (hopsInPeriod * static_cast<double>(simulation.nodes().size()));
    // Nodes do not start at one instant, or equal timeouts would always collide.
    for (const auto& [id, node] : simulation.nodes()) {
        const microseconds delay = draw({}, shortest - microseconds(1));
        for (Alarm& alarm : alarms_) {
            if (alarm.node == id) alarm.left += delay;
        }
    }
}

microseconds RandomTimers::draw(microseconds least, microseconds most) {
    return least + microseconds(random_() % static_cast<std::uint64_t>((most - least).count() + 1));
}

void RandomTimers::start(NodeId node) {
    std::erase_if(alarms_, [&](const Alarm& alarm) { return alarm.node == node; });
    for (Alarm alarm : alarmsOf(simulation_.executable(), node)) {
        alarm.left = draw(alarm.period.shortest, alarm.period.longest);
        alarms_.push_back(alarm);
    }
}

void RandomTimers::dropStopped() {
    std::erase_if(alarms_, [this](const Alarm& alarm) { return !simulation_.nodes().contains(alarm.node); });
}

void RandomTimers::passDelivery(std::size_t pending) {
    if (alarms_.empty()) return;
    constexpr std::uint64_t grades = 1000;
    fraction_ += latency_ * (2.0 * static_cast<double>(random_() % grades) / grades / static_cast<double>(pending));
    const auto whole = std::chrono::floor<microseconds>(fraction_);
    fraction_ -= whole;
    passTime(alarms_, whole);
}

void RandomTimers::wait() {
    dropStopped();
    if (const Alarm* next = nextAlarm(alarms_)) passTime(alarms_, std::max(next->left, microseconds()));
}

std::optional<TickEvent> RandomTimers::takeDue() {
    dropStopped();
    const Alarm* next = nextAlarm(alarms_);
    if (!next || next->left.count() > 0) return std::nullopt;
    TickEvent tick{next->node, {}, {}};
    for (Alarm& alarm : alarms_) {
        if (alarm.node != tick.node || alarm.isIdle || alarm.left.count() > 0) continue;
        // Timers that are due together fire in one tick or in two, as on a real node.
        if (&alarm != next && random_() % 2 == 0) continue;
        tick.timers.push_back(*alarm.timer);
        alarm.left += draw(alarm.period.shortest, alarm.period.longest);
        Firings& firings = firings_[{alarm.node, *alarm.timer}];
        ++firings.fruitless;
        alarm.isIdle = ++firings.idle >= idleToSleep;
    }
    return tick;
}

void RandomTimers::noteChange(bool isNews) {
    for (auto& [timer, firings] : firings_) firings = {isNews ? 0 : firings.fruitless, 0};
    // Messages that never stop leave the run no idle moment in which to end, so in the end the timers do.
    const bool areSpent = std::ranges::all_of(
        alarms_, [this](const Alarm& alarm) { return firings_[{alarm.node, *alarm.timer}].fruitless >= idleToSleep; });
    for (Alarm& alarm : alarms_) alarm.isIdle = areSpent;
}

bool RandomTimers::areFruitless() const {
    return std::ranges::all_of(alarms_, [this](const Alarm& alarm) {
        const auto found = firings_.find({alarm.node, *alarm.timer});
        return alarm.isIdle || (found != firings_.end() && found->second.fruitless >= fruitlessToFinish);
    });
}

}  // namespace perdix::simulate
