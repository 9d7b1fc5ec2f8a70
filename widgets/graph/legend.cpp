#include "widgets/graph/legend.h"

#include <QPainter>
#include <algorithm>

#include "widgets/graph/marks.h"
#include "widgets/graph/shapes.h"

namespace perdix::widgets {
namespace {

constexpr double sampleWidth = 24;
constexpr double sampleHeight = 12;
constexpr double nameGap = 5;
constexpr double entryGap = 14;
constexpr double linePadding = 2;
constexpr QPointF padding(10, 3);

using Entries = std::vector<LegendEntry>;

QPainterPath lineThrough(const QRectF& box) {
    QPainterPath line({box.left(), box.center().y()});
    line.lineTo(box.right(), box.center().y());
    return line;
}

void addLooks(const Diagram& diagram, Entries& entries) {
    const auto addEdge = [&]<class Field>(Field Edge::* field, Field value, const QString& name) {
        if (std::ranges::none_of(diagram.edges, [&](const DiagramEdge& one) { return one.edge.*field == value; }))
            return;
        Edge sample;
        sample.*field = value;
        entries.push_back({name, [sample](QPainter& painter, const QRectF& box) {
                               paintEdge(painter, sample, lineThrough(box), Emphasis::None);
                           }});
    };
    const auto addNode = [&]<class Field>(Field Vertex::* field, Field value, const QString& name) {
        if (std::ranges::none_of(diagram.nodes, [&](const DiagramNode& one) { return one.vertex.*field == value; }))
            return;
        Vertex sample;
        sample.*field = value;
        entries.push_back({name, [sample](QPainter& painter, const QRectF& box) {
                               paintNode(painter, sample, box, {}, Emphasis::None);
                           }});
    };
    addEdge(&Edge::kind, EdgeKind::SameTick, Legend::tr("same tick"));
    addEdge(&Edge::kind, EdgeKind::NextTick, Legend::tr("next tick"));
    addEdge(&Edge::kind, EdgeKind::Message, Legend::tr("message"));
    if (std::ranges::any_of(diagram.edges, &DiagramEdge::generated)) {
        entries.push_back({Legend::tr("by generated rules"), [](QPainter& painter, const QRectF& box) {
                               paintEdge(painter, {.kind = EdgeKind::Message}, lineThrough(box), Emphasis::None);
                               paintMachinery(painter, lineThrough(box));
                           }});
    }
    addEdge(&Edge::negated, true, Legend::tr("negation"));
    addEdge(&Edge::aggregated, true, Legend::tr("aggregate"));
    addNode(&Vertex::role, VertexRole::Received, Legend::tr("received"));
    addNode(&Vertex::role, VertexRole::Outgoing, Legend::tr("sent"));
    addNode(&Vertex::role, VertexRole::Timer, Legend::tr("timer"));
    addNode(&Vertex::persisted, true, Legend::tr("persisted"));
    addNode(&Vertex::logged, true, Legend::tr("logged"));
    addNode(&Vertex::generated, true, Legend::tr("generated"));
}

void addMechanisms(const Diagram& diagram, Entries& entries) {
    if (!diagram.groups.empty()) {
        entries.push_back({Legend::tr("a bold relation, with those that serve only it"),
                           [](QPainter& painter, const QRectF& box) { paintGroup(painter, box); }});
    }
    if (std::ranges::any_of(diagram.nodes,
                            [](const DiagramNode& node) { return node.vertex.intermediary.has_value(); })) {
        entries.push_back({Legend::tr("added by partitioning"),
                           [](QPainter& painter, const QRectF& box) { paintIntermediary(painter, box, {}); }});
    }
    if (std::ranges::any_of(diagram.edges, [](const DiagramEdge& edge) { return !edge.routings.empty(); })) {
        entries.push_back({Legend::tr("the key that picks a partition"), [](QPainter& painter, const QRectF& box) {
                               paintLabel(painter, box.adjusted(0, -2, 0, 2), Legend::tr("by"), Emphasis::None);
                           }});
    }
}

void addOffers(const Diagram& diagram, Entries& entries) {
    std::set<RewriteKind> kinds;
    for (const DiagramBadge& badge : diagram.badges) {
        if (badge.candidate) kinds.insert(badge.candidate->judgement.kind);
    }
    for (const RewriteKind kind : kinds) {
        entries.push_back({legendNameOf(kind), [kind](QPainter& painter, const QRectF& box) {
                               paintOffer(painter, box.adjusted(0, -1.5, 0, 1.5), kind, {}, tintOf(kind));
                           }});
    }
    if (std::ranges::any_of(diagram.badges,
                            [&](const DiagramBadge& one) { return diagram.frames[one.frame].folded; })) {
        entries.push_back({Legend::tr("rewrites"), [](QPainter& painter, const QRectF& box) {
                               paintPill(painter, box.adjusted(2, -1, -2, 1), "n", {colors().good, colors().goodFill});
                           }});
    }
    if (std::ranges::any_of(diagram.frames, &DiagramFrame::folded)) {
        entries.push_back({Legend::tr("Double-click a box to unfold it."), {}, true});
    }
}

void addHeat(const Diagram& diagram, Entries& entries) {
    const Heat& heat = *diagram.heat;
    const bool isLive = heat.load().live;
    entries.push_back(
        {isLive ? Legend::tr("busiest node, 0 to 100% of a core") : Legend::tr("busiest node, 0 to 100% of its share"),
         [](QPainter& painter, const QRectF& box) { paintMeter(painter, box, 0.7); }});
    if (std::ranges::any_of(diagram.nodes, [](const DiagramNode& node) { return node.heat.has_value(); })) {
        entries.push_back(
            {Legend::tr("rules, 0 to %1 a command").arg(formatTime(heat.longestTime())),
             [](QPainter& painter, const QRectF& box) { paintNode(painter, {}, box, {}, Emphasis::None, 1); }});
    }
    if (isLive) {
        // A figure here would change the legend's height, and so move the graph each second. The edges have them.
        entries.push_back(
            {heat.unit() == TrafficUnit::Facts ? Legend::tr("messages a second") : Legend::tr("bytes a second"),
             [](QPainter& painter, const QRectF& box) { paintTraffic(painter, lineThrough(box), 1); }});
    } else if (diagram.mostTraffic > 0) {
        const QString scale = heat.unit() == TrafficUnit::Facts ? Legend::tr("messages, 0 to %1 facts a command")
                                                                : Legend::tr("messages, 0 to %1 bytes a command");
        entries.push_back({scale.arg(formatAmount(diagram.mostTraffic)),
                           [](QPainter& painter, const QRectF& box) { paintTraffic(painter, lineThrough(box), 1); }});
    }
    entries.push_back({heat.load().caption()});
}

Entries entriesOf(const Diagram& diagram) {
    Entries entries;
    addLooks(diagram, entries);
    addMechanisms(diagram, entries);
    addOffers(diagram, entries);
    if (diagram.heat) addHeat(diagram, entries);
    return entries;
}

double indentOf(const LegendEntry& entry) {
    return entry.paintSample ? sampleWidth + nameGap : 0;
}

/// Where each entry goes, wrapped to a width.
std::vector<QRectF> flow(const Entries& entries, int width) {
    const QFontMetricsF metrics(badgeFont());
    std::vector<QRectF> places;
    QPointF next = padding;
    for (const LegendEntry& entry : entries) {
        const QRectF room(0, 0, std::max(width - 2 * padding.x() - indentOf(entry), sampleWidth), 0);
        const QSizeF size =
            metrics.boundingRect(room, Qt::TextWordWrap, entry.name).size() + QSizeF(indentOf(entry) + 1, linePadding);
        if (!places.empty() && next.x() + size.width() + padding.x() > width)
            next = {padding.x(), places.back().bottom()};
        places.emplace_back(next, size);
        next.rx() += size.width() + entryGap;
    }
    return places;
}

int heightOf(const Entries& entries, int width) {
    return entries.empty() ? 0 : qCeil(flow(entries, width).back().bottom() + padding.y());
}

}  // namespace

Legend::Legend(Use use) : use_(use) {
    setAccessibleName(tr("Legend"));
    QSizePolicy policy(QSizePolicy::Preferred, QSizePolicy::Preferred);
    policy.setHeightForWidth(true);
    setSizePolicy(policy);
}

void Legend::explain(const std::optional<Diagram>& diagram) {
    list(diagram ? entriesOf(*diagram) : Entries());
}

void Legend::list(std::vector<LegendEntry> entries) {
    entries_ = std::move(entries);
    if (use_ == Use::OnPaper) std::erase_if(entries_, [](const LegendEntry& entry) { return entry.isAdvice; });
    QStringList names;
    for (const LegendEntry& entry : entries_) names << entry.name;
    setAccessibleDescription(names.join('\n'));
    updateGeometry();
    update();
}

QSize Legend::sizeWithin(int width) const {
    double right = 0;
    for (const QRectF& place : flow(entries_, width)) right = std::max(right, place.right() + padding.x() + 1);
    return {std::min(width, qCeil(right)), heightOf(entries_, width)};
}

int Legend::heightForWidth(int width) const {
    return heightOf(entries_, width);
}

int Legend::heightFor(const Diagram& diagram, int width) {
    return heightOf(entriesOf(diagram), width);
}

void Legend::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    paint(painter);
}

void Legend::paint(QPainter& painter) const {
    painter.fillRect(rect(), colors().base);
    painter.setRenderHint(QPainter::Antialiasing);
    const std::vector<QRectF> places = flow(entries_, width());
    for (std::size_t index = 0; const LegendEntry& entry : entries_) {
        const QRectF& place = places[index++];
        if (entry.paintSample) {
            entry.paintSample(painter,
                              {place.left(), place.center().y() - sampleHeight / 2, sampleWidth, sampleHeight});
        }
        painter.setFont(badgeFont());
        painter.setPen(colors().quiet);
        painter.drawText(place.adjusted(indentOf(entry), 0, 1, 0), Qt::AlignVCenter | Qt::TextWordWrap, entry.name);
    }
}

}  // namespace perdix::widgets
