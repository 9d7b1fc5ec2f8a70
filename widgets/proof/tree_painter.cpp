#include "widgets/proof/tree_painter.h"

#include <QFontMetricsF>
#include <QObject>
#include <QPainter>

#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

constexpr double factRadius = 4;
constexpr double movedOutline = 2.2;

Tint tintOf(const TreeBox& box) {
    if (box.fact.standing == teaching::Standing::Fails) return {colors().bad, colors().badFill};
    if (!box.hue) return {colors().quiet, colors().surface};
    const Tint tint = nodeTint(*box.hue);
    return {tint.line, box.fact.standing == teaching::Standing::Holds ? tint.fill : colors().base};
}

void paintTexts(QPainter& painter, const std::vector<TreeText>& texts, const QColor& siteColor) {
    for (const TreeText& text : texts) {
        const QFont font = fontOf(text.ink);
        const QFontMetricsF metrics(font);
        const QPointF start = text.bounds.topLeft() + QPointF(0, metrics.ascent());
        painter.setFont(font);
        painter.setPen(text.ink == TreeInk::Site   ? siteColor
                       : text.ink == TreeInk::Note ? colors().quiet
                                                   : colors().text);
        painter.drawText(start, text.text.trimmed());
        if (text.ink != TreeInk::Key) continue;
        // The last character is the comma or the parenthesis that follows the value.
        const double length = metrics.horizontalAdvance(text.text.trimmed().chopped(1));
        painter.drawLine(start + QPointF(0, 2), start + QPointF(length, 2));
    }
}

void paintTreeLink(QPainter& painter, const QLineF& line, bool travelled) {
    painter.setPen(travelled ? QPen(colors().accent, 1.3, Qt::DashLine) : QPen(colors().quiet, 1.1));
    painter.drawLine(line);
}

void paintHopFrame(QPainter& painter, const QRectF& bounds) {
    painter.setPen(QPen(colors().accent, 1, Qt::DashLine));
    painter.setBrush(colors().base);
    painter.drawRoundedRect(bounds, 2 * factRadius, 2 * factRadius);
}

void paintStub(QPainter& painter, QPointF top) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(colors().quiet);
    for (const double down : {4.0, 7.5, 11.0}) painter.drawEllipse(top + QPointF(0, down), 0.9, 0.9);
}

void paintChangeTag(QPainter& painter, const TreeBox& box, const QColor& color) {
    QFont font = fontOf(TreeInk::Note);
    font.setPointSizeF(font.pointSizeF() * 0.9);
    const QString text = box.moved ? QObject::tr("moved") : QObject::tr("new");
    QRectF tag(0, 0, QFontMetricsF(font).horizontalAdvance(text) + 8, QFontMetricsF(font).height() - 1);
    tag.moveBottomRight(box.bounds.topRight() + QPointF(0, 2));
    if (box.reachedFromRight) tag.moveLeft(box.bounds.left());
    painter.setPen(Qt::NoPen);
    painter.setBrush(color);
    painter.drawRoundedRect(tag, 3, 3);
    painter.setFont(font);
    painter.setPen(colors().base);
    painter.drawText(tag, Qt::AlignCenter | Qt::TextDontClip, text);
}

void paintFact(QPainter& painter, const TreeBox& box) {
    const Tint tint = tintOf(box);
    const teaching::ShownFact& fact = box.fact;
    if (fact.hop) {
        paintTreeLink(painter, {{box.foot.x(), box.bounds.bottom()}, box.foot}, true);
        paintHopFrame(painter, box.hop);
        paintTexts(painter, box.hopTexts, tint.line);
    }
    painter.setPen(QPen(tint.line, box.moved || box.added ? movedOutline : 1,
                        fact.standing == teaching::Standing::Absent ? Qt::DotLine : Qt::SolidLine));
    painter.setBrush(tint.fill);
    painter.drawRoundedRect(box.bounds, factRadius, factRadius);
    paintTexts(painter, box.texts, tint.line);
    if (box.moved || box.added) paintChangeTag(painter, box, tint.line);
    if (fact.continues) return paintStub(painter, box.foot);
    if (fact.omitted == 0) return;
    const QString text = QObject::tr("+%1 more").arg(fact.omitted);
    const QFontMetricsF metrics(fontOf(TreeInk::Note));
    const QSizeF size(metrics.horizontalAdvance(text), metrics.height());
    const double left = std::max(box.foot.x() + 5, std::max(box.bounds.right(), box.hop.right()) - size.width());
    paintTexts(painter, {{text, TreeInk::Note, {{left, box.foot.y()}, size}}}, {});
}

void paintSign(QPainter& painter, const TreeLegendEntry& entry) {
    const QRectF box = entry.sample.adjusted(1, 2, -1, -2);
    const QLineF line(box.left(), box.center().y(), box.right(), box.center().y());
    switch (entry.sign) {
    case TreeSign::Local: return paintTreeLink(painter, line, false);
    case TreeSign::Travelled: return paintTreeLink(painter, line, true);
    case TreeSign::Hop: return paintHopFrame(painter, box);
    case TreeSign::Continues: return paintStub(painter, {box.center().x(), entry.sample.top()});
    case TreeSign::Key: return paintTexts(painter, {{"x,", TreeInk::Key, entry.sample.translated(5, -1)}}, {});
    case TreeSign::Moved:
        painter.setPen(QPen(colors().text, movedOutline));
        painter.setBrush(Qt::NoBrush);
        return painter.drawRoundedRect(box, 2, 2);
    case TreeSign::Hue: break;
    }
    for (const std::size_t hue : {0U, 1U}) {
        painter.setPen(nodeTint(hue).line);
        painter.setBrush(nodeTint(hue).fill);
        const double half = box.width() / 2;
        painter.drawRoundedRect(QRectF(box.left() + half * static_cast<double>(hue), box.top(), half - 2, box.height()),
                                2, 2);
    }
}

}  // namespace

void paintTrees(QPainter& painter, const TreeLayout& layout) {
    painter.setPen(colors().border);
    for (const QLineF& rule : layout.rules) painter.drawLine(rule);
    for (const TreeLink& link : layout.links) paintTreeLink(painter, link.line, link.travelled);
    for (const TreeBox& box : layout.boxes) paintFact(painter, box);
    for (const TreeLegendEntry& entry : layout.legend) paintSign(painter, entry);
    paintTexts(painter, layout.texts, {});
}

Drawing drawingOf(const std::vector<teaching::Figure>& figures) {
    constexpr double pageWidth = 940;
    constexpr double border = 10;
    std::vector<TreeLayout> layouts;
    QSizeF size(0, border);
    for (const teaching::Figure& figure : figures) {
        const QSizeF one = layouts.emplace_back(figure, magnified(pageWidth)).size;
        size = {std::max(size.width(), one.width() + 2 * border), size.height() + one.height() + border};
    }
    return {QObject::tr("Proof trees"), size, [layouts](QPainter& painter) {
                painter.translate(border, border);
                for (const TreeLayout& layout : layouts) {
                    paintTrees(painter, layout);
                    painter.translate(0, layout.size.height() + border);
                }
            }};
}

}  // namespace perdix::widgets
