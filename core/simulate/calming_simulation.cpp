#include "core/simulate/calming_simulation.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace perdix::simulate {

CalmingSimulation::CalmingSimulation(Simulation& simulation)
    : simulation_(simulation),
      lastTick_(simulation.ticks() + simulation.executable().program().limits.sizeOf(Limit::Ticks)),
      earlierFailures_(simulation.trace().failures.size()) {}

std::vector<NodeId> CalmingSimulation::runningNodes() const {
    std::vector<NodeId> running;
    running.reserve(simulation_.nodes().size());
    for (const auto& [id, node] : simulation_.nodes()) running.push_back(id);
    return running;
}

std::vector<MessageId> CalmingSimulation::inFlightTo(NodeId node) const {
    std::vector<MessageId> messages;
    std::ranges::copy_if(simulation_.inFlight(), std::back_inserter(messages),
                         [&](MessageId id) { return simulation_.message(id).to == node; });
    return messages;
}

void CalmingSimulation::receiveOutputs() {
    for (const NodeId client : simulation_.executable().deployment().clients()) {
        for (const MessageId id : inFlightTo(client)) simulation_.apply(ReceiveEvent{id});
    }
}

RoundResult CalmingSimulation::playRound() {
    receiveOutputs();
    RoundResult result = simulation_.sendInputs() ? RoundResult::ChangedState : RoundResult::NothingToDo;
    for (const NodeId id : runningNodes()) {
        if (mustStop()) break;
        const TickEvent tick{id, inFlightTo(id), {}};
        if (tick.messages.empty() && simulation_.nodes().at(id).settled()) continue;
        const std::string before = simulation_.nodes().at(id).save().bytes;
        simulation_.apply(tick);
        const auto node = simulation_.nodes().find(id);
        const bool isSame = node != simulation_.nodes().end() && node->second.save().bytes == before;
        result = std::max(result, isSame ? RoundResult::MovedMessages : RoundResult::ChangedState);
    }
    receiveOutputs();
    return result;
}

void CalmingSimulation::fire(const Alarm& alarm) {
    TickEvent tick{alarm.node, {}, {}};
    if (alarm.timer) tick.timers.push_back(*alarm.timer);
    simulation_.apply(tick);
}

std::string CalmingSimulation::fingerprint() const {
    std::set<std::string> messages;
    for (const MessageId id : simulation_.inFlight()) {
        const NodeId to = simulation_.message(id).to;
        if (simulation_.nodes().contains(to))
            messages.insert(fmt::format("{} {}", to.index, toString(simulation_.trace().labelOf(id))));
    }
    // Outputs are only ever added, and inputs only sent, so their numbers tell them apart.
    std::size_t received = 0;
    for (const NodeId client : simulation_.executable().deployment().clients())
        received += simulation_.trace().nodes[client].spans.size();
    std::string text = fmt::format("{} {} {}", received, simulation_.unsent().size(), fmt::join(messages, "\n"));
    for (const auto& [id, node] : simulation_.nodes()) text += node.save().bytes;
    return text;
}

bool CalmingSimulation::mustStop() const {
    return simulation_.ticks() >= lastTick_ || simulation_.isPastLimit() ||
           simulation_.trace().failures.size() > earlierFailures_;
}

}  // namespace perdix::simulate
