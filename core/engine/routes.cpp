#include "core/engine/routes.h"

#include <algorithm>
#include <set>

#include "core/engine/node.h"
#include "core/engine/plan.h"

namespace perdix::engine {
namespace {

/// Whether the instruction gives the same for every message, provided that it reads none of the message's columns.
bool isFixed(const Instruction& instruction, const ComponentPlan& plan) {
    if (const auto* scan = std::get_if<Scan>(&instruction.action))
        return plan.tables[scan->table].retention == Retention::Static;
    if (const auto* call = std::get_if<Call>(&instruction.action))
        return call->builtIn == BuiltIn::Self || call->builtIn == BuiltIn::Instance;
    return std::holds_alternative<Compare>(instruction.action);
}

/// The channel, if the instruction takes each of its messages as it is, into these slots.
std::optional<ChannelId> channelTakenBy(const Instruction& instruction, const Slots& columns,
                                        const ComponentPlan& plan) {
    const auto* scan = std::get_if<Scan>(&instruction.action);
    if (!scan || scan->negated || !instruction.reads.empty() || instruction.writes != columns ||
        plan.tables[scan->table].columns.size() != columns.size())
        return std::nullopt;
    std::vector<ChannelId> channels = plan.inboxes.ids();
    std::erase_if(channels, [&](ChannelId id) { return plan.inboxes[id].facts != scan->table; });
    return channels.size() == 1 && !plan.inboxes[channels.front()].sealing ? std::optional(channels.front())
                                                                           : std::nullopt;
}

/// The column, if the instruction picks the destination as the partition that owns it.
std::optional<std::size_t> keyUsedBy(const Instruction& instruction, const Slots& columns, Slot destination) {
    const auto* call = std::get_if<Call>(&instruction.action);
    if (!call || call->builtIn != BuiltIn::Partition || instruction.writes != Slots{destination} ||
        std::ranges::count(columns, call->inputs[0]) > 0)
        return std::nullopt;
    const auto key = std::ranges::find(columns, call->inputs[1]);
    return key == columns.end() ? std::nullopt : std::optional<std::size_t>(key - columns.begin());
}

/// It has no destinations yet.
std::optional<Route> routeOf(const RulePlan& rule, const ComponentPlan& plan) {
    const auto outbox = std::ranges::find(plan.outboxes, rule.target, &OutboxPlan::messages);
    if (outbox == plan.outboxes.end() || rule.seal || !rule.aggregates.empty()) return std::nullopt;
    const Slots columns(rule.head.begin(), rule.head.end() - 1);
    const Slot destination = rule.head.back();
    if (std::ranges::count(columns, destination) > 0) return std::nullopt;

    std::optional<ChannelId> from;
    std::optional<std::size_t> key;
    for (const Instruction& instruction : rule.whole) {
        if (!from && (from = channelTakenBy(instruction, columns, plan))) continue;
        if (!key && (key = keyUsedBy(instruction, columns, destination))) continue;
        const auto varies = [&](Slot slot) {
            return std::ranges::count(columns, slot) > 0 || (key && slot == destination);
        };
        if (!isFixed(instruction, plan) || std::ranges::any_of(instruction.reads, varies)) return std::nullopt;
    }
    if (!from) return std::nullopt;
    return Route{*from, outbox->channel, rule.position, {}, key};
}

/// Asks the rules themselves, with one message of no meaning.
class DestinationProbe final : private TickSink {
public:
    DestinationProbe(const ExecutablePtr& executable, NodeId node)
        : executable_(*executable), node_(executable, node) {}

    std::vector<NodeId> destinationsOf(const Route& route) {
        std::vector<Word> message;
        for (const TypeKind kind : executable_.channels()[route.from].columns)
            message.push_back(livesInHeap(kind) ? node_.heap().intern("") : 0);
        reached_.clear();
        node_.receive(route.from, message);
        node_.advance(*this);
        std::set<NodeId> destinations;
        for (const NodeId to : reached_)
            destinations.emplace(to.index - (route.keyColumn ? executable_.deployment()[to].address.partition : 0));
        return {destinations.begin(), destinations.end()};
    }

private:
    void send(ChannelId /*channel*/, NodeId to, Row /*row*/, bool /*repeat*/) override { reached_.push_back(to); }
    void log(RelationId /*relation*/, Row /*row*/) override {}

    const Executable& executable_;
    Node node_;
    std::vector<NodeId> reached_;
};

}  // namespace

std::vector<Route> routesOf(const ExecutablePtr& executable, NodeId node) {
    const ComponentPlan& plan = executable->plan(*executable->deployment()[node].component);
    if (!plan.logged.empty()) return {};
    std::vector<Route> routes;
    for (const StratumPlan& stratum : plan.strata) {
        for (const RulePlan& rule : stratum.rules) {
            const std::optional<Route> route = routeOf(rule, plan);
            // Two rules for one input could give the same message, which is sent only once.
            if (!route || std::ranges::count(routes, route->from, &Route::from) > 0) return {};
            routes.push_back(*route);
        }
    }
    // A relation that is persisted needs no rule for that.
    const auto isKept = [&](const Route& route) {
        return plan.tables[*plan.inboxes[route.from].facts].retention != Retention::Wiped;
    };
    if (routes.empty() || std::ranges::any_of(routes, isKept)) return {};
    DestinationProbe probe(executable, node);
    for (Route& route : routes) route.destinations = probe.destinationsOf(route);
    return routes;
}

}  // namespace perdix::engine
