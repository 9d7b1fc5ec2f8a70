#include "widgets/graph/diagram.h"

#include <QFontMetricsF>
#include <QObject>
#include <algorithm>
#include <utility>

#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/graph/shapes.h"

namespace perdix::widgets {
namespace {

constexpr double inset = 8;
constexpr double foldButtonWidth = 22;
constexpr double badgeGap = 4;
constexpr std::size_t mostBadges = 6;
constexpr qsizetype mostLabelLines = 3;
constexpr double longestLabel = 190;
/// A header wraps its badges at about the width that the frame's relations will need.
constexpr double headerWidthPerNode = 95;
constexpr double narrowestWrap = 250;
constexpr double widestWrap = 520;

double titleHeight() {
    return QFontMetricsF(titleFont()).height() + 12;
}

double lineHeight() {
    return QFontMetricsF(nodeFont()).height() + 2;
}

QString shortened(const QString& text, const QFont& font) {
    if (widthOf(text, font) <= longestLabel) return text;
    return QFontMetricsF(font).elidedText(text, Qt::ElideMiddle, longestLabel);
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
                       .name = shortened(toQString(component.name), titleFont()),
                       .detail = frameDetailOf(component),
                       .partitioned = component.partitions > 1,
                       .folded = options.folding.folds(component.name),
                       .changed = options.baseline != nullptr && differs(component, *options.baseline)};
    const double name = foldButtonWidth + widthOf(frame.name + ' ', titleFont());
    const double detail = widthOf(frame.detail, nodeFont()) + 2 * inset;
    if (options.heat) frame.busyness = options.heat->busyness(id);
    const double gauge = options.heat ? gaugeWidth() + 2 * inset : 0;
    frame.header = frame.folded ? QSizeF(std::max({name + inset, detail, gauge}),
                                         titleHeight() + lineHeight() * (options.heat ? 2 : 1))
                                : QSizeF(name + detail + gauge, titleHeight());
    return frame;
}

/// What sets a rewrite apart from others with its title: its kind, or a rule that it alone moves. Empty if neither
/// does.
QString distinctionOf(const Candidate& own, const std::vector<const Candidate*>& others,
                      const CheckedProgram& program) {
    const auto hasKind = [&](const Candidate* other) { return other->judgement.kind == own.judgement.kind; };
    if (std::ranges::none_of(others, hasKind)) return toQString(nameOf(own.judgement.kind));
    for (const RuleRef rule : own.judgement.rules) {
        const auto moves = [&](const Candidate* other) { return std::ranges::count(other->judgement.rules, rule) > 0; };
        if (std::ranges::none_of(others, moves))
            return QObject::tr("with %1").arg(toQString(program.rule(rule).head.name));
    }
    return {};
}

/// No two badges of a component are left with the same text.
void tellApart(std::vector<DiagramBadge>& badges, const CheckedProgram& program) {
    const std::vector<DiagramBadge> plain = badges;
    for (std::size_t index = 0; index < plain.size(); ++index) {
        std::vector<const Candidate*> others;
        for (const DiagramBadge& other : plain) {
            if (&other != &plain[index] && other.label == plain[index].label) others.push_back(&*other.candidate);
        }
        if (others.empty()) continue;
        const QString distinction = shortened(distinctionOf(*plain[index].candidate, others, program), badgeFont());
        QString label =
            distinction.isEmpty() ? plain[index].label : QString("%1, %2").arg(plain[index].label, distinction);
        if (std::ranges::count(badges, label, &DiagramBadge::label) > 0) label += QString(" (%1)").arg(index + 1);
        badges[index].label = label;
    }
}

std::vector<DiagramBadge> badgesOf(int frame, ComponentId component, const std::vector<Candidate>& candidates,
                                   const optimize::StepGains& gains, const CheckedProgram& program) {
    std::vector<DiagramBadge> badges;
    for (const Candidate& candidate : candidates) {
        if (candidate.judgement.component != component) continue;
        const QString label = shortened(withoutBackticks(titleOf(candidate)), badgeFont());
        const bool assumes = !candidate.judgement.assumptions.empty();
        badges.push_back({frame, candidate, assumes ? QObject::tr("%1, on an assumption").arg(label) : label});
    }
    tellApart(badges, program);
    for (DiagramBadge& badge : badges) {
        const auto known = gains.find(toString(badge.candidate->step));
        if (known == gains.end()) continue;
        badge.gain = known->second;
        badge.label += " · " + shortNoteOn(known->second);
    }
    if (badges.size() > mostBadges) {
        // Unless they are ranked, partitionings come last, and must not be the ones to go.
        const auto partitions = [](const DiagramBadge& badge) {
            return std::holds_alternative<PartitionStep>(badge.candidate->step);
        };
        if (gains.empty()) std::ranges::rotate(badges, std::ranges::find_if(badges, partitions));
        const std::size_t hidden = badges.size() - (mostBadges - 1);
        badges.resize(mostBadges - 1);
        badges.push_back({frame, std::nullopt, QObject::tr("%1 more…").arg(hidden)});
    }
    return badges;
}

/// Sets the badges in rows under the title, and makes the header large enough for them.
void flowIntoHeader(std::vector<DiagramBadge>& badges, QSizeF& header, double wrapWidth) {
    QPointF next(inset, header.height());
    for (DiagramBadge& badge : badges) {
        const QSizeF size = badgeSize(badge.label);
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
    const double name = foldButtonWidth + widthOf(frame.name + ' ', titleFont());
    frame.header.setWidth(std::max(frame.header.width(), name + badge.bounds.width() + inset));
    badge.bounds.moveCenter({frame.header.width() - inset + 2 - badge.bounds.width() / 2, titleHeight() / 2});
    return badge;
}

QString labelOf(const QStringList& names, std::optional<double> traffic) {
    QStringList lines;
    for (const QString& name : names) lines << shortened(name, badgeFont());
    if (lines.size() > mostLabelLines) {
        lines.resize(mostLabelLines - 1);
        lines << QObject::tr("%1 more").arg(names.size() - lines.size());
    }
    if (traffic && lines.size() == 1) return QString("%1 · %2").arg(lines.first(), formatAmount(*traffic));
    if (traffic) lines << QObject::tr("%1 in all").arg(formatAmount(*traffic));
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

/// The clients' frame comes first, since the layout starts reading there.
int frameIndexOf(const Vertex& vertex) {
    return vertex.component ? static_cast<int>(vertex.component->index) + 1 : 0;
}

}  // namespace

QRectF DiagramFrame::foldButton() const {
    return {bounds.topLeft(), QSizeF(foldButtonWidth, titleHeight())};
}

QRectF DiagramFrame::titleRow() const {
    return {foldButton().topRight(), QSizeF(bounds.width() - foldButtonWidth, titleHeight())};
}

QRectF DiagramFrame::detailRow() const {
    if (!folded) return titleRow().adjusted(widthOf(name + ' ', titleFont()) + 2, 0, 0, 0);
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
    frames.push_back({.header = QSizeF(0, 0)});
    for (const ComponentId id : program.syntax.components.ids()) frames.push_back(frameOf(program, id, options));
    addFlow(foldDataflow(shown, options.folding, options.machinery));
    if (heat) addHeat();
    addBadges(options.candidates, options.gains);
}

void Diagram::addFlow(const FoldedFlow& flow) {
    for (const Vertex& vertex : flow.vertices) {
        const int frame = frameIndexOf(vertex);
        const QString name = vertex.relation    ? toQString(variant.folded().relations[*vertex.relation].name)
                             : vertex.component ? frames[frame].name
                                                : QObject::tr("clients");
        const QString label = shortened(name, nodeFont());
        nodes.push_back({vertex, frame, label, QRectF(QPointF(), nodeSize(vertex, label))});
    }
    for (const FoldedEdge& edge : flow.edges) {
        DiagramEdge drawn{edge, static_cast<int>(edge.edge.from.index), static_cast<int>(edge.edge.to.index)};
        if (!nodes[drawn.from].vertex.relation && !nodes[drawn.to].vertex.relation) {
            drawn.label = labelOf(edge.names, heat ? heat->trafficOf(edge) : std::nullopt);
        }
        edges.push_back(std::move(drawn));
    }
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
        request.boxes << LayoutBox{node.frame, box, !node.vertex.relation};
    }
    for (const DiagramEdge& edge : edges) {
        request.links << LayoutLink{edge.from, edge.to, edge.edge.kind == EdgeKind::Message, labelSize(edge.label)};
    }
    return request;
}

void Diagram::place(const Layout& layout) {
    size = layout.size;
    for (qsizetype index = 0; DiagramFrame & frame : frames) frame.bounds = layout.frames[index++];
    for (DiagramBadge& badge : badges) badge.bounds.translate(frames[badge.frame].bounds.topLeft());
    for (qsizetype index = 0; DiagramNode & node : nodes) node.bounds = layout.boxes[index++];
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

QString Diagram::nameOf(int node) const {
    const std::optional<RelationId> relation = nodes[node].vertex.relation;
    return relation ? toQString(variant.folded().relations[*relation].name) : componentOf(nodes[node].frame);
}

QString Diagram::componentOf(int frame) const {
    const std::optional<ComponentId> component = frames[frame].component;
    return component ? toQString(variant.folded().component(*component).name) : QString();
}

}  // namespace perdix::widgets
