// Frames stand in rows, like words on a page, and external links run between them at right angles.
//
//   lane     a vertical line beside a frame: one on its left for each entry, and one on its right for each exit
//   channel  the gap above a row, or below the last; a link that uses one has a horizontal track of its own in it
//   trunk    a vertical line in the page's left margin, for a link that passes a whole row
//
// Every link has lanes, tracks and a trunk of its own, so no two share a stretch.
#include "app/layout/page.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <set>
#include <utility>

namespace perdix::layout {
namespace {

constexpr double spacing = 8;
constexpr double rowGap = 14;
/// The least distance between two links that run level in the gutter between two frames.
constexpr double gutterClearance = 5;

struct Place {
    int row = 0;
    int column = 0;
};

struct Track {
    int channel = 0;
    int index = 0;
};

struct Route {
    /// For a link to the next frame in the row: how far below the row's top it goes from one lane to the other.
    std::optional<double> crossing;
    std::optional<Track> leaving;
    std::optional<int> trunk;
    std::optional<Track> arriving;
};

double widthOfLanes(const std::map<int, Port>& ports) {
    return spacing * static_cast<double>(ports.size());
}

/// How far a port's lane is from its frame. Lanes with a lower rank are nearer.
template <class Rank>
double laneOffset(const std::map<int, Port>& ports, int key, Rank rankOf) {
    const auto isInside = [&](const auto& other) {
        return rankOf(other.first, other.second) < rankOf(key, ports.at(key));
    };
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
        // Links that turn upwards take the upper tracks, so that they do not cross those that turn down.
        for (const bool downwards : {false, true}) {
            for (int index = 0; index < request_.links.size(); ++index) {
                const widgets::LayoutLink& link = request_.links[index];
                if (link.external && descends(link) == downwards) routes[index] = reserveRoute(index);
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
        for (const auto& [link, route] : routes) {
            if (rises(link, route)) rising_.insert(link);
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

    /// A level at which no other link runs in the gutter. The best is that of one of the link's own ports.
    std::optional<double> reserveCrossing(int index) {
        const int frame = frameOf(request_.links[index].from);
        const Interior& source = interiors_[frame];
        const Interior& target = interiors_[frameOf(request_.links[index].to)];
        std::vector<double> taken = crossings_[frame];
        for (const auto* ports : {&source.exits, &target.entries}) {
            for (const auto& [link, port] : *ports) {
                if (link != index) taken.push_back(port.turn.y());
            }
        }
        const double entry = target.entries.at(index).turn.y();
        std::vector<double> levels{entry, source.exits.at(index).turn.y()};
        for (const double other : taken)
            levels.insert(levels.end(), {other - gutterClearance, other + gutterClearance});
        std::ranges::sort(levels.begin() + 2, levels.end(), {}, [&](double level) {
            return std::abs(level - entry) + std::abs(level - source.exits.at(index).turn.y());
        });
        for (const double level : levels) {
            const auto isNear = [&](double other) { return std::abs(level - other) < gutterClearance - 0.01; };
            const bool inRow = level >= 0 && level <= std::max(source.size.height(), target.size.height());
            if (inRow && std::ranges::none_of(taken, isNear)) return crossings_[frame].emplace_back(level);
        }
        return std::nullopt;
    }

    Route reserveRoute(int index) {
        const Place from = places_[frameOf(request_.links[index].from)];
        const Place to = places_[frameOf(request_.links[index].to)];
        if (to.row == from.row && to.column == from.column + 1) {
            if (const std::optional<double> crossing = reserveCrossing(index)) return {crossing};
        }
        const bool upwards = to.row < from.row;
        Route route{.leaving = reserveTrack(upwards ? from.row : from.row + 1)};
        if (std::abs(to.row - from.row) > 1) {
            route.trunk = trunks_++;
            if (to.column > 0) route.arriving = reserveTrack(upwards ? to.row + 1 : to.row);
        }
        return route;
    }

    /// Its right side, rounded up so that all lanes of a row are a multiple of `spacing` apart.
    double lanesStartOf(int frame) const {
        return layout_.frames[frame].left() + spacing * std::ceil(layout_.frames[frame].width() / spacing);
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
            // The lanes of two rows reach into the channel between them, so they take turns.
            double left = spacing * trunks_ + (places_[row.front()].row % 2 == 0 ? 0 : spacing / 2);
            double height = 0;
            for (const int frame : row) {
                Interior& interior = interiors_[frame];
                layout_.frames[frame] = {QPointF(left + widthOfLanes(interior.entries), top), interior.size};
                interior.translate(layout_.frames[frame].topLeft());
                width = std::max(width, lanesStartOf(frame) + widthOfLanes(interior.exits));
                left = lanesStartOf(frame) + widthOfLanes(interior.exits) + spacing;
                height = std::max(height, interior.size.height());
            }
            top += height;
        }
        layout_.size = {width, placeChannel(top, false)};
    }

    bool rises(int index, const Route& route) const {
        const int frame = frameOf(request_.links[index].from);
        const double level = route.crossing ? layout_.frames[frame].top() + *route.crossing : levelOf(*route.leaving);
        return level < interiors_[frame].exits.at(index).turn.y();
    }

    widgets::Curve trace(int index, const Route& route) const {
        const widgets::LayoutLink& link = request_.links[index];
        const Interior& source = interiors_[frameOf(link.from)];
        const Interior& target = interiors_[frameOf(link.to)];
        const Port& exit = source.exits.at(index);
        const Port& entry = target.entries.at(index);

        Corners corners = exit.stub + Corners{exit.turn};
        const auto across = [&](double x) { corners << QPointF(x, corners.last().y()); };
        const auto along = [&](double y) { corners << QPointF(corners.last().x(), y); };
        // Of links that go the same way, the one that is farthest ahead turns first, so that they do not cross.
        const auto rankOfExit = [this](int one, const Port& port) {
            return std::pair(rising_.contains(one), rising_.contains(one) ? port.turn.y() : -port.turn.y());
        };
        const auto rankOfEntry = [](int /*one*/, const Port& port) { return port.turn.y(); };
        across(lanesStartOf(frameOf(link.from)) + laneOffset(source.exits, index, rankOfExit));
        if (route.crossing) along(layout_.frames[frameOf(link.from)].top() + *route.crossing);
        if (route.leaving) along(levelOf(*route.leaving));
        if (route.trunk) across(spacing * *route.trunk);
        if (route.arriving) along(levelOf(*route.arriving));
        if (route.arriving || !route.trunk) {
            across(layout_.frames[frameOf(link.to)].left() - laneOffset(target.entries, index, rankOfEntry));
        }
        along(entry.turn.y());
        return rounded(corners << entry.turn << entry.stub);
    }

    const widgets::LayoutRequest& request_;
    std::vector<Interior> interiors_;
    const Rows& rows_;
    std::vector<Place> places_;
    std::vector<int> tracksInChannel_;
    /// The external links that turn upwards as they leave their frame.
    std::set<int> rising_;
    std::vector<double> firstTrackLevels_;
    /// By the frame on the left of their gutter.
    std::map<int, std::vector<double>> crossings_;
    int trunks_ = 0;
    widgets::Layout layout_;
};

}  // namespace

widgets::Layout composePage(const widgets::LayoutRequest& request, std::vector<Interior> interiors, const Rows& rows) {
    return Page(request, std::move(interiors), rows).compose();
}

}  // namespace perdix::layout
