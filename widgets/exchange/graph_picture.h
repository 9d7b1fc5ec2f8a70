#pragma once

#include <QByteArray>

#include "core/exchange/export.h"
#include "widgets/graph/diagram.h"

namespace perdix::widgets {

struct GraphPicture {
    QByteArray bytes;
    /// In dots, of which a PNG has two pixels or fewer for each.
    int width = 0;
};

/// The room that a graph is laid out for, when it is to be on paper.
QSizeF paperFor(const Diagram& diagram);

/// A diagram that has been placed, with its legend below.
GraphPicture pictureOf(const Diagram& diagram, exchange::PictureFormat format);

}  // namespace perdix::widgets
