// What is drawn on top of the dataflow: the kinds of rewrite, a cut, blockers and a run. Each has a form of its own.
#pragma once

#include <QRectF>
#include <QString>

#include "core/rewrite/step.h"
#include "widgets/theme/theme.h"

class QPainter;
class QPainterPath;

namespace perdix::widgets {

/// One hue for decoupling, one for partitioning and one for splitting.
Tint tintOf(RewriteKind kind);
/// "decouple: functional".
QString legendNameOf(RewriteKind kind);

/// Names in the text are in backticks.
QSizeF offerSize(const QString& text);
/// A badge that starts with its kind's sign. Only a decoupling's is round.
void paintOffer(QPainter& painter, const QRectF& bounds, RewriteKind kind, const QString& text, const Tint& tint);

/// Shades what the outline holds, and draws the outline as far as it is within the area.
void paintCut(QPainter& painter, const QPainterPath& outline, const QRectF& area);
/// A no-entry sign.
void paintBlocked(QPainter& painter, QPointF centre);
/// A flash.
void paintFired(QPainter& painter, QPointF centre);

inline constexpr QSizeF envelopeSize(19, 14);
/// Several messages in one place show their number, and a held one shows a pause sign.
void paintEnvelope(QPainter& painter, QPointF centre, std::size_t count, bool held);

}  // namespace perdix::widgets
