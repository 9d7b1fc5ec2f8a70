#include "widgets/graph/marks.h"

#include <QObject>
#include <QPainter>
#include <QPainterPath>
#include <algorithm>

#include "widgets/common/text.h"
#include "widgets/graph/shapes.h"

namespace perdix::widgets {
namespace {

constexpr double signRoom = 22;
constexpr double offerPadding = 8;

bool partitions(RewriteKind kind) {
    return std::ranges::count(partitioningKinds, kind) > 0;
}

/// Around the origin, and about 12 by 10.
QPainterPath signOf(RewriteKind kind) {
    QPainterPath sign;
    const auto line = [&](const QList<QPointF>& points) { sign.addPolygon(points); };
    switch (kind) {
    case RewriteKind::Split:
        for (const double y : {-4, 0, 4}) line({{-6, 0}, {-1, 0}, {5, y}});
        break;
    case RewriteKind::Mutual:
        for (const double x : {-6.0, 1.5}) sign.addRect(x, -3.5, 4.5, 7);
        break;
    case RewriteKind::Functional:
        line({{-6, -3}, {-6, 3}});
        line({{-6, 0}, {5, 0}});
        line({{2, -3}, {5, 0}, {2, 3}});
        break;
    case RewriteKind::Monotonic: line({{-6, 4}, {-2, 4}, {-2, 0}, {2, 0}, {2, -4}, {6, -4}}); break;
    case RewriteKind::StateMachine:
        sign.arcMoveTo(-4.5, -4.5, 9, 9, 320);
        sign.arcTo(-4.5, -4.5, 9, 9, 320, -290);
        line({{4.5, -5}, {4.2, -1.5}, {0.8, -1.8}});
        break;
    case RewriteKind::Asymmetric:
        line({{-6, -1.5}, {6, -1.5}, {2.5, -4.5}});
        line({{2, 1.5}, {-4, 1.5}, {-1, 4.5}});
        break;
    case RewriteKind::Cohash:
        for (const double at : {-2, 2}) {
            line({{-5, at}, {5, at}});
            line({{at + 1, -5}, {at - 1, 5}});
        }
        break;
    case RewriteKind::Dependencies:
        line({{-6, -4}, {1, 0}, {-6, 4}});
        sign.addEllipse({3.5, 0}, 2.2, 2.2);
        break;
    case RewriteKind::Partial:
        sign.addRect(-5.5, -4.5, 11, 9);
        line({{-5.5, -1}, {5.5, -1}});
        for (const double x : {-1.8, 1.8}) line({{x, -1}, {x, 4.5}});
        break;
    }
    return sign;
}

/// Calls back with each piece of the text, its font and where it starts. Returns the width of them all.
template <class Visit>
double forEachPiece(const QString& text, const Visit& visit) {
    double width = 0;
    for (bool isName = false; const QString& piece : text.split('`')) {
        const QFont font = std::exchange(isName, !isName) ? labelFont() : badgeFont();
        visit(piece, font, width);
        width += widthOf(piece, font);
    }
    return width;
}

}  // namespace

Tint tintOf(RewriteKind kind) {
    if (kind == RewriteKind::Split) return {colors().keyword, colors().keywordFill};
    return partitions(kind) ? Tint{colors().accent, colors().accentFill} : Tint{colors().good, colors().goodFill};
}

QString legendNameOf(RewriteKind kind) {
    if (kind == RewriteKind::Split) return QObject::tr("split");
    return (partitions(kind) ? QObject::tr("partition: %1") : QObject::tr("decouple: %1")).arg(toQString(nameOf(kind)));
}

QSizeF offerSize(const QString& text) {
    return {signRoom + forEachPiece(text, [](const auto&...) {}) + offerPadding, badgeSize({}).height()};
}

void paintOffer(QPainter& painter, const QRectF& bounds, RewriteKind kind, const QString& text, const Tint& tint) {
    const double radius = partitions(kind) || kind == RewriteKind::Split ? 2 : bounds.height() / 2;
    painter.setPen(QPen(tint.line, 0.8));
    painter.setBrush(tint.fill);
    painter.drawRoundedRect(bounds, radius, radius);
    painter.strokePath(signOf(kind).translated(bounds.left() + signRoom / 2 + 1, bounds.center().y()),
                       QPen(tint.line, 1.2, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    const QFontMetricsF metrics(badgeFont());
    const QPointF start(bounds.left() + signRoom, bounds.center().y() + (metrics.ascent() - metrics.descent()) / 2);
    forEachPiece(text, [&](const QString& piece, const QFont& font, double offset) {
        painter.setFont(font);
        painter.drawText(start + QPointF(offset, 0), piece);
    });
}

void paintCut(QPainter& painter, const QPainterPath& outline, const QRectF& area) {
    QColor shade = colors().notice;
    shade.setAlphaF(0.1F);
    QPen pen(colors().notice, 2.4, Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin);
    pen.setDashPattern({4, 1.2, 1, 1.2});
    painter.save();
    painter.setClipRect(area, Qt::IntersectClip);
    painter.fillPath(outline, shade);
    painter.strokePath(outline, pen);
    painter.restore();
}

void paintBlocked(QPainter& painter, QPointF centre) {
    painter.setPen(QPen(colors().base, 1.2));
    painter.setBrush(colors().bad);
    painter.drawEllipse(centre, 7.5, 7.5);
    painter.fillRect(QRectF(centre - QPointF(4.5, 1.3), QSizeF(9, 2.6)), colors().base);
}

void paintFired(QPainter& painter, QPointF centre) {
    painter.setPen(QPen(colors().base, 1.2));
    painter.setBrush(colors().good);
    painter.drawEllipse(centre, 7.5, 7.5);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colors().base);
    painter.drawPolygon(
        QPolygonF({{1.5, -5.5}, {-3.5, 1}, {-0.5, 1}, {-1.5, 5.5}, {3.5, -1}, {0.5, -1}}).translated(centre));
}

void paintEnvelope(QPainter& painter, QPointF centre, std::size_t count, bool held) {
    QRectF bounds(QPointF(), envelopeSize);
    bounds.moveCenter(centre);
    painter.setPen(QPen(colors().base, 1.2));
    painter.setBrush(held ? colors().notice : colors().accent);
    painter.drawRoundedRect(bounds, 2.5, 2.5);
    if (held) {
        for (const double x : {-3.5, 1.0})
            painter.fillRect(QRectF(centre + QPointF(x, -4), QSizeF(2.5, 8)), colors().base);
    } else if (count > 1) {
        QFont font = badgeFont();
        font.setBold(true);
        font.setPixelSize(qRound(envelopeSize.height()) - 3);
        painter.setFont(font);
        painter.drawText(bounds, Qt::AlignCenter | Qt::TextDontClip, QString::number(count));
    } else {
        painter.drawPolyline(QPolygonF({{-7, -4}, {0, 1.5}, {7, -4}}).translated(centre));
    }
}

}  // namespace perdix::widgets
