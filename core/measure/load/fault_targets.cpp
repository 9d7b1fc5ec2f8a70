#include "core/measure/load/fault_targets.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/engine/plan.h"
#include "core/engine/recovery.h"
#include "core/measure/load/kills.h"

namespace perdix::measure {
namespace {

std::string instanceName(const NodeInfo& node) {
    return toString(Address{node.address.component, node.address.instance});
}

/// The end of a sentence that says that the name is unknown.
std::string hintFor(const std::string& name, const Deployment& deployment) {
    const std::string component = name.substr(0, name.find('['));
    std::vector<std::string> names;
    std::vector<std::string> siblings;
    for (const NodeInfo& node : deployment.nodes()) {
        if (node.isClient()) continue;
        names.push_back(node.name);
        if (node.partitions > 1 && node.address.partition == 0) names.push_back(instanceName(node));
        if (node.address.component == component) siblings.push_back(node.name);
    }
    if (names.empty()) return {};
    if (siblings.size() == 1) return fmt::format(", did you mean `{}`?", siblings.front());
    if (!siblings.empty()) return fmt::format("; it has `{}` to `{}`", siblings.front(), siblings.back());
    const std::string near = didYouMean(name == component ? name + "[0]" : name, names);
    return near.empty() ? fmt::format("; nodes have names such as `{}`", names.front()) : near;
}

/// Plays the kills and restarts in their order, to find the faults that clash.
class OutageCheck {
public:
    OutageCheck(const Deployment& deployment, std::string_view subject, Diagnostics& diagnostics)
        : deployment_(deployment), subject_(subject), diagnostics_(diagnostics) {}

    void kill(const PlannedKill& kill) {
        for (const NodeId id : find(kill.node, "kill")) {
            if (isDead(id)) reject(id, "can be killed only once, unless it restarts in between");
            downtimes_[id].push_back({kill.time});
        }
    }

    void restart(const PlannedKill& restart) {
        const std::vector<NodeId> named = find(restart.node, "restart");
        if (named.empty()) return;
        for (const NodeId id : deployment_.domainOf(named.front())) {
            if (!isDead(id)) downtimes_[id].push_back({restart.time, Fate::Restarts});
            downtimes_[id].back().until = restart.time;
        }
    }

    /// After all kills and restarts.
    void pause(const NodePause& pause) {
        const auto overlaps = [&](const NodePause& other) {
            return other.from <= pause.until && pause.from <= other.until;
        };
        const auto cutsShort = [&](const Downtime& down) {
            return down.from < pause.until && pause.from <= down.until;
        };
        for (const NodeId id : find(pause.node, "pause")) {
            if (const auto down = std::ranges::find_if(downtimes_[id], cutsShort); down != downtimes_[id].end())
                reject(id, down->cause == Fate::Restarts ? "is restarted during its pause"
                                                         : "is killed before its pause ends");
            if (std::ranges::any_of(pauses_[id], overlaps)) reject(id, "has two pauses that meet");
            pauses_[id].push_back(pause);
        }
    }

private:
    struct Downtime {
        Seconds from{};
        Fate cause = Fate::StaysDead;
        Seconds until = Seconds::max();
    };

    bool isDead(NodeId id) { return !downtimes_[id].empty() && downtimes_[id].back().until == Seconds::max(); }

    std::vector<NodeId> find(const std::string& name, std::string_view verb) {
        std::vector<NodeId> nodes = nodesNamed(name, deployment_);
        if (nodes.empty()) {
            addError(diagnostics_, {},
                     fmt::format("{} has no node `{}` to {}{}", subject_, name, verb, hintFor(name, deployment_)));
        }
        return nodes;
    }

    void reject(NodeId id, std::string_view reason) {
        addError(diagnostics_, {}, fmt::format("`{}` {}", deployment_[id].name, reason));
    }

    const Deployment& deployment_;
    std::string_view subject_;
    Diagnostics& diagnostics_;
    std::map<NodeId, std::vector<Downtime>> downtimes_;
    std::map<NodeId, std::vector<NodePause>> pauses_;
};

void checkOutages(const BenchmarkSettings& settings, const Deployment& deployment, std::string_view subject,
                  Diagnostics& diagnostics) {
    OutageCheck check(deployment, subject, diagnostics);
    for (const PlannedKill& kill : planKills(settings.kills, settings.restarts))
        kill.fate == Fate::Restarts ? check.restart(kill) : check.kill(kill);
    for (const NodePause& pause : settings.pauses) check.pause(pause);
}

void checkRecovery(const BenchmarkSettings& settings, const Executable& executable, std::string_view subject,
                   Diagnostics& diagnostics) {
    const Deployment& deployment = executable.deployment();
    const auto logs = [&](NodeId id) { return !executable.plan(*deployment[id].component).logged.empty(); };
    std::set<std::string> seen;
    for (const NodeRestart& restart : settings.restarts) {
        const std::vector<NodeId> named = nodesNamed(restart.node, deployment);
        if (named.empty() || !seen.insert(restart.node).second) continue;
        std::optional<std::string> objection = engine::objectionToRestart(executable, named.front());
        if (!objection && !settings.launch.writeLogs && std::ranges::any_of(deployment.domainOf(named.front()), logs))
            objection = restart.node + " cannot restart: it would recover from its log, but this run writes no logs";
        if (objection) addError(diagnostics, {}, fmt::format("in {}, {}", subject, *objection));
    }
}

void checkLosses(const std::vector<ChannelLoss>& losses, const Executable& executable, std::string_view subject,
                 Diagnostics& diagnostics) {
    std::set<std::string> names;
    for (const Channel& channel : executable.channels()) names.insert(channel.name);
    for (const ChannelLoss& loss : losses) {
        if (names.contains(loss.channel)) continue;
        addError(diagnostics, {},
                 fmt::format("{} has no channel `{}` to drop from; it has `{}`", subject, loss.channel,
                             fmt::join(names, "`, `")));
    }
}

}  // namespace

std::vector<NodeId> nodesNamed(std::string_view name, const Deployment& deployment) {
    std::vector<NodeId> ids = deployment.nodes().ids();
    std::erase_if(ids, [&](NodeId id) {
        return deployment[id].isClient() || (deployment[id].name != name && instanceName(deployment[id]) != name);
    });
    return ids;
}

std::vector<double> lossByChannel(const std::vector<ChannelLoss>& losses, const Executable& executable) {
    std::vector<double> shares;
    if (losses.empty()) return shares;
    for (const Channel& channel : executable.channels()) {
        const auto loss = std::ranges::find(losses, channel.name, &ChannelLoss::channel);
        shares.push_back(loss == losses.end() ? 0 : loss->share);
    }
    return shares;
}

void checkFaultTargets(const BenchmarkSettings& settings, const ProgramPtr& program, std::string_view subject,
                       Diagnostics& diagnostics) {
    checkOutages(settings, Deployment(program->syntax, 1), subject, diagnostics);
    if (!settings.restarts.empty()) checkRecovery(settings, Executable(program, {}), subject, diagnostics);
    if (!settings.losses.empty()) checkLosses(settings.losses, Executable(program, {}), subject, diagnostics);
}

}  // namespace perdix::measure
