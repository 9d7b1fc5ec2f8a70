#include "core/verify/lockstep/fault_inputs.h"

#include <algorithm>

namespace perdix::verification::lockstep {

FaultInputs::FaultInputs(Circuit& circuit, const std::vector<std::string>& nodes, const Bounds& bounds)
    : circuit_(circuit), bounds_(bounds) {
    for (const std::string& node : nodes) {
        Crash& crash = crashes_[node];
        for (Time time = 1; time <= bounds.end; ++time) {
            crash.triggers.push_back(bounds.crashes > 0 ? circuit.addInput() : never);
            crash.isDown.push_back(circuit.anyOf({crash.isDown.back(), crash.triggers.back()}));
        }
    }
    // There is no loss yet, so this counts the crashes.
    const std::size_t tooMany = std::min(nodes.size(), static_cast<std::size_t>(bounds.crashes)) + 1;
    withinBounds_ = !circuit.atLeast(all(), tooMany).back();
}

Signal FaultInputs::delivers(const Link& link) {
    if (link.from == link.to) return always;
    const Signal isUp = !crashes_.at(link.from).isDown[link.time];
    if (!bounds_.mayLoseAt(link.time)) return isUp;
    const auto [loss, isNew] = losses_.try_emplace(link);
    if (isNew) loss->second = circuit_.addInput();
    return circuit_.allOf({isUp, !loss->second});
}

Signal FaultInputs::crashesAt(const std::string& node, Time time) {
    const Crash& crash = crashes_.at(node);
    return circuit_.allOf({crash.isDown[time], !crash.isDown[time - 1]});
}

std::vector<Signal> FaultInputs::all() const {
    return divideBy({}).others;
}

FaultInputs::Division FaultInputs::divideBy(const Faults& faults) const {
    Division division;
    for (const auto& [node, crash] : crashes_)
        (faults.crashes.contains(node) ? division.chosen : division.others).push_back(crash.isDown.back());
    for (const auto& [link, isLost] : losses_)
        (faults.losses.contains(link) ? division.chosen : division.others).push_back(isLost);
    return division;
}

Faults FaultInputs::chosenBy(const Solver& solver) const {
    Faults faults;
    for (const auto& [link, isLost] : losses_) {
        if (solver.holds(isLost)) faults.losses.insert(link);
    }
    for (const auto& [node, crash] : crashes_) {
        const auto first =
            std::ranges::find_if(crash.triggers, [&](Signal one) { return one != never && solver.holds(one); });
        if (first != crash.triggers.end()) faults.crashes[node] = static_cast<Time>(first - crash.triggers.begin());
    }
    return faults;
}

}  // namespace perdix::verification::lockstep
