#include "widgets/layout/protocol.h"

#include <QDataStream>
#include <algorithm>

namespace perdix::widgets {

// Qt finds these by their arguments' namespace, so they cannot be in an unnamed one.
static QDataStream& operator<<(QDataStream& out, const LayoutBox& box) {
    return out << box.frame << box.size << box.fillsFrame;
}

static QDataStream& operator>>(QDataStream& in, LayoutBox& box) {
    return in >> box.frame >> box.size >> box.fillsFrame;
}

static QDataStream& operator<<(QDataStream& out, const LayoutLink& link) {
    return out << link.from << link.to << link.external << link.label << link.late << link.hasSign;
}

static QDataStream& operator>>(QDataStream& in, LayoutLink& link) {
    return in >> link.from >> link.to >> link.external >> link.label >> link.late >> link.hasSign;
}

namespace {

constexpr quint32 signature = 0x50584C31;

template <class... Fields>
QByteArray pack(const Fields&... fields) {
    QByteArray bytes;
    QDataStream out(&bytes, QDataStream::WriteOnly);
    ((out << signature) << ... << fields);
    return bytes;
}

template <class... Fields>
bool unpack(const QByteArray& bytes, Fields&... fields) {
    QDataStream in(bytes);
    quint32 found = 0;
    in >> found;
    if (found != signature) return false;
    (in >> ... >> fields);
    return in.status() == QDataStream::Ok && in.atEnd();
}

bool isConsistent(const LayoutRequest& request) {
    const auto isBox = [&](int box) { return box >= 0 && box < request.boxes.size(); };
    const auto hasFrame = [&](const LayoutBox& box) {
        return box.frame >= 0 && box.frame < request.headers.size() &&
               (!box.fillsFrame || std::ranges::count(request.boxes, box.frame, &LayoutBox::frame) == 1);
    };
    const auto hasEnds = [&](const LayoutLink& link) {
        return isBox(link.from) && isBox(link.to) &&
               (link.external || (request.boxes[link.from].frame == request.boxes[link.to].frame &&
                                  !request.boxes[link.from].fillsFrame));
    };
    return std::ranges::all_of(request.boxes, hasFrame) && std::ranges::all_of(request.links, hasEnds);
}

}  // namespace

QByteArray encode(const LayoutRequest& request) {
    return pack(request.viewport, request.headers, request.boxes, request.links);
}

QByteArray encode(const Layout& layout) {
    return pack(layout.size, layout.frames, layout.boxes, layout.links, layout.labels);
}

std::optional<LayoutRequest> decodeRequest(const QByteArray& bytes) {
    LayoutRequest request;
    if (!unpack(bytes, request.viewport, request.headers, request.boxes, request.links)) return std::nullopt;
    if (!isConsistent(request)) return std::nullopt;
    return request;
}

std::optional<Layout> decodeLayout(const QByteArray& bytes, const LayoutRequest& request) {
    Layout layout;
    if (!unpack(bytes, layout.size, layout.frames, layout.boxes, layout.links, layout.labels)) return std::nullopt;
    const auto isCurve = [](const Curve& curve) { return curve.size() >= 4 && curve.size() % 3 == 1; };
    const bool whole = layout.frames.size() == request.headers.size() && layout.boxes.size() == request.boxes.size() &&
                       layout.links.size() == request.links.size() && layout.labels.size() == request.links.size() &&
                       std::ranges::all_of(layout.links, isCurve);
    if (!whole) return std::nullopt;
    return layout;
}

}  // namespace perdix::widgets
