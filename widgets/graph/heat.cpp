#include "widgets/graph/heat.h"

#include <QObject>
#include <QStringList>
#include <algorithm>
#include <utility>

#include "widgets/common/text.h"

namespace perdix {

Heat::Heat(const Variant& variant, MeasuredLoad load, TrafficUnit unit)
    : variant_(variant), load_(std::move(load)), unit_(unit) {
    for (const NodeLoad& node : load_.point.nodes) addNode(node);
    for (const Wire& wire : load_.program->wires) addWire(wire);
    for (const Vertex& vertex : variant.analyses().dataflow().vertices) {
        longestTime_ = std::max(longestTime_, timeOf(vertex.rules).value_or(Seconds()));
    }
}

void Heat::addNode(const NodeLoad& node) {
    const ComponentId ran = *variant_.expanded()->syntax.findComponent(node.component);
    const ComponentId component = variant_.foldedComponent(ran);
    nodes_[component].push_back(node);
    const NodeProfile* profile = load_.profileOf(node);
    if (profile == nullptr) return;
    for (std::size_t index = 0; const RuleProfile& counted : profile->rules) {
        const std::optional<RuleRef> rule = variant_.foldedRule({ran, index++});
        const Seconds time(load_.perCommand(counted.time.count()));
        if (!rule || variant_.folded().rule(*rule).generated()) generatedTime_[component] += time;
        if (!rule) continue;
        rules_[*rule].time += time;
        rules_[*rule].facts += load_.perCommand(static_cast<double>(counted.facts));
    }
}

/// Nodes count by channel and not by peer. So a wire's traffic is known where it is the channel's only way into its
/// receiver, or the only way out of its sender.
void Heat::addWire(const Wire& wire) {
    const auto folded = [&](std::optional<ComponentId> end) {
        return end ? std::optional(variant_.foldedComponent(*end)) : std::nullopt;
    };
    if (wire.from != wire.to && folded(wire.from) == folded(wire.to)) return;
    const auto isAloneAt = [&](std::optional<ComponentId> Wire::* end) {
        return wire.*end && std::ranges::none_of(load_.program->wires, [&](const Wire& other) {
                   return other != wire && other.channel == wire.channel && other.*end == wire.*end;
               });
    };
    WireCost& cost = wires_[{folded(wire.from), folded(wire.to), wire.channel}];
    const bool atReceiver = isAloneAt(&Wire::to);
    if (!atReceiver && !isAloneAt(&Wire::from)) {
        cost.known = false;
        return;
    }
    const std::string& counter = variant_.expanded()->component(atReceiver ? *wire.to : *wire.from).name;
    for (const NodeLoad& node : load_.point.nodes) {
        if (node.component != counter) continue;
        const NodeProfile* profile = load_.profileOf(node);
        cost.known = cost.known && profile != nullptr;
        if (!cost.known) return;
        const auto channel = std::ranges::find(profile->channels, wire.channel, &ChannelProfile::channel);
        if (channel == profile->channels.end()) continue;
        const Traffic& traffic = atReceiver ? channel->in : channel->out;
        cost.facts += load_.perCommand(static_cast<double>(traffic.facts));
        cost.bytes += load_.perCommand(static_cast<double>(traffic.bytes));
    }
}

double Heat::busyness(ComponentId component) const {
    return load_.busyness(std::ranges::max(nodes_.at(component), {}, &NodeLoad::cpu));
}

std::optional<Seconds> Heat::timeOf(const std::vector<RuleRef>& rules) const {
    std::optional<Seconds> time;
    for (const RuleRef rule : rules) {
        if (rules_.contains(rule)) time = time.value_or(Seconds()) + rules_.at(rule).time;
    }
    return time;
}

/// What is sent in batches travels on channels that only the expanded program has, shared by all batched relations.
std::vector<std::pair<std::string, Heat::WireCost>> Heat::channelsOf(const FoldedEdge& edge) const {
    const CheckedProgram& program = variant_.folded();
    const bool batched =
        std::ranges::any_of(edge.edge.rules, [&](RuleRef rule) { return program.rule(rule).batches(); });
    std::vector<std::pair<std::string, WireCost>> channels;
    if (edge.wires.empty()) return channels;
    const Wire& way = *edge.wires.begin();
    for (const auto& [wire, cost] : wires_) {
        if (wire.from != way.from || wire.to != way.to) continue;
        const bool spelledOut = std::ranges::count(program.relations, wire.channel, &Relation::name) == 0;
        if (edge.wires.contains(wire) || (batched && spelledOut)) channels.emplace_back(wire.channel, cost);
    }
    return channels;
}

std::optional<double> Heat::trafficOf(const FoldedEdge& edge) const {
    std::optional<double> total;
    for (const auto& [name, cost] : channelsOf(edge)) {
        if (!cost.known) return std::nullopt;
        total = total.value_or(0) + (unit_ == TrafficUnit::Facts ? cost.facts : cost.bytes);
    }
    return total;
}

QString Heat::describe(ComponentId component) const {
    const std::vector<NodeLoad>& nodes = nodes_.at(component);
    const auto [idlest, busiest] = std::ranges::minmax(nodes, {}, &NodeLoad::cpu);
    QStringList lines{QObject::tr("`%1` used %2 of its CPU share.")
                          .arg(toQString(busiest.node), formatPercent(load_.busyness(busiest)))};
    if (nodes.size() > 1) {
        lines << QObject::tr("It was the busiest; the least busy used %1.").arg(formatPercent(load_.busyness(idlest)));
    }
    std::optional<Seconds> total;
    for (const NodeLoad& node : nodes) {
        if (const NodeProfile* profile = load_.profileOf(node)) {
            total = total.value_or(Seconds()) + Seconds(load_.perCommand(profile->cpu.total().count()));
        }
    }
    if (!total) return lines.join('\n');
    std::vector<RuleRef> own = variant_.folded().rulesOf(component);
    std::erase_if(own, [&](RuleRef rule) { return variant_.folded().rule(rule).generated(); });
    lines << QObject::tr("A command takes %1 of CPU on all its nodes together: %2 in your rules, %3 in generated ones.")
                 .arg(formatTime(*total), formatTime(timeOf(own).value_or(Seconds())),
                      formatTime(generatedTime_.contains(component) ? generatedTime_.at(component) : Seconds()));
    return lines.join('\n');
}

QString Heat::describe(const std::vector<RuleRef>& rules) const {
    const std::optional<Seconds> time = timeOf(rules);
    if (!time) return {};
    double facts = 0;
    for (const RuleRef rule : rules) facts += rules_.contains(rule) ? rules_.at(rule).facts : 0;
    return QObject::tr("%1 and %2 derived facts for each command, on all nodes together.")
        .arg(formatTime(*time), formatAmount(facts));
}

QString Heat::describe(const FoldedEdge& edge) const {
    QStringList lines;
    for (const auto& [name, cost] : channelsOf(edge)) {
        const bool own = std::ranges::count(edge.wires, name, &Wire::channel) > 0;
        const QString channel =
            (own ? "`%1`" : QObject::tr("`%1`, which all batches this way share")).arg(toQString(name));
        lines << (cost.known ? QObject::tr("%1: %2 facts and %3 bytes for each command.")
                                   .arg(channel, formatAmount(cost.facts), formatAmount(cost.bytes))
                             : QObject::tr("%1: not counted for this way alone.").arg(channel));
    }
    return lines.join('\n');
}

}  // namespace perdix
