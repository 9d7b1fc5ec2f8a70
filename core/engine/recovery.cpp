#include "core/engine/recovery.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/engine/plan.h"

namespace perdix::engine {

std::optional<std::string> objectionToRestart(const Executable& executable, NodeId node) {
    const Deployment& deployment = executable.deployment();
    const std::string name = toString(deployment[deployment[node].self].address);
    if (deployment[node].isClient()) return fmt::format("{} is a client, and only nodes restart", name);
    const std::vector<NodeId> domain = deployment.domainOf(node);
    const auto assumes = [&](DomainClauseKind kind) {
        return executable.program().syntax.has(kind, deployment[deployment[node].self].address.component);
    };
    if (assumes(DomainClauseKind::NoRestart)) {
        return fmt::format(
            "{} cannot restart: the program has an `.assume no restart` line for it. A step adds that "
            "line if the nodes that it makes could not recover as one node does",
            name);
    }
    if (domain.size() == 1 || assumes(DomainClauseKind::Restartable)) return std::nullopt;
    // A relay keeps nothing, so it has no moment to recover to.
    std::set<ComponentId> stateful;
    for (const NodeId member : domain) {
        const ComponentId id = *deployment[member].component;
        const bool carries =
            std::ranges::count(executable.program().component(id).rules, RuleKind::NextTick, &Rule::kind) > 0;
        if (carries || !executable.plan(id).logged.empty()) stateful.insert(id);
    }
    for (const NodeId member : domain) {
        const ComponentPlan& plan = executable.plan(*deployment[member].component);
        if (plan.readsRestartSignal) {
            return fmt::format(
                "{} cannot restart: it reads `restarted()`, and its work is spread over {} nodes, each of which would "
                "act on that",
                name, domain.size());
        }
        if (stateful.size() > 1 && !plan.logged.empty()) {
            return fmt::format(
                "{} cannot restart: it logs `{}`, and its state is divided among several components, which would not "
                "recover to the same moment",
                name, executable.program().relations[plan.logged.front().relation].name);
        }
    }
    return std::nullopt;
}

std::optional<std::string> objectionToRestarts(const Executable& executable) {
    for (const ComponentId component : executable.program().syntax.components.ids()) {
        if (auto objection = objectionToRestart(executable, executable.deployment().instancesOf(component).front()))
            return objection;
    }
    return std::nullopt;
}

}  // namespace perdix::engine
