#include "core/deploy/node_keeper.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/plan.h"
#include "core/engine/recovery.h"

namespace perdix::deploy {

NodeKeeper::NodeKeeper(Cluster& cluster, const Executable& executable, std::function<void(const Diagnostic&)> note)
    : cluster_(cluster),
      executable_(executable),
      note_(std::move(note)),
      isDown_(executable.deployment().nodes().size()) {
    for (const NodeId id : cluster.nodes()) {
        const NodeInfo& info = executable.deployment()[id];
        nodes_[id] = {.name = info.name,
                      .component = info.address.component,
                      .host = cluster.hostOf(id),
                      .objection = engine::objectionToRestart(executable, id)};
        domains_[info.self].members.push_back(id);
        domains_[info.self].runningSince = Clock::now();
    }
    readProcessIds(cluster.nodes());
}

void NodeKeeper::carryOut(const NodeOrder& order) {
    const auto found = std::ranges::find(nodes_, order.node, [](const auto& entry) { return entry.second.name; });
    if (found == nodes_.end()) return note_({Severity::Warning, {}, "there is no node " + order.node});
    const auto& [id, node] = *found;
    Domain& domain = domainOf(id);
    if (order.kind == NodeOrder::Kind::Restart) {
        return node.objection ? note_({Severity::Warning, {}, *node.objection}) : restart(domain);
    }
    // Half a restart is of no use, so a kill during one takes the whole domain.
    const std::vector<NodeId> killed = node.condition == NodeCondition::Restarting ? domain.members : std::vector{id};
    domain.restartAt.reset();
    domain.recovers = false;
    cluster_.apply(killed, ProcessAction::Kill);
    setCondition(killed, NodeCondition::Dead);
    note_({Severity::Note, {}, fmt::format("node {} was killed, and stays dead until it is restarted", node.name)});
}

bool NodeKeeper::turn(Instant now) {
    for (auto& [node, cause] : cluster_.takeLosses()) lose(node, std::move(cause), now);
    const auto isRestarting = [this](NodeId id) { return cluster_.isRestarting(id); };
    for (auto& [self, domain] : domains_) {
        if (domain.restartAt && now >= *domain.restartAt) {
            restart(domain);
        } else if (domain.recovers && std::ranges::none_of(domain.members, isRestarting)) {
            finishRestart(domain, now);
        }
    }
    return std::exchange(hasChanged_, false);
}

void NodeKeeper::lose(NodeId node, Diagnostic cause, Instant now) {
    Domain& domain = domainOf(node);
    cause.severity = Severity::Warning;
    if (const std::optional<std::string>& objection = nodes_.at(node).objection) {
        setCondition({node}, NodeCondition::Dead);
        cause.message += ". It stays dead, since " + *objection;
    } else if (!domain.restartAt) {
        if (!domain.recovers && now - domain.runningSince >= steadyAfter) domain.pause = shortestPause;
        cluster_.apply(domain.members, ProcessAction::Kill);
        setCondition(domain.members, NodeCondition::Restarting);
        domain.recovers = false;
        domain.restartAt = now + toDuration(domain.pause);
        cause.message += fmt::format(". It restarts in {:g} s{}", domain.pause.count(),
                                     domain.members.size() > 1
                                         ? fmt::format(", with all {} nodes of its fault domain", domain.members.size())
                                         : "");
        domain.pause = std::min(2 * domain.pause, longestPause);
    }
    note_(cause);
}

void NodeKeeper::restart(Domain& domain) {
    domain.restartAt.reset();
    domain.recovers = true;
    cluster_.restart(domain.members.front());
    setCondition(domain.members, NodeCondition::Restarting);
}

void NodeKeeper::finishRestart(Domain& domain, Instant now) {
    domain.recovers = false;
    domain.runningSince = now;
    setCondition(domain.members, NodeCondition::Running);
    readProcessIds(domain.members);
    for (const NodeId id : domain.members) {
        ServedNode& node = nodes_.at(id);
        ++node.restarts;
        const bool logs = !executable_.plan(*executable_.deployment()[id].component).logged.empty();
        note_({Severity::Note,
               {},
               fmt::format("node {} runs again as process {}, {}", node.name, node.processId,
                           logs ? "with the facts of its log" : "with no facts from before, since it logs none")});
    }
}

void NodeKeeper::setCondition(const std::vector<NodeId>& nodes, NodeCondition condition) {
    for (const NodeId id : nodes) {
        nodes_.at(id).condition = condition;
        isDown_[id] = condition == NodeCondition::Running ? 0 : 1;
    }
    hasChanged_ = true;
}

void NodeKeeper::readProcessIds(const std::vector<NodeId>& nodes) {
    for (std::size_t index = 0; const ProcessSample& sample : cluster_.inspect(nodes))
        nodes_.at(nodes[index++]).processId = sample.processId;
}

}  // namespace perdix::deploy
