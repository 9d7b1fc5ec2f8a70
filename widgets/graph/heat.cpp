#include "widgets/graph/heat.h"

#include <QObject>
#include <QStringList>
#include <algorithm>
#include <utility>

#include "core/language/placement.h"
#include "core/measure/figure_text.h"
#include "widgets/common/text.h"

namespace perdix::widgets {

Heat::Heat(const Variant& variant, MeasuredLoad load, TrafficUnit unit)
    : variant_(variant),
      load_(std::move(load)),
      unit_(unit),
      costs_(optimize::attributeProfile(variant, load_.program->wires, load_.point)) {
    for (const Vertex& vertex : variant.analyses().dataflow().vertices) {
        longestTime_ = std::max(longestTime_, timeOf(vertex.rules).value_or(Seconds()));
    }
}

double Heat::busyness(ComponentId component) const {
    return load_.busyness(std::ranges::max(costs_.components.at(component).nodes, {}, &NodeLoad::cpu));
}

std::optional<Seconds> Heat::timeOf(const std::vector<RuleRef>& rules) const {
    const std::optional<optimize::RuleCost> cost = costs_.costOf(rules);
    return cost ? std::optional(cost->time) : std::nullopt;
}

/// What is sent in batches travels on channels that only the expanded program has, shared by all batched relations.
std::vector<std::pair<std::string, optimize::WireCost>> Heat::channelsOf(const FoldedEdge& edge) const {
    const CheckedProgram& program = variant_.folded();
    const bool batched = std::ranges::any_of(
        edge.edge.rules, [&](RuleRef rule) { return language::isBatched(program, program.rule(rule)); });
    std::vector<std::pair<std::string, optimize::WireCost>> channels;
    if (edge.wires.empty()) return channels;
    const optimize::Wire& way = *edge.wires.begin();
    for (const auto& [wire, cost] : costs_.wires) {
        if (wire.from != way.from || wire.to != way.to) continue;
        if (edge.wires.contains(wire) || (batched && cost.generated)) channels.emplace_back(wire.channel, cost);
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
    const optimize::ComponentCost& cost = costs_.components.at(component);
    const std::vector<NodeLoad>& nodes = cost.nodes;
    const auto [idlest, busiest] = std::ranges::minmax(nodes, {}, &NodeLoad::cpu);
    QStringList lines{
        (load_.live ? QObject::tr("`%1` used %2 of a core.") : QObject::tr("`%1` used %2 of its CPU share."))
            .arg(toQString(busiest.node), toQString(measure::formatPercent(load_.busyness(busiest))))};
    if (nodes.size() > 1) {
        lines << QObject::tr("It was the busiest; the least busy used %1.")
                     .arg(toQString(measure::formatPercent(load_.busyness(idlest))));
    }
    if (!cost.total || load_.live) return lines.join('\n');
    lines << QObject::tr("A command takes %1 of CPU on all its nodes together: %2 in your rules, %3 in generated ones.")
                 .arg(formatTime(*cost.total), formatTime(cost.inUserRules), formatTime(cost.inGeneratedRules));
    return lines.join('\n');
}

QString Heat::describe(const std::vector<RuleRef>& rules) const {
    const std::optional<optimize::RuleCost> cost = costs_.costOf(rules);
    if (!cost) return {};
    return QObject::tr("%1 and %2 derived facts for each command, on all nodes together.")
        .arg(formatTime(cost->time), formatAmount(cost->facts));
}

QString Heat::describe(const FoldedEdge& edge) const {
    QStringList lines;
    for (const auto& [name, cost] : channelsOf(edge)) {
        const bool own = std::ranges::count(edge.wires, name, &optimize::Wire::channel) > 0;
        const QString channel =
            (own ? "`%1`" : QObject::tr("`%1`, which all batches this way share")).arg(toQString(name));
        const QString figures = load_.live ? QObject::tr("%1: %2 facts and %3 bytes a second.")
                                           : QObject::tr("%1: %2 facts and %3 bytes for each command.");
        lines << (cost.known ? figures.arg(channel, formatAmount(cost.facts), formatAmount(cost.bytes))
                             : QObject::tr("%1: not counted for this way alone.").arg(channel));
    }
    return lines.join('\n');
}

}  // namespace perdix::widgets
