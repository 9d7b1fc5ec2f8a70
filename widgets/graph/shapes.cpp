#include "widgets/graph/shapes.h"

#include <QApplication>
#include <QCache>
#include <QPainter>
#include <QPainterPath>
#include <algorithm>

#include "core/measure/figure_text.h"
#include "widgets/common/text.h"
#include "widgets/document/measured_load.h"

namespace perdix::widgets {
namespace {

constexpr double pointLength = 6;
constexpr double arrowLength = 7;
constexpr double innerBorder = 2.5;
constexpr double heatBarHeight = 4;
constexpr double widestBand = 11;
constexpr double meterWidth = 40;
constexpr double meterHeight = 7;
constexpr double longestLabel = 190;

QFont scaledFont(double factor, QFont font = QApplication::font()) {
    font.setPointSizeF(font.pointSizeF() * factor);
    // Hinted text changes its width as it is zoomed, and would outgrow its box.
    font.setHintingPreference(QFont::PreferNoHinting);
    return font;
}

/// What arrives has a notch for the arrow, and what leaves has a point.
QPainterPath outlineOf(VertexRole role, const QRectF& box) {
    QPainterPath path;
    const double middle = box.center().y();
    switch (role) {
    case VertexRole::Local: path.addRoundedRect(box, 5, 5); break;
    case VertexRole::Timer:
    case VertexRole::Clients: path.addRoundedRect(box, box.height() / 2, box.height() / 2); break;
    case VertexRole::Received:
        path.addPolygon(QList<QPointF>{
            box.topLeft(), box.topRight(), box.bottomRight(), box.bottomLeft(), {box.left() + pointLength, middle}});
        break;
    case VertexRole::Outgoing:
        path.addPolygon(QList<QPointF>{box.topLeft(),
                                       {box.right() - pointLength, box.top()},
                                       {box.right(), middle},
                                       {box.right() - pointLength, box.bottom()},
                                       box.bottomLeft()});
        break;
    }
    path.closeSubpath();
    return path;
}

QMarginsF textMarginsOf(VertexRole role) {
    return {role == VertexRole::Received ? pointLength : 0, 0, role == VertexRole::Outgoing ? pointLength / 2 : 0, 0};
}

QPen penOf(const Edge& edge) {
    QPen pen(colors().quiet, 1.2, Qt::SolidLine, Qt::FlatCap);
    if (edge.kind == EdgeKind::NextTick) {
        pen = QPen(colors().good, 1.8, Qt::SolidLine, Qt::RoundCap);
        pen.setDashPattern({0.1, 2});
    } else if (edge.kind == EdgeKind::Message) {
        pen = QPen(colors().accent, 1.5, Qt::SolidLine, Qt::FlatCap);
        pen.setDashPattern({4, 2});
    }
    if (edge.negated) pen.setColor(colors().bad);
    return pen;
}

/// An arrow, or for negation a ring, as on a logic gate.
void paintHead(QPainter& painter, const Edge& edge, const QPainterPath& path, const QColor& color) {
    const QPointF tip = path.currentPosition();
    const QPointF behind = path.pointAtPercent(path.percentAtLength(std::max(0.0, path.length() - arrowLength)));
    if (!edge.negated) {
        paintArrowhead(painter, {behind, tip}, color);
        return;
    }
    constexpr double ringRadius = 3.4;
    painter.setPen(QPen(color, 1.6));
    painter.setBrush(colors().base);
    painter.drawEllipse(QLineF(tip, behind).unitVector().pointAt(ringRadius + 0.6), ringRadius, ringRadius);
}

/// Just before the arrowhead, where no other edge crosses. It is drawn as lines, since not every font has a sigma.
void paintSigma(QPainter& painter, const QPainterPath& path) {
    constexpr double radius = 6;
    painter.save();
    painter.translate(path.pointAtPercent(path.percentAtLength(std::max(0.0, path.length() - arrowLength - radius))));
    painter.setPen(Qt::NoPen);
    painter.setBrush(colors().keyword);
    painter.drawEllipse(QPointF(), radius, radius);
    painter.setPen(QPen(colors().base, 1.2));
    painter.drawPolyline(QList<QPointF>{{2.4, -3}, {-2.2, -3}, {0.5, 0}, {-2.2, 3}, {2.4, 3}});
    painter.restore();
}

QFont gaugeFont(double busyness) {
    QFont font = badgeFont();
    font.setBold(busyness >= fullyBusy);
    return font;
}

QString gaugeText(double busyness) {
    return QObject::tr("%1 busy").arg(toQString(measure::formatPercent(busyness)));
}

}  // namespace

QFont nodeFont() {
    return scaledFont(1.05);
}

QFont titleFont() {
    QFont font = scaledFont(1.1);
    font.setBold(true);
    return font;
}

QFont badgeFont() {
    return scaledFont(0.95);
}

QFont relationFont() {
    return scaledFont(1.05, codeFont());
}

QFont componentFont() {
    QFont font = scaledFont(1.1, codeFont());
    font.setBold(true);
    return font;
}

QFont labelFont() {
    return scaledFont(0.95, codeFont());
}

double widthOf(const QString& text, const QFont& font) {
    constexpr int textsRemembered = 20'000;
    static QCache<std::pair<QString, QString>, double> known(textsRemembered);
    const std::pair key(font.key(), text);
    if (!known.contains(key)) known.insert(key, new double(QFontMetricsF(font).horizontalAdvance(text)));
    return *known[key];
}

QString shortened(const QString& text, const QFont& font) {
    if (widthOf(text, font) <= longestLabel) return text;
    return QFontMetricsF(font).elidedText(text, Qt::ElideMiddle, longestLabel);
}

QSizeF nodeSize(const Vertex& vertex, const QString& label) {
    const QFontMetricsF metrics(nodeFont());
    const bool round = vertex.role == VertexRole::Timer || vertex.role == VertexRole::Clients;
    const double border = vertex.persisted ? 2 * innerBorder : 0;
    return QSizeF(widthOf(label, relationFont()) + (round ? 20 : 12) + border, metrics.height() + 10 + border)
        .grownBy(textMarginsOf(vertex.role));
}

QSizeF badgeSize(const QString& label) {
    const QFontMetricsF metrics(badgeFont());
    return {widthOf(label, badgeFont()) + 16, metrics.height() + 6};
}

QSizeF labelSize(const QString& label) {
    return label.isEmpty() ? QSizeF(0, 0) : QFontMetricsF(labelFont()).size(0, label) + QSizeF(8, 2);
}

double gaugeWidth() {
    return meterWidth + QFontMetricsF(gaugeFont(1)).horizontalAdvance(' ' + gaugeText(1));
}

QColor heatFill(double heat) {
    constexpr double strongest = 0.36;
    return blend(colors().base, colors().bad, strongest * heat);
}

void paintNode(QPainter& painter, const Vertex& vertex, const QRectF& bounds, const QString& label, Emphasis emphasis,
               std::optional<double> heat) {
    const bool plain = emphasis == Emphasis::None;
    const bool quiet = vertex.generated && plain;
    const bool clients = vertex.role == VertexRole::Clients;
    const Tint tint = clients ? Tint{colors().accent, colors().accentFill} : tintOf(emphasis);

    QPen pen(tint.line, plain ? 1 : 2.2, vertex.generated ? Qt::DotLine : Qt::SolidLine);
    pen.setJoinStyle(Qt::RoundJoin);
    painter.setPen(pen);
    painter.setBrush(heat && plain ? heatFill(*heat) : quiet ? colors().surface : tint.fill);
    painter.drawPath(outlineOf(vertex.role, bounds));
    if (heat) {
        const double rim = vertex.persisted ? innerBorder : 0;
        const QRectF foot = bounds.adjusted(rim, bounds.height() - rim - heatBarHeight, -rim, -rim);
        painter.save();
        painter.setClipPath(outlineOf(vertex.role, bounds), Qt::IntersectClip);
        painter.fillRect(QRectF(foot.topLeft(), QSizeF(foot.width() * *heat, foot.height())), colors().bad);
        painter.restore();
    }
    if (vertex.persisted) {
        const QRectF inner = bounds.adjusted(innerBorder, innerBorder, -innerBorder, -innerBorder);
        painter.strokePath(outlineOf(vertex.role, inner), QPen(plain ? colors().good : tint.line, 1.2));
    }
    if (vertex.logged) {
        painter.fillRect(QRectF(bounds.left() + 4, bounds.bottom(), bounds.width() - 8, 3), colors().text);
    }

    QFont font = clients ? nodeFont() : relationFont();
    font.setItalic(vertex.generated);
    painter.setFont(font);
    painter.setPen(quiet ? colors().quiet : colors().text);
    painter.drawText(bounds.marginsRemoved(textMarginsOf(vertex.role)), Qt::AlignCenter, label);
}

void paintIntermediary(QPainter& painter, const QRectF& bounds, const QString& label) {
    const double corner = std::min(pointLength, bounds.height() / 3);
    const QRectF wide = bounds.adjusted(0, corner, 0, -corner);
    const QRectF high = bounds.adjusted(corner, 0, -corner, 0);
    painter.setPen(QPen(colors().accent, 1.3));
    painter.setBrush(colors().base);
    painter.drawPolygon(QList<QPointF>{high.topLeft(), high.topRight(), wide.topRight(), wide.bottomRight(),
                                       high.bottomRight(), high.bottomLeft(), wide.bottomLeft(), wide.topLeft()});
    QFont font = nodeFont();
    font.setItalic(true);
    painter.setFont(font);
    painter.setPen(colors().text);
    painter.drawText(bounds, Qt::AlignCenter, label);
}

void paintGroup(QPainter& painter, const QRectF& bounds, const Vertex& whole) {
    constexpr QPointF depth(2.5, 2.5);
    painter.setPen(Qt::NoPen);
    painter.setBrush(blend(colors().border, colors().quiet, 0.4));
    painter.drawPath(outlineOf(VertexRole::Local, bounds.translated(depth)));
    paintNode(painter, whole, bounds, {}, Emphasis::None);
}

QSizeF memberSize(const QString& label) {
    return {widthOf(label, relationFont()) + 6, QFontMetricsF(relationFont()).height() + 2};
}

void paintMember(QPainter& painter, const QRectF& bounds, const QString& label, bool last, Emphasis emphasis,
                 std::optional<double> heat) {
    if (emphasis != Emphasis::None || heat) paintNode(painter, {}, bounds, {}, emphasis, heat);
    QFont font = relationFont();
    font.setBold(last);
    painter.setFont(font);
    painter.setPen(colors().text);
    painter.drawText(bounds, Qt::AlignCenter | Qt::TextDontClip, label);
}

void paintEdge(QPainter& painter, const Edge& edge, const QPainterPath& path, Emphasis emphasis) {
    if (emphasis != Emphasis::None) {
        QColor halo = tintOf(emphasis).line;
        halo.setAlphaF(0.28F);
        painter.strokePath(path, QPen(halo, 7, Qt::SolidLine, Qt::FlatCap));
    }
    const QPen pen = penOf(edge);
    painter.strokePath(path, pen);
    paintHead(painter, edge, path, pen.color());
    if (edge.aggregated) paintSigma(painter, path);
}

void paintTraffic(QPainter& painter, const QPainterPath& path, double heat) {
    if (heat <= 0) return;
    painter.strokePath(path, QPen(heatFill(1), 1.5 + (widestBand - 1.5) * heat, Qt::SolidLine, Qt::FlatCap));
}

void paintMachinery(QPainter& painter, const QPainterPath& path) {
    constexpr double radius = 4.5;
    const QPointF at = path.pointAtPercent(path.percentAtLength(std::min(radius + 1, path.length())));
    painter.setPen(QPen(colors().accent, 1.3));
    painter.setBrush(colors().base);
    painter.drawPolygon(QPolygonF({{-radius, 0}, {0, -radius}, {radius, 0}, {0, radius}}).translated(at));
}

void paintLabel(QPainter& painter, const QRectF& bounds, const QString& label, Emphasis emphasis) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(tintOf(emphasis).fill);
    painter.drawRoundedRect(bounds, 4, 4);
    painter.setFont(labelFont());
    painter.setPen(colors().text);
    painter.drawText(bounds, Qt::AlignCenter, label);
}

