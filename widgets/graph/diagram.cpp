#include "widgets/graph/diagram.h"

#include <QFontMetricsF>
#include <QObject>
#include <algorithm>
#include <map>

#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/graph/shapes.h"

namespace perdix {
namespace {

constexpr double inset = 8;
constexpr double foldButtonWidth = 22;
constexpr double badgeGap = 4;
constexpr std::size_t mostBadges = 6;
constexpr double longestLabel = 190;
/// A header wraps its badges at about the width that the frame's relations will need.
constexpr double headerWidthPerNode = 95;
constexpr double narrowestWrap = 250;
constexpr double widestWrap = 520;

double titleHeight() {
    return QFontMetricsF(titleFont()).height() + 12;
}

QString shortened(const QString& text, const QFont& font) {
    return QFontMetricsF(font).elidedText(text, Qt::ElideMiddle, longestLabel);
}

QString detailOf(const Component& component) {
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
                       .detail = detailOf(component),
                       .partitioned = component.partitions > 1,
                       .folded = options.folded.contains(component.name),
                       .changed = options.baseline != nullptr && differs(component, *options.baseline)};
    const double text = QFontMetricsF(titleFont()).horizontalAdvance(frame.name + ' ') +
                        QFontMetricsF(nodeFont()).horizontalAdvance(frame.detail);
    frame.header = {foldButtonWidth + text + 2 * inset, titleHeight()};
    return frame;
}

std::vector<DiagramBadge> badgesOf(int frame, ComponentId component, const std::vector<Candidate>& candidates) {
    std::vector<DiagramBadge> badges;
    for (const Candidate& candidate : candidates) {
        if (candidate.judgement.component != component) continue;
        const QString label = shortened(withoutBackticks(titleOf(candidate)), badgeFont());
        const bool assumes = !candidate.judgement.assumptions.empty();
        badges.push_back({frame, candidate, assumes ? QObject::tr("%1, on an assumption").arg(label) : label});
    }
    if (badges.size() > mostBadges) {
        // Partitionings come last, and must not be the ones to go.
        const auto partitions = [](const DiagramBadge& badge) {
            return std::holds_alternative<PartitionStep>(badge.candidate->step);
        };
        std::ranges::rotate(badges, std::ranges::find_if(badges, partitions));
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

std::set<VertexId> endsOfMessages(const Dataflow& dataflow) {
    std::set<VertexId> ends;
    for (const Edge& edge : dataflow.edges) {
        if (edge.kind == EdgeKind::Message) ends.insert({edge.from, edge.to});
    }
    return ends;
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

Diagram::Diagram(const Variant& shown, const DiagramOptions& options) : variant(shown) {
    const CheckedProgram& program = shown.folded();
    const Dataflow& dataflow = shown.analyses().dataflow();
    if (options.spotlight) lit = rulesConcerned(options.candidates, program);
    frames.push_back({.header = QSizeF(0, 0)});
    for (const ComponentId id : program.syntax.components.ids()) frames.push_back(frameOf(program, id, options));

    const std::set<VertexId> ends = endsOfMessages(dataflow);
    std::map<VertexId, int> nodeOf;
    for (const VertexId id : dataflow.vertices.ids()) {
        const Vertex& vertex = dataflow.vertices[id];
        const int frame = frameIndexOf(vertex);
        if ((frames[frame].folded || vertex.role == VertexRole::Clients) && !ends.contains(id)) continue;
        const QString name =
            vertex.relation ? toQString(program.relations[*vertex.relation].name) : QObject::tr("clients");
        const QString label = shortened(name, nodeFont());
        nodeOf[id] = static_cast<int>(nodes.size());
        nodes.push_back({vertex, frame, label, QRectF(QPointF(), nodeSize(vertex, label))});
    }
    for (const Edge& edge : dataflow.edges) {
        if (edge.kind != EdgeKind::Message && frames[frameIndexOf(dataflow.vertices[edge.to])].folded) continue;
        edges.push_back({edge, nodeOf.at(edge.from), nodeOf.at(edge.to)});
    }

    for (int index = 0; DiagramFrame & frame : frames) {
        const int number = index++;
        if (!frame.component) continue;
        std::vector<DiagramBadge> own = badgesOf(number, *frame.component, options.candidates);
        const auto nodeCount = static_cast<double>(std::ranges::count(nodes, number, &DiagramNode::frame));
        const double wrapWidth = std::clamp(headerWidthPerNode * nodeCount, narrowestWrap, widestWrap);
        flowIntoHeader(own, frame.header, std::max(wrapWidth, frame.header.width()));
        badges.insert(badges.end(), own.begin(), own.end());
    }
}

LayoutRequest Diagram::layoutRequest(QSizeF viewport) const {
    LayoutRequest request{viewport};
    for (const DiagramFrame& frame : frames) request.headers << frame.header;
    for (const DiagramNode& node : nodes) request.boxes << LayoutBox{node.frame, node.bounds.size()};
    for (const DiagramEdge& edge : edges) {
        request.links << LayoutLink{edge.from, edge.to, edge.edge.kind == EdgeKind::Message};
    }
    return request;
}

void Diagram::place(const Layout& layout) {
    size = layout.size;
    for (qsizetype index = 0; DiagramFrame & frame : frames) frame.bounds = layout.frames[index++];
    for (DiagramBadge& badge : badges) badge.bounds.translate(frames[badge.frame].bounds.topLeft());
    for (qsizetype index = 0; DiagramNode & node : nodes) node.bounds = layout.boxes[index++];
    for (qsizetype index = 0; DiagramEdge & edge : edges) {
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

}  // namespace perdix
