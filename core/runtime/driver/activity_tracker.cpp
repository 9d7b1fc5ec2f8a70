#include "core/runtime/driver/activity_tracker.h"

#include <algorithm>
#include <utility>

#include "core/language/terms.h"

namespace perdix::runtime {
namespace {

bool readsTickNumber(const Component& component) {
    return std::ranges::any_of(component.rules, [](const Rule& rule) {
        return std::ranges::any_of(atomsOf(rule.body),
                                   [](const Atom* atom) { return isBuiltIn(*atom, BuiltIn::TickNumber); });
    });
}

}  // namespace

ActivityTracker::ActivityTracker(const Executable& executable, NodeId self) {
    const ComponentId component = *executable.deployment()[self].component;
    readsTickNumber_ = readsTickNumber(executable.program().component(component));
    received_.resize(executable.deployment().nodes().size());
    status_.sent.resize(received_.size());
    firedInEpoch_.resize(executable.timers(component).size());
}

void ActivityTracker::sent(NodeId to, ChannelId channel, std::string_view row) {
    ++status_.sent[to.index];
    if (sentInEpoch_.emplace(to.index, channel.index, row).second) status_.active = true;
}

void ActivityTracker::advanced(const engine::Node& node, std::string furtherState) {
    if (furtherState_ && furtherState != *furtherState_) status_.changed = true;
    furtherState_ = std::move(furtherState);
    if (std::exchange(stateChanges_, node.stateChanges()) == node.stateChanges()) return;
    // A repeat may stir the state each time, and yet leave it as it was once the node has settled.
    std::vector<Fact> facts = node.facts();
    if (!node.settled() || facts != settledFacts_) status_.changed = true;
    settledFacts_ = std::move(facts);
}

void ActivityTracker::probed(control::Probe probe) {
    if (probe.awaited.size() != received_.size()) throw WireError("a probe is for another run");
    if (probe.newEpoch) {
        sentInEpoch_.clear();
        firedInEpoch_.assign(firedInEpoch_.size(), false);
    }
    probe_ = std::move(probe);
}

bool ActivityTracker::statusIsDue() const {
    return probe_ && std::ranges::equal(received_, probe_->awaited, std::greater_equal());
}

control::Status ActivityTracker::takeStatus() {
    control::Status status = status_;
    status.active = status.active || readsTickNumber_ || std::ranges::count(firedInEpoch_, false) > 0;
    status_.changed = status_.active = false;
    probe_.reset();
    return status;
}

}  // namespace perdix::runtime