void paintMeter(QPainter& painter, const QRectF& bounds, double busyness) {
    const QRectF meter(bounds.left(), bounds.center().y() - meterHeight / 2, bounds.width(), meterHeight);
    painter.fillRect(meter, colors().base);
    painter.fillRect(QRectF(meter.topLeft(), QSizeF(meter.width() * busyness, meterHeight)), colors().bad);
    painter.setPen(QPen(colors().quiet, 0.8));
    painter.setBrush(Qt::NoBrush);
    painter.drawRect(meter);
}

void paintGauge(QPainter& painter, const QRectF& bounds, double busyness) {
    paintMeter(painter, {bounds.topLeft(), QSizeF(meterWidth, bounds.height())}, busyness);
    painter.setFont(gaugeFont(busyness));
    painter.setPen(colors().text);
    painter.drawText(bounds.adjusted(meterWidth + 5, 0, 5, 0), Qt::AlignVCenter, gaugeText(busyness));
}

void paintArrowhead(QPainter& painter, const QLineF& line, const QColor& color) {
    painter.save();
    painter.translate(line.p2());
    painter.rotate(-line.angle());
    painter.setPen(Qt::NoPen);
    painter.setBrush(color);
    painter.drawPolygon(QList<QPointF>{{0.5, 0}, {-arrowLength, -3.6}, {-arrowLength, 3.6}});
    painter.restore();
}

void paintPill(QPainter& painter, const QRectF& bounds, const QString& label, const Tint& tint) {
    painter.setPen(QPen(tint.line, 0.8));
    painter.setBrush(tint.fill);
    painter.drawRoundedRect(bounds, bounds.height() / 2, bounds.height() / 2);
    painter.setFont(badgeFont());
    painter.drawText(bounds, Qt::AlignCenter, label);
}

}  // namespace perdix::widgets
