#include "app/layout/interior.h"

#include <algorithm>
#include <vector>

#include "app/layout/dot_levels.h"
#include "app/layout/plain_columns.h"
#include "app/layout/wiring.h"

namespace perdix::layout {
namespace {

constexpr double padding = 10;
constexpr double portSpacing = 7;
constexpr double leastPortPitch = 12;
/// What shows of a link between its label and its box.
constexpr double arrowRoom = 14;

/// Lays out the boxes and links alone. Each port's stub ends at a point before or after all boxes.
Interior layOutContents(const widgets::LayoutRequest& request, int frame, Flow flow) {
    Layers layers = layersOf(request, frame, flow);
    if (layers.cells.empty()) return {QSizeF(0, 0)};
    if (isTooLargeForDot(layers)) {
        assignPlainLevels(layers);
    } else {
        assignLevelsByDot(layers);
    }
    return wire(layers, flow);
}

/// Gives each port a level of its own beyond `rim`. Those farthest from their side go outermost, so that none cross.
void stackTurns(std::map<int, Port>& ports, double rim, double direction) {
    std::vector<Port*> nearestFirst;
    nearestFirst.reserve(ports.size());
    for (auto& [link, port] : ports) nearestFirst.push_back(&port);
    std::ranges::sort(nearestFirst, {}, [&](const Port* port) { return -direction * port->turn.x(); });
    for (Port* port : nearestFirst) {
        rim += direction * portSpacing;
        port->turn.setY(rim);
    }
}

/// A box that fills its frame, with the labels of the links that arrive in a column before it.
Interior layOutFilled(const widgets::LayoutRequest& request, int box) {
    std::vector<int> arriving;
    std::vector<int> leaving;
    QSizeF label(0, leastPortPitch);
    for (int index = 0; index < request.links.size(); ++index) {
        const widgets::LayoutLink& link = request.links[index];
        if (link.from == box) leaving.push_back(index);
        if (link.to != box) continue;
        arriving.push_back(index);
        label = label.expandedTo(link.label);
    }
    const double needed = std::max(label.height() * static_cast<double>(arriving.size()),
                                   portSpacing * static_cast<double>(leaving.size()));
    const QRectF bounds(QPointF(label.width() + arrowRoom, 0), request.boxes[box].size.expandedTo({0, needed}));
    const auto levelOf = [&](std::size_t port, std::size_t ports) {
        return bounds.height() * (static_cast<double>(port) + 0.5) / static_cast<double>(ports);
    };

    Interior interior{QSizeF(bounds.right() + portSpacing, bounds.height()), {{box, bounds}}};
    for (std::size_t port = 0; const int link : arriving) {
        const QPointF turn(0, levelOf(port++, arriving.size()));
        interior.entries[link] = {{turn, {bounds.left(), turn.y()}}, turn};
        interior.labels[link].setSize(request.links[link].label);
        interior.labels[link].moveCenter({label.width() / 2, turn.y()});
    }
    for (std::size_t port = 0; const int link : leaving) {
        const QPointF turn(interior.size.width(), levelOf(port++, leaving.size()));
        interior.exits[link] = {{{bounds.right(), turn.y()}, turn}, turn};
    }
    return interior;
}

bool hasInnerLinks(const widgets::LayoutRequest& request, int frame) {
    return std::ranges::any_of(request.links, [&](const widgets::LayoutLink& link) {
        return !link.external && request.boxes[link.from].frame == frame;
    });
}

}  // namespace

void Interior::translate(QPointF offset) {
    const auto move = [&](QList<QPointF>& points) {
        for (QPointF& point : points) point += offset;
    };
    for (auto& [index, box] : boxes) box.translate(offset);
    for (auto& [index, link] : links) move(link);
    for (auto& [index, label] : labels) label.translate(offset);
    for (auto* ports : {&entries, &exits}) {
        for (auto& [link, port] : *ports) {
            move(port.stub);
            port.turn += offset;
        }
    }
}

Interior layOutInterior(const widgets::LayoutRequest& request, int frame, Flow flow) {
    const auto first = std::ranges::find(request.boxes, frame, &widgets::LayoutBox::frame);
    if (first != request.boxes.end() && first->fillsFrame) {
        return layOutFilled(request, static_cast<int>(first - request.boxes.begin()));
    }
    // Boxes that only external links touch read best as a list.
    if (!hasInnerLinks(request, frame)) flow = Flow::Rightwards;
    Interior interior = layOutContents(request, frame, flow);
    const QSizeF contents = interior.size;

    const QSizeF header = request.headers[frame];
    double above = header.height() + padding;
    double below = padding;
    if (flow == Flow::Downwards) {
        stackTurns(interior.entries, 0, -1);
        stackTurns(interior.exits, contents.height(), 1);
        above += portSpacing * static_cast<double>(interior.entries.size());
        below += portSpacing * static_cast<double>(interior.exits.size());
    }
    const bool paddedByStubs = flow == Flow::Rightwards && !interior.entries.empty() && !interior.exits.empty();
    const double width = std::max(header.width(), contents.width() + (paddedByStubs ? 0 : 2 * padding));
    interior.translate({(width - contents.width()) / 2, above});
    interior.size = {width, above + contents.height() + below};
    return interior;
}

}  // namespace perdix::layout
