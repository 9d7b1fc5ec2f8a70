#include "widgets/graph/legend.h"

#include <QPainter>
#include <algorithm>

#include "widgets/graph/shapes.h"

namespace perdix {
namespace {

constexpr double sampleWidth = 24;
constexpr double sampleHeight = 12;
constexpr double nameGap = 5;
constexpr double entryGap = 14;
constexpr QPointF padding(10, 3);

}  // namespace

Legend::Legend() {
    setAccessibleName(tr("Legend"));
    QSizePolicy policy(QSizePolicy::Preferred, QSizePolicy::Preferred);
    policy.setHeightForWidth(true);
    setSizePolicy(policy);
}

void Legend::explain(const std::optional<Diagram>& diagram) {
    entries_.clear();
    const auto addEdge = [&]<class Field>(Field Edge::* field, Field value, const QString& name) {
        const auto has = [&](const DiagramEdge& drawn) { return drawn.edge.*field == value; };
        Edge sample;
        sample.*field = value;
        if (diagram && std::ranges::any_of(diagram->edges, has)) entries_.push_back({sample, name});
    };
    const auto addNode = [&]<class Field>(Field Vertex::* field, Field value, const QString& name) {
        const auto has = [&](const DiagramNode& drawn) { return drawn.vertex.*field == value; };
        Vertex sample;
        sample.*field = value;
        if (diagram && std::ranges::any_of(diagram->nodes, has)) entries_.push_back({sample, name});
    };
    addEdge(&Edge::kind, EdgeKind::SameTick, tr("same tick"));
    addEdge(&Edge::kind, EdgeKind::NextTick, tr("next tick"));
    addEdge(&Edge::kind, EdgeKind::Message, tr("message"));
    addEdge(&Edge::negated, true, tr("negation"));
    addEdge(&Edge::aggregated, true, tr("aggregate"));
    addNode(&Vertex::role, VertexRole::Received, tr("received"));
    addNode(&Vertex::role, VertexRole::Outgoing, tr("sent"));
    addNode(&Vertex::role, VertexRole::Timer, tr("timer"));
    addNode(&Vertex::persisted, true, tr("persisted"));
    addNode(&Vertex::logged, true, tr("logged"));
    addNode(&Vertex::generated, true, tr("generated"));
    updateGeometry();
    update();
}

int Legend::heightForWidth(int width) const {
    return entries_.empty() ? 0 : qCeil(flow(width).back().bottom() + padding.y());
}

std::vector<QRectF> Legend::flow(int width) const {
    const QFontMetricsF metrics(badgeFont());
    std::vector<QRectF> places;
    QPointF next = padding;
    for (const Entry& entry : entries_) {
        const QSizeF size(sampleWidth + nameGap + metrics.horizontalAdvance(entry.name), metrics.height() + 4);
        if (next.x() > padding.x() && next.x() + size.width() + padding.x() > width)
            next = {padding.x(), next.y() + size.height()};
        places.emplace_back(next, size);
        next.rx() += size.width() + entryGap;
    }
    return places;
}

void Legend::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), colors().base);
    painter.setRenderHint(QPainter::Antialiasing);
    const std::vector<QRectF> places = flow(width());
    for (std::size_t index = 0; index < entries_.size(); ++index) {
        const QRectF& place = places[index];
        const QPointF start(place.left(), place.center().y());
        if (const auto* edge = std::get_if<Edge>(&entries_[index].sample)) {
            QPainterPath line(start);
            line.lineTo(start + QPointF(sampleWidth, 0));
            paintEdge(painter, *edge, line, Emphasis::None);
        } else {
            const QRectF box(start - QPointF(0, sampleHeight / 2), QSizeF(sampleWidth, sampleHeight));
            paintNode(painter, std::get<Vertex>(entries_[index].sample), box, {}, Emphasis::None);
        }
        painter.setFont(badgeFont());
        painter.setPen(colors().quiet);
        painter.drawText(place.adjusted(sampleWidth + nameGap, 0, entryGap, 0), Qt::AlignVCenter, entries_[index].name);
    }
}

}  // namespace perdix
