// Frames stand in rows, like words on a page, and external links run between them at right angles.
//
//   lane     a vertical line beside a frame: one on its left for each entry, and one on its right for each exit
//   channel  the gap above a row, or below the last; a link that uses one has a horizontal track of its own in it
//   trunk    a vertical line in the page's left margin, for a link that passes a whole row
#include "app/layout/page.h"

#include <QLineF>
#include <algorithm>
#include <cstdlib>
#include <utility>

namespace perdix::layout {
namespace {

constexpr double spacing = 8;
constexpr double rowGap = 14;
constexpr double cornerRadius = 8;

struct Place {
    int row = 0;
    int column = 0;
};

struct Track {
    int channel = 0;
    int index = 0;
};

/// A link between neighbours needs none of these.
struct Route {
    std::optional<Track> leaving;
    std::optional<int> trunk;
    std::optional<Track> arriving;
};

void lineTo(widgets::Curve& curve, QPointF end) {
    const QPointF start = curve.last();
    if (start != end) curve << start << end << end;
}

/// Continues the curve through the corners, rounding each.
void extendThrough(widgets::Curve& curve, QList<QPointF> corners) {
    corners.prepend(curve.last());
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    for (qsizetype index = 1; index + 1 < corners.size(); ++index) {
        const QLineF back(corners[index], corners[index - 1]);
        const QLineF ahead(corners[index], corners[index + 1]);
        const double radius = std::min({cornerRadius, back.length() / 2, ahead.length() / 2});
        lineTo(curve, back.pointAt(radius / back.length()));
        curve << back.pointAt(radius / back.length() / 2) << ahead.pointAt(radius / ahead.length() / 2)
              << ahead.pointAt(radius / ahead.length());
    }
    lineTo(curve, corners.last());
}

double widthOfLanes(const std::map<int, Port>& ports) {
    return spacing * static_cast<double>(ports.size());
}

/// How far a port's lane is from its frame. Most links run downwards; this order keeps those from crossing.
double laneOffset(const std::map<int, Port>& ports, int key, double direction) {
    const double level = direction * ports.at(key).turn.y();
    const auto isInside = [&](const auto& other) { return direction * other.second.turn.y() > level; };
    return spacing * static_cast<double>(1 + std::ranges::count_if(ports, isInside));
}

class Page {
public:
    Page(const widgets::LayoutRequest& request, std::vector<Interior> interiors, const Rows& rows)
        : request_(request),
          interiors_(std::move(interiors)),
          rows_(rows),
          places_(interiors_.size()),
          tracksInChannel_(rows.size() + 1) {
        for (int row = 0; std::cmp_less(row, rows.size()); ++row) {
            for (int column = 0; const int frame : rows[row]) places_[frame] = {row, column++};
        }
    }

    widgets::Layout compose() {
        std::map<int, Route> routes;
        // Links that turn upwards take the upper tracks, or they would share a stretch of lane with those that turn
        // down.
        for (const bool downwards : {false, true}) {
            for (int index = 0; index < request_.links.size(); ++index) {
                const widgets::LayoutLink& link = request_.links[index];
                if (link.external && descends(link) == downwards) routes[index] = reserveRoute(link);
            }
        }
        placeFrames();
        layout_.boxes.resize(request_.boxes.size());
        layout_.links.resize(request_.links.size());
        layout_.labels.resize(request_.links.size());
        for (const Interior& interior : interiors_) {
            for (const auto& [box, bounds] : interior.boxes) layout_.boxes[box] = bounds;
            for (const auto& [link, curve] : interior.links) layout_.links[link] = curve;
            for (const auto& [link, label] : interior.labels) layout_.labels[link] = label;
        }
        for (const auto& [link, route] : routes) layout_.links[link] = trace(link, route);
        for (int box = 0; box < request_.boxes.size(); ++box) {
            if (request_.boxes[box].fillsFrame) layout_.frames[frameOf(box)] = layout_.boxes[box];
        }
        return layout_;
    }

private:
    int frameOf(int box) const { return request_.boxes[box].frame; }
    bool descends(const widgets::LayoutLink& link) const {
        return places_[frameOf(link.to)].row > places_[frameOf(link.from)].row;
    }
    Track reserveTrack(int channel) { return {channel, tracksInChannel_[channel]++}; }
    double levelOf(Track track) const { return firstTrackLevels_[track.channel] + spacing * track.index; }

