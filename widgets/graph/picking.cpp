#include "widgets/graph/picking.h"

#include <QObject>
#include <QPen>
#include <QStringList>
#include <algorithm>
#include <ranges>

#include "core/language/placement.h"
#include "core/language/printer.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"

namespace perdix::widgets {
namespace {

constexpr double edgeReach = 4;
constexpr std::size_t mostRulesShown = 8;

template <class Part, class Test>
std::optional<Pick> pickFirst(Pick::Kind kind, const std::vector<Part>& parts, const Test& test) {
    const auto found = std::ranges::find_if(parts, test);
    if (found == parts.end()) return std::nullopt;
    return Pick{kind, static_cast<int>(found - parts.begin())};
}

bool passesNear(const QPainterPath& path, QPointF point) {
    const QRectF reach = path.controlPointRect().adjusted(-edgeReach, -edgeReach, edgeReach, edgeReach);
    return reach.contains(point) &&
           QPainterPathStroker(QPen(Qt::black, 2 * edgeReach)).createStroke(path).contains(point);
}

QString listOf(const std::vector<RuleRef>& rules, const CheckedProgram& program) {
    QString html;
    for (const RuleRef rule : rules | std::views::take(mostRulesShown)) {
        html += "<p>" + codeMarkup(toQString(toString(program.rule(rule)))) + "</p>";
    }
    if (rules.size() > mostRulesShown) html += markup(QObject::tr("and %1 more").arg(rules.size() - mostRulesShown));
    return html;
}

/// Empty for no figures. Else it says which run they are from.
QString heatMarkup(const Heat& heat, const QString& figures) {
    return figures.isEmpty() ? figures
                             : "<p><b>" + markup(figures) + "</b><br>" + markup(heat.load().caption()) + "</p>";
}

QString describeIntermediary(const Variant& variant, const Intermediary& intermediary) {
    const Component& running = variant.expanded()->component(intermediary.running);
    const QString job =
        intermediary.role == language::ComponentRole::Relay
            ? QObject::tr(
                  "The relay of `%1`. Clients know only one address, so it passes each of "
                  "their messages on to the node that needs it.")
            : QObject::tr(
                  "The coordinator of `%1`; each instance has one. For an input that all partitions need, it first "
                  "has each of them stop taking other inputs. Once all have stopped, it tells them to take it.");
    return markup(
        job.arg(toQString(variant.folded().component(intermediary.served).name)) + '\n' +
        QObject::tr("It runs as `%1`, on %2.").arg(toQString(running.name), countOf(running.instances, "node")));
}

QString describeNode(const Diagram& diagram, const DiagramNode& node) {
    const CheckedProgram& program = diagram.variant.folded();
    const FoldedVertex& vertex = node.vertex;
    if (vertex.intermediary) return describeIntermediary(diagram.variant, *vertex.intermediary);
    if (!vertex.relation) return markup(QObject::tr("The clients. No rewrite changes what they send or receive."));
    const Relation& relation = program.relations[*vertex.relation];
    QStringList attributes;
    for (const Attribute& attribute : relation.attributes) attributes << toQString(attribute.name);

    QStringList lines{QString("`%1(%2)`").arg(toQString(relation.name), attributes.join(", "))};
    if (vertex.role == VertexRole::Received) lines << QObject::tr("Arrives as a message.");
    if (vertex.role == VertexRole::Outgoing) lines << QObject::tr("Leaves as a message.");
    if (vertex.role == VertexRole::Timer) lines << QObject::tr("A timer.");
    if (vertex.persisted) lines << QObject::tr("Carried from tick to tick.");
    if (vertex.logged) lines << QObject::tr("On disk before the tick's messages leave.");
    if (vertex.generated) lines << QObject::tr("A rewrite generated it.");
    if (const int last = node.group ? diagram.groups[*node.group].last : 0; node.group && &diagram.nodes[last] != &node)
        lines << QObject::tr("It serves only `%1`, so they share a box.").arg(diagram.nameOf(last));
    const QString heat = diagram.heat ? heatMarkup(*diagram.heat, diagram.heat->describe(vertex.rules)) : QString();
    return markup(lines.join('\n')) + heat + listOf(vertex.rules, program);
}

QString describeTiming(const Edge& edge, const CheckedProgram& program) {
    if (edge.kind == EdgeKind::SameTick) return QObject::tr("Takes effect in the same tick.");
    if (edge.kind == EdgeKind::NextTick) return QObject::tr("Takes effect in the next tick.");
    const bool batched =
        std::ranges::any_of(edge.rules, [&](RuleRef rule) { return language::isBatched(program, program.rule(rule)); });
    return batched ? QObject::tr("Travels in numbered batches, which are applied once each, in order.")
                   : QObject::tr("A message, delayed and reordered at will.");
}

QString describeEdge(const Diagram& diagram, const DiagramEdge& drawn) {
    const Edge& edge = drawn.edge;
    QStringList lines{describeTiming(edge, diagram.variant.folded())};
    if (!drawn.names.isEmpty()) lines.prepend('`' + drawn.names.join("`, `") + '`');
    for (const auto& [name, routing] : drawn.routings)
        lines << QObject::tr("Among the partitions, `%1` goes %2.").arg(name, routing);
    if (drawn.generated) lines << QObject::tr("Generated rules pass it on.");
    if (edge.negated) lines << QObject::tr("`%1` is negated.").arg(diagram.nodes[drawn.from].label);
    if (edge.aggregated) lines << QObject::tr("`%1` aggregates.").arg(diagram.nodes[drawn.to].label);
    const QString heat = diagram.heat ? heatMarkup(*diagram.heat, diagram.heat->describe(drawn)) : QString();
    return markup(lines.join('\n')) + heat + listOf(edge.rules, diagram.variant.folded());
}

QString describeBadge(const DiagramBadge& badge, const CheckedProgram& program) {
    if (!badge.candidate) return markup(QObject::tr("Click to list the rewrites that hold."));
    const Candidate& candidate = *badge.candidate;
    QStringList lines{detailOf(candidate, program), badge.gain ? noteOn(*badge.gain) : QString(),
                      noteOn(candidate.judgement),
                      QObject::tr("Click to apply `%1`").arg(toQString(toString(candidate.step)))};
    lines.removeAll(QString());
    return markup(lines.join('\n'));
}

QString describeComponent(const Diagram& diagram, ComponentId id) {
    const Component& component = diagram.variant.folded().component(id);
    const auto nodesOf = [](const Component& one) {
        return countOf(static_cast<std::size_t>(one.instances) * one.partitions, "node");
    };
    QStringList lines{QObject::tr("`%1`: %2 on %3.")
                          .arg(toQString(component.name), countOf(component.rules.size(), "rule"), nodesOf(component))};
    QStringList parts;
    for (const ComponentId part : diagram.variant.expanded()->syntax.components.ids()) {
        const Component& ran = diagram.variant.expanded()->component(part);
        if (diagram.variant.foldedComponent(part) == id)
            parts << QObject::tr("`%1` on %2").arg(toQString(ran.name), nodesOf(ran));
    }
    if (parts.size() > 1) lines << QObject::tr("With what is generated for it, it runs as %1.").arg(parts.join(", "));
    return markup(lines.join('\n')) +
           (diagram.heat ? heatMarkup(*diagram.heat, diagram.heat->describe(id)) : QString());
}

}  // namespace

Pick pickAt(const Diagram& diagram, QPointF point) {
    using enum Pick::Kind;
    const auto covers = [&](const auto& part) { return part.bounds.contains(point); };
    const auto onButton = [&](const DiagramFrame& frame) {
        return frame.component && frame.foldButton().contains(point);
    };
    const auto onEdge = [&](const DiagramEdge& edge) { return passesNear(edge.path, point); };
    const auto onLabel = [&](const DiagramEdge& edge) { return edge.labelBounds.contains(point); };
    const auto onRelation = [&](const DiagramNode& node) { return !isComponent(node.vertex) && covers(node); };
    const auto inFrame = [&](const DiagramFrame& frame) { return frame.component && covers(frame); };

    if (const auto pick = pickFirst(Badge, diagram.badges, covers)) return *pick;
    if (const auto pick = pickFirst(FoldButton, diagram.frames, onButton)) return *pick;
    if (const auto pick = pickFirst(Node, diagram.nodes, onRelation)) return *pick;
    if (const auto pick = pickFirst(Edge, diagram.edges, onLabel)) return *pick;
    if (const auto pick = pickFirst(Edge, diagram.edges, onEdge)) return *pick;
    return pickFirst(Frame, diagram.frames, inFrame).value_or(Pick());
}

QString describe(const Diagram& diagram, Pick pick) {
    const CheckedProgram& program = diagram.variant.folded();
    switch (pick.kind) {
    case Pick::Kind::Nothing: break;
    case Pick::Kind::Badge: return describeBadge(diagram.badges[pick.index], program);
    case Pick::Kind::FoldButton:
        return diagram.frames[pick.index].folded ? QObject::tr("Unfold") : QObject::tr("Fold to one box");
    case Pick::Kind::Node: return describeNode(diagram, diagram.nodes[pick.index]);
    case Pick::Kind::Edge: return describeEdge(diagram, diagram.edges[pick.index]);
    case Pick::Kind::Frame: return describeComponent(diagram, *diagram.frames[pick.index].component);
    }
    return {};
}

}  // namespace perdix::widgets
