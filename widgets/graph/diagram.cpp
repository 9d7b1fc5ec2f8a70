#include "widgets/graph/diagram.h"

#include <QFontMetricsF>
#include <QObject>
#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "widgets/common/text.h"
#include "widgets/graph/badges.h"
#include "widgets/graph/grouping.h"
#include "widgets/graph/marks.h"
#include "widgets/graph/shapes.h"

namespace perdix::widgets {
namespace {

constexpr double inset = 8;
constexpr double foldButtonWidth = 22;
constexpr double badgeGap = 4;
constexpr qsizetype mostLabelLines = 3;
constexpr double groupPadding = 6;
constexpr double memberGap = 3;
constexpr double widestGroup = 190;
/// A header wraps its badges at about the width that the frame's relations will need.
constexpr double headerWidthPerNode = 60;
constexpr double narrowestWrap = 330;
constexpr double widestWrap = 720;

double titleHeight() {
    return QFontMetricsF(titleFont()).height() + 12;
}

double lineHeight() {
    return QFontMetricsF(nodeFont()).height() + 2;
}

QString frameDetailOf(const Component& component) {
    QString instances = QString("×%1").arg(component.instances);
    if (component.partitions == 1) return instances;
    return QObject::tr("%1 · %2 partitions").arg(instances).arg(component.partitions);
}

bool differs(const Component& component, const CheckedProgram& baseline) {
    const std::optional<ComponentId> before = baseline.syntax.findComponent(component.name);
    return !before || baseline.component(*before).partitions != component.partitions;
}

DiagramFrame frameOf(const CheckedProgram& program, ComponentId id, const DiagramOptions& options) {
    const Component& component = program.component(id);
    DiagramFrame frame{.component = id,
                       .name = shortened(toQString(component.name), componentFont()),
                       .detail = frameDetailOf(component),
                       .partitioned = component.partitions > 1,
                       .folded = options.folding.folds(component.name),
                       .changed = options.baseline != nullptr && differs(component, *options.baseline)};
    frame.cutOff = frame.changed && !options.baseline->syntax.findComponent(component.name);
    const double name = foldButtonWidth + widthOf(frame.name + ' ', componentFont());
    const double detail = widthOf(frame.detail, nodeFont()) + 2 * inset;
    if (options.heat) frame.busyness = options.heat->busyness(id);
    const double gauge = options.heat ? gaugeWidth() + 2 * inset : 0;
    frame.header = frame.folded ? QSizeF(std::max({name + inset, detail, gauge}),
                                         titleHeight() + lineHeight() * (options.heat ? 2 : 1))
                                : QSizeF(name + detail + gauge, titleHeight());
    return frame;
}

/// Sets the badges in rows under the title, and makes the header large enough for them.
void flowIntoHeader(std::vector<DiagramBadge>& badges, QSizeF& header, double wrapWidth) {
    QPointF next(inset, header.height());
    for (DiagramBadge& badge : badges) {
        const QSizeF size = badge.candidate ? offerSize(badge.text) : badgeSize(badge.label);
        if (next.x() > inset && next.x() + size.width() + inset > wrapWidth) {
            next = {inset, next.y() + size.height() + badgeGap};
        }
        badge.bounds = {next, size};
        next.rx() += size.width() + badgeGap;
        header = header.expandedTo({badge.bounds.right() + inset, badge.bounds.bottom()});
    }
}

/// The one badge of a folded frame, after its name.
DiagramBadge countInTitle(int index, DiagramFrame& frame, std::ptrdiff_t count) {
    DiagramBadge badge{index, std::nullopt, QString::number(count)};
    badge.bounds.setSize(badgeSize(badge.label) - QSizeF(2, 3));
    const double name = foldButtonWidth + widthOf(frame.name + ' ', componentFont());
    frame.header.setWidth(std::max(frame.header.width(), name + badge.bounds.width() + inset));
    badge.bounds.moveCenter({frame.header.width() - inset + 2 - badge.bounds.width() / 2, titleHeight() / 2});
    return badge;
}

QString labelOf(const FoldedEdge& edge, std::optional<double> traffic) {
    const QStringList& names = edge.names;
    QStringList lines;
    for (const QString& name : names) {
        lines << shortened(name, labelFont());
        if (edge.routings.contains(name)) lines.last() += ' ' + shortened(edge.routings.at(name), labelFont());
    }
    if (lines.size() > mostLabelLines) {
        lines.resize(mostLabelLines - 1);
        lines << QObject::tr("%1 more").arg(names.size() - lines.size());
    }
    if (traffic && lines.size() == 1) return QString("%1 · %2").arg(lines.first(), formatAmount(*traffic));
    if (traffic) lines << QObject::tr("%1 in all").arg(formatAmount(*traffic));
    return lines.join('\n');
}

QString routingLabelOf(const FoldedEdge& edge) {
    QStringList lines;
    for (const auto& [name, routing] : edge.routings) lines << shortened(routing, labelFont());
    lines.removeDuplicates();
    return lines.join('\n');
}

std::set<RuleRef> rulesConcerned(const std::vector<Candidate>& candidates, const CheckedProgram& program) {
    std::set<RuleRef> rules;
    for (const Candidate& candidate : candidates) {
        const Judgement& judgement = candidate.judgement;
        const bool whole = std::holds_alternative<PartitionStep>(candidate.step);
        for (const RuleRef rule : whole ? program.rulesOf(judgement.component) : judgement.rules) rules.insert(rule);
    }
    return rules;
}

}  // namespace

QRectF DiagramFrame::foldButton() const {
    return {bounds.topLeft(), QSizeF(foldButtonWidth, titleHeight())};
}

QRectF DiagramFrame::titleRow() const {
    return {foldButton().topRight(), QSizeF(bounds.width() - foldButtonWidth, titleHeight())};
}

QRectF DiagramFrame::detailRow() const {
    if (!folded) return titleRow().adjusted(widthOf(name + ' ', componentFont()) + 2, 0, 0, 0);
    return {bounds.left() + inset, titleRow().bottom() - 5, bounds.width() - inset, lineHeight()};
}

QRectF DiagramFrame::gauge() const {
    if (folded) return detailRow().translated(0, lineHeight()).adjusted(0, 0, -inset, 0);
    return {bounds.right() - inset - gaugeWidth(), bounds.top(), gaugeWidth(), titleHeight()};
}

Diagram::Diagram(const Variant& shown, const DiagramOptions& options)
    : variant(shown), folding(options.folding), heat(options.heat) {
    const CheckedProgram& program = shown.folded();
    if (options.spotlight) lit = rulesConcerned(options.candidates, program);
    const FoldedFlow flow = foldDataflow(shown, options.folding, options.machinery);
    // The clients' frame comes first, since the layout starts reading there. Relays and coordinators follow.
    const auto intermediaries = std::ranges::count_if(
        flow.vertices, [](const FoldedVertex& vertex) { return vertex.intermediary.has_value(); });
    frames.resize(1 + intermediaries, {.header = QSizeF(0, 0)});
    for (const ComponentId id : program.syntax.components.ids()) frames.push_back(frameOf(program, id, options));
    addNodes(flow);
    if (folding.grouped) {
        for (const std::vector<VertexId>& members : groupsOf(flow)) addGroup(members);
    }
    addEdges(flow);
    if (heat) addHeat();
    addBadges(options.candidates, options.gains);
}

void Diagram::addNodes(const FoldedFlow& flow) {
    const CheckedProgram& program = variant.folded();
    const std::size_t firstComponent = frames.size() - program.syntax.components.size();
    for (int intermediaries = 0; const FoldedVertex& vertex : flow.vertices) {
        DiagramNode node{vertex, 0, QObject::tr("clients")};
        if (vertex.intermediary) {
            const bool relays = vertex.intermediary->role == language::ComponentRole::Relay;
            node.frame = ++intermediaries;
            node.label = relays ? QObject::tr("relay") : QObject::tr("coordinator");
            if (const int instances = program.component(vertex.intermediary->served).instances; instances > 1)
                node.label += QString(" ×%1").arg(instances);
        } else if (vertex.component) {
            node.frame = static_cast<int>(firstComponent + vertex.component->index);
            node.label = vertex.relation
                             ? shortened(toQString(program.relations[*vertex.relation].name), relationFont())
                             : frames[node.frame].name;
        }
        node.bounds.setSize(nodeSize(vertex, node.label));
        nodes.push_back(std::move(node));
    }
}

/// Sets the members like words on a page, and the last on a line of its own.
void Diagram::addGroup(const std::vector<VertexId>& members) {
    DiagramGroup group{static_cast<int>(members.back().index)};
    QPointF next(groupPadding, groupPadding);
    for (const VertexId member : members) {
        DiagramNode& node = nodes[member.index];
        const QSizeF name = memberSize(node.label);
        if (next.x() > groupPadding && (next.x() + name.width() > widestGroup || member == members.back()))
            next = {groupPadding, next.y() + name.height() + memberGap};
        node.group = static_cast<int>(groups.size());
        node.bounds = {next, name};
        next.rx() += name.width() + 2 * memberGap;
        group.bounds |= QRectF(QPointF(), node.bounds.bottomRight() + QPointF(groupPadding, groupPadding));
        group.whole.persisted = group.whole.persisted || node.vertex.persisted;
        group.whole.logged = group.whole.logged || node.vertex.logged;
    }
    QRectF& last = nodes[group.last].bounds;
    last.moveCenter({group.bounds.center().x(), last.center().y()});
    groups.push_back(group);
}

void Diagram::addEdges(const FoldedFlow& flow) {
    const std::vector<int> boxes = layoutBoxes();
    std::map<std::tuple<int, int, EdgeKind, bool, bool>, std::size_t> known;
    for (const FoldedEdge& folded : flow.edges) {
        const Edge& edge = folded.edge;
        const auto from = static_cast<int>(edge.from.index);
        const auto to = static_cast<int>(edge.to.index);
        if (nodes[from].group && boxes[from] == boxes[to] && edge.kind != EdgeKind::Message) continue;
        const auto [entry, added] =
            known.try_emplace({boxes[from], boxes[to], edge.kind, edge.negated, edge.aggregated}, edges.size());
        if (added) {
            edges.push_back({folded, from, to});
        } else {
            edges[entry->second].absorb(folded);
        }
    }
    for (DiagramEdge& edge : edges) {
        const bool named = nodes[edge.from].vertex.relation || nodes[edge.to].vertex.relation;
        const std::optional<double> traffic = heat ? heat->trafficOf(edge) : std::nullopt;
        const bool isLive = heat && heat->load().live;
        edge.label = named ? routingLabelOf(edge) : labelOf(edge, isLive ? std::nullopt : traffic);
        if (!isLive || !traffic) continue;
        if (!edge.label.isEmpty()) edge.label += '\n';
        edge.widestLabel = edge.label + "00.0M/s";
        edge.label += formatRate(*traffic) + "/s";
    }
}

std::vector<int> Diagram::layoutBoxes() const {
    std::vector<int> boxes;
    boxes.reserve(nodes.size());
    // The groups come last.
    const auto single = static_cast<int>(std::ranges::count(nodes, std::optional<int>(), &DiagramNode::group));
    for (int next = 0; const DiagramNode& node : nodes) boxes.push_back(node.group ? single + *node.group : next++);
    return boxes;
}

void Diagram::addHeat() {
    for (DiagramNode& node : nodes) {
        const std::optional<Seconds> time = node.vertex.relation ? heat->timeOf(node.vertex.rules) : std::nullopt;
        if (time && heat->longestTime() > Seconds()) node.heat = *time / heat->longestTime();
    }
    for (const DiagramEdge& edge : edges) mostTraffic = std::max(mostTraffic, heat->trafficOf(edge).value_or(0));
    for (DiagramEdge& edge : edges) {
        const std::optional<double> traffic = heat->trafficOf(edge);
        if (traffic && mostTraffic > 0) edge.heat = *traffic / mostTraffic;
    }
}

void Diagram::addBadges(const std::vector<Candidate>& candidates, const optimize::StepGains& gains) {
    for (int index = 0; DiagramFrame & frame : frames) {
        const int number = index++;
        if (!frame.component) continue;
        if (frame.folded) {
            const auto isOwn = [&](const Candidate& one) { return one.judgement.component == frame.component; };
            const auto count = std::ranges::count_if(candidates, isOwn);
            if (count > 0) badges.push_back(countInTitle(number, frame, count));
            continue;
        }
        std::vector<DiagramBadge> own = badgesOf(number, *frame.component, candidates, gains, variant.folded());
        const auto nodeCount = static_cast<double>(std::ranges::count(nodes, number, &DiagramNode::frame));
        const double wrapWidth = std::clamp(headerWidthPerNode * nodeCount, narrowestWrap, widestWrap);
        flowIntoHeader(own, frame.header, std::max(wrapWidth, frame.header.width()));
        badges.insert(badges.end(), own.begin(), own.end());
    }
}

LayoutRequest Diagram::layoutRequest(QSizeF viewport) const {
    LayoutRequest request{viewport};
    for (const DiagramFrame& frame : frames) request.headers << frame.header;
    for (const DiagramNode& node : nodes) {
        const QSizeF box = isComponent(node.vertex) ? frames[node.frame].header : node.bounds.size();
        if (!node.group) request.boxes << LayoutBox{node.frame, box, !node.vertex.relation};
    }
    for (const DiagramGroup& group : groups) request.boxes << LayoutBox{nodes[group.last].frame, group.bounds.size()};
    const std::vector<int> boxes = layoutBoxes();
    for (const DiagramEdge& edge : edges) {
        request.links << LayoutLink{boxes[edge.from],
                                    boxes[edge.to],
                                    edge.edge.kind == EdgeKind::Message,
                                    labelSize(edge.widestLabel.isEmpty() ? edge.label : edge.widestLabel),
                                    edge.edge.kind == EdgeKind::NextTick,
                                    edge.edge.aggregated};
    }
    return request;
}

void Diagram::place(const Layout& layout) {
    size = layout.size;
    for (qsizetype index = 0; DiagramFrame & frame : frames) frame.bounds = layout.frames[index++];
    for (DiagramBadge& badge : badges) badge.bounds.translate(frames[badge.frame].bounds.topLeft());
    const std::vector<int> boxes = layoutBoxes();
    for (std::size_t index = 0; DiagramNode & node : nodes) {
        const QRectF box = layout.boxes[boxes[index++]];
        node.bounds = node.group ? node.bounds.translated(box.center() - groups[*node.group].bounds.center()) : box;
    }
    for (DiagramGroup& group : groups) group.bounds = layout.boxes[boxes[group.last]];
    for (qsizetype index = 0; DiagramEdge & edge : edges) {
        edge.labelBounds = layout.labels[index];
        const Curve& curve = layout.links[index++];
        edge.path = QPainterPath(curve.first());
        for (qsizetype at = 1; at < curve.size(); at += 3) edge.path.cubicTo(curve[at], curve[at + 1], curve[at + 2]);
    }
}

std::vector<RuleRef> Diagram::rulesOf(int node) const {
    if (!nodes[node].vertex.rules.empty()) return nodes[node].vertex.rules;
    std::vector<RuleRef> readers;
    for (const DiagramEdge& edge : edges) {
        if (edge.from == node) readers.insert(readers.end(), edge.edge.rules.begin(), edge.edge.rules.end());
    }
    return readers;
}

QRectF Diagram::boxOf(int node) const {
    return nodes[node].group ? groups[*nodes[node].group].bounds : nodes[node].bounds;
}

QString Diagram::nameOf(int node) const {
    if (const std::optional<Intermediary>& intermediary = nodes[node].vertex.intermediary)
        return toQString(variant.expanded()->component(intermediary->running).name);
    const std::optional<RelationId> relation = nodes[node].vertex.relation;
    return relation ? toQString(variant.folded().relations[*relation].name) : componentOf(nodes[node].frame);
}

QString Diagram::componentOf(int frame) const {
    const std::optional<ComponentId> component = frames[frame].component;
    return component ? toQString(variant.folded().component(*component).name) : QString();
}

}  // namespace perdix::widgets