    Route reserveRoute(const widgets::LayoutLink& link) {
        const Place from = places_[frameOf(link.from)];
        const Place to = places_[frameOf(link.to)];
        if (to.row == from.row && to.column == from.column + 1) return {};
        const bool upwards = to.row < from.row;
        Route route{reserveTrack(upwards ? from.row : from.row + 1)};
        if (std::abs(to.row - from.row) > 1) {
            route.trunk = trunks_++;
            if (to.column > 0) route.arriving = reserveTrack(upwards ? to.row + 1 : to.row);
        }
        return route;
    }

    /// Returns the level below the channel.
    double placeChannel(double top, bool betweenRows) {
        const int tracks = tracksInChannel_[firstTrackLevels_.size()];
        firstTrackLevels_.push_back(top + rowGap);
        if (tracks == 0) return top + (betweenRows ? rowGap : 0);
        return top + rowGap + spacing * (tracks - 1) + (betweenRows ? rowGap : 1);
    }

    void placeFrames() {
        layout_.frames.resize(request_.headers.size());
        double top = 0;
        double width = 0;
        for (const std::vector<int>& row : rows_) {
            top = placeChannel(top, &row != &rows_.front());
            double left = spacing * trunks_;
            double height = 0;
            for (const int frame : row) {
                Interior& interior = interiors_[frame];
                layout_.frames[frame] = {QPointF(left + widthOfLanes(interior.entries), top), interior.size};
                interior.translate(layout_.frames[frame].topLeft());
                width = std::max(width, layout_.frames[frame].right() + widthOfLanes(interior.exits));
                left = layout_.frames[frame].right() + widthOfLanes(interior.exits) + spacing;
                height = std::max(height, interior.size.height());
            }
            top += height;
        }
        layout_.size = {width, placeChannel(top, false)};
    }

    widgets::Curve trace(int index, const Route& route) const {
        const widgets::LayoutLink& link = request_.links[index];
        const int exitKey = portKey(request_, link.from, index);
        const int entryKey = portKey(request_, link.to, index);
        const Interior& source = interiors_[frameOf(link.from)];
        const Interior& target = interiors_[frameOf(link.to)];
        const Port& exit = source.exits.at(exitKey);
        const Port& entry = target.entries.at(entryKey);

        QList<QPointF> corners{exit.turn};
        const auto across = [&](double x) { corners << QPointF(x, corners.last().y()); };
        const auto along = [&](double y) { corners << QPointF(corners.last().x(), y); };
        across(layout_.frames[frameOf(link.from)].right() + laneOffset(source.exits, exitKey, 1));
        if (route.leaving) along(levelOf(*route.leaving));
        if (route.trunk) across(spacing * *route.trunk);
        if (route.arriving) along(levelOf(*route.arriving));
        if (route.arriving || (route.leaving && !route.trunk)) {
            across(layout_.frames[frameOf(link.to)].left() - laneOffset(target.entries, entryKey, -1));
        }
        along(entry.turn.y());
        corners << entry.turn << entry.stub.first();

        widgets::Curve curve = exit.stub;
        extendThrough(curve, corners);
        return curve << entry.stub.sliced(1);
    }

    const widgets::LayoutRequest& request_;
    std::vector<Interior> interiors_;
    const Rows& rows_;
    std::vector<Place> places_;
    std::vector<int> tracksInChannel_;
    std::vector<double> firstTrackLevels_;
    int trunks_ = 0;
    widgets::Layout layout_;
};

}  // namespace

widgets::Layout composePage(const widgets::LayoutRequest& request, std::vector<Interior> interiors, const Rows& rows) {
    return Page(request, std::move(interiors), rows).compose();
}

}  // namespace perdix::layout
