#include "core/measure/load/fault_targets.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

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

void checkOutages(const BenchmarkSettings& settings, const Deployment& deployment, std::string_view subject,
                  Diagnostics& diagnostics) {
    const auto find = [&](const std::string& name, std::string_view verb) {
        std::vector<NodeId> nodes = nodesNamed(name, deployment);
        if (nodes.empty()) {
            addError(diagnostics, {},
                     fmt::format("{} has no node `{}` to {}{}", subject, name, verb, hintFor(name, deployment)));
        }
        return nodes;
    };
    const auto reject = [&](NodeId id, std::string_view reason) {
        addError(diagnostics, {}, fmt::format("`{}` {}", deployment[id].name, reason));
    };
    std::map<NodeId, Seconds> deaths;
    for (const Kill& kill : settings.kills) {
        for (const NodeId id : find(kill.node, "kill")) {
            if (!deaths.emplace(id, kill.time).second) reject(id, "can be killed only once");
        }
    }
    std::map<NodeId, std::vector<NodePause>> earlier;
    for (const NodePause& pause : settings.pauses) {
        const auto overlaps = [&](const NodePause& other) {
            return other.from <= pause.until && pause.from <= other.until;
        };
        for (const NodeId id : find(pause.node, "pause")) {
            if (deaths.contains(id) && deaths[id] < pause.until) reject(id, "is killed before its pause ends");
            if (std::ranges::any_of(earlier[id], overlaps)) reject(id, "has two pauses that meet");
            earlier[id].push_back(pause);
        }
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
    if (!settings.losses.empty()) checkLosses(settings.losses, Executable(program, {}), subject, diagnostics);
}

}  // namespace perdix::measure
