#include "core/cluster/load/kills.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

namespace perdix {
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

}  // namespace

std::vector<NodeId> nodesNamed(std::string_view name, const Deployment& deployment) {
    std::vector<NodeId> ids = deployment.nodes().ids();
    std::erase_if(ids, [&](NodeId id) {
        return deployment[id].isClient() || (deployment[id].name != name && instanceName(deployment[id]) != name);
    });
    return ids;
}

void checkKilledNodes(const std::vector<Kill>& kills, const Deployment& deployment, std::string_view program,
                      Diagnostics& diagnostics) {
    std::set<NodeId> dead;
    for (const Kill& kill : kills) {
        const std::vector<NodeId> nodes = nodesNamed(kill.node, deployment);
        if (nodes.empty()) {
            addError(diagnostics, {},
                     fmt::format("{} has no node `{}` to kill{}", program, kill.node, hintFor(kill.node, deployment)));
        }
        for (const NodeId id : nodes) {
            if (dead.insert(id).second) continue;
            addError(diagnostics, {}, fmt::format("`{}` can be killed only once", deployment[id].name));
        }
    }
}

KillSchedule::KillSchedule(std::vector<Kill> kills, Instant loadStart)
    : planned_(std::move(kills)), loadStart_(loadStart) {
    std::ranges::sort(planned_, {}, [](const Kill& kill) { return std::tie(kill.time, kill.node); });
}

Instant KillSchedule::next() const {
    return planned_.empty() ? Instant::max() : loadStart_ + toDuration(planned_.front().time);
}

std::vector<Kill> KillSchedule::takeDue(Instant now, CommandId lastSent) {
    std::vector<Kill> due;
    for (; next() <= now; planned_.erase(planned_.begin())) due.push_back(planned_.front());
    if (due.empty()) return due;
    if (!periods_.empty()) periods_.back().endGap(now);
    periods_.push_back({due, lastSent, answered_, now});
    return due;
}

std::vector<KillOutcome> KillSchedule::outcomes(Instant end) const {
    std::vector<Period> periods = periods_;
    if (!periods.empty()) periods.back().endGap(end);
    std::vector<KillOutcome> all;
    for (const Period& period : periods) {
        for (const Kill& kill : period.kills) {
            all.push_back({kill.node, kill.time.count(), period.answeredBefore, period.answeredAfter,
                           inMilliseconds(period.longestGap)});
        }
    }
    return all;
}

// An older command may have been past the node when it died, so its answer does not show that the protocol goes on.
void KillSchedule::Period::add(CommandId command, Instant now) {
    if (command > lastSentBefore) ++answeredAfter;
    endGap(now);
}

void KillSchedule::Period::endGap(Instant now) {
    longestGap = std::max(longestGap, now - std::exchange(lastEvent, now));
}

}  // namespace perdix
