// How each kind of relation and rule looks, in the graph and in its legend. Kinds differ in form, not just in colour.
#pragma once

#include <QFont>
#include <QRectF>

#include "core/analysis/dataflow.h"
#include "widgets/theme/emphasis.h"

class QLineF;
class QPainter;
class QPainterPath;

namespace perdix {

QFont nodeFont();
QFont titleFont();
QFont badgeFont();

QSizeF nodeSize(const Vertex& vertex, const QString& label);
QSizeF badgeSize(const QString& label);

void paintNode(QPainter& painter, const Vertex& vertex, const QRectF& bounds, const QString& label, Emphasis emphasis);
void paintEdge(QPainter& painter, const Edge& edge, const QPainterPath& path, Emphasis emphasis);
/// At the end of the line.
void paintArrowhead(QPainter& painter, const QLineF& line, const QColor& color);
/// A pill of `badgeSize`, with its text in the outline's colour.
void paintPill(QPainter& painter, const QRectF& bounds, const QString& label, const Tint& tint);

}  // namespace perdix
