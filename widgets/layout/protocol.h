// What the window and `perdix-layout` say to each other: boxes without labels go in, and plain geometry comes out.
#pragma once

#include <QByteArray>
#include <QList>
#include <QRectF>
#include <optional>

namespace perdix::widgets {

struct LayoutBox {
    int frame = 0;
    QSizeF size;
    /// It is its frame's only box, and the frame is no larger. It may be made higher, to give its links room.
    bool fillsFrame = false;
};

struct LayoutLink {
    int from = 0;
    int to = 0;
    /// Leaves its frame, also if it comes back to the same one. A link between two frames must be external.
    bool external = false;
    /// The room for its label. Only an external link can have one.
    QSizeF label{0, 0};
    /// It takes effect later than others do, so it is the one to run against the flow in a cycle.
    bool late = false;
    /// It has a sign just before its arrowhead, which no other link may cross.
    bool hasSign = false;
};

struct LayoutRequest {
    /// The frames are arranged so that they can be shown as large as possible in a view of this size.
    QSizeF viewport;
    /// For each frame, the room to keep free at its top.
    QList<QSizeF> headers;
    QList<LayoutBox> boxes;
    QList<LayoutLink> links;
};

/// Cubic Bézier segments: a start, and three points for each segment.
using Curve = QList<QPointF>;

/// The lists are in the order of the request's. The top left corner is the origin.
struct Layout {
    QSizeF size;
    QList<QRectF> frames;
    QList<QRectF> boxes;
    QList<Curve> links;
    /// One for each link; empty where it has no label.
    QList<QRectF> labels;
};

QByteArray encode(const LayoutRequest& request);
QByteArray encode(const Layout& layout);
/// Unset if the bytes are cut short, or refer to a frame or box that is not there.
std::optional<LayoutRequest> decodeRequest(const QByteArray& bytes);
/// Unset unless the bytes are a whole answer to the request.
std::optional<Layout> decodeLayout(const QByteArray& bytes, const LayoutRequest& request);

}  // namespace perdix::widgets
