// How each kind of relation and rule looks, in the graph and in its legend. Kinds differ in form, not just in colour.
#pragma once

#include <QFont>
#include <QRectF>
#include <optional>

#include "core/analysis/dataflow.h"
#include "widgets/theme/emphasis.h"

class QLineF;
class QPainter;
class QPainterPath;

namespace perdix::widgets {

QFont nodeFont();
QFont titleFont();
QFont badgeFont();
/// These three set names as code: of a relation, of a component, and on an edge or a badge.
QFont relationFont();
QFont componentFont();
QFont labelFont();
/// Shaping text is slow, and most names are the same from one keystroke to the next, so it remembers them.
double widthOf(const QString& text, const QFont& font);
/// Leaves out the middle of a text that is too wide for a label.
QString shortened(const QString& text, const QFont& font);

QSizeF nodeSize(const Vertex& vertex, const QString& label);
QSizeF badgeSize(const QString& label);
/// Of an edge's label, which may have several lines. Empty for none.
QSizeF labelSize(const QString& label);
double gaugeWidth();

/// Heat, from 0 to 1, tints the node, and sets the length of a bar at its foot.
void paintNode(QPainter& painter, const Vertex& vertex, const QRectF& bounds, const QString& label, Emphasis emphasis,
               std::optional<double> heat = {});
/// A relay or a coordinator.
void paintIntermediary(QPainter& painter, const QRectF& bounds, const QString& label);
/// A group is one box, so that no edge seems to end at one of its relations. It looks persisted or logged if any is.
void paintGroup(QPainter& painter, const QRectF& bounds, const Vertex& whole = {});
QSizeF memberSize(const QString& label);
/// The name of a relation in a group. The one that the others serve is bold.
void paintMember(QPainter& painter, const QRectF& bounds, const QString& label, bool last, Emphasis emphasis,
                 std::optional<double> heat);
void paintEdge(QPainter& painter, const Edge& edge, const QPainterPath& path, Emphasis emphasis);
/// A band to go under an edge, as wide as its heat.
void paintTraffic(QPainter& painter, const QPainterPath& path, double heat);
/// Marks an edge that stands for generated machinery.
void paintMachinery(QPainter& painter, const QPainterPath& path);
void paintLabel(QPainter& painter, const QRectF& bounds, const QString& label, Emphasis emphasis);
/// A bar that fills as a node gets busy.
void paintMeter(QPainter& painter, const QRectF& bounds, double busyness);
/// A meter with its figure, at least `gaugeWidth` wide.
void paintGauge(QPainter& painter, const QRectF& bounds, double busyness);
/// The background of what has this heat. Text stays readable on it.
QColor heatFill(double heat);
/// At the end of the line.
void paintArrowhead(QPainter& painter, const QLineF& line, const QColor& color);
/// A pill of `badgeSize`, with its text in the outline's colour.
void paintPill(QPainter& painter, const QRectF& bounds, const QString& label, const Tint& tint);

}  // namespace perdix::widgets
