// A hop must have left its level before another comes to that level, or the two would share the stretch between their
// tracks. Where hops wait for each other in a circle, as two do that swap their levels, one of them makes a dogleg:
//
//   a ──┐   ┌── b
//       └───│─┐
//   b ──────┘ └ a
#include "app/layout/tracks.h"

#include <algorithm>
#include <map>
#include <ranges>

namespace perdix::layout {
namespace {

class Tracks {
public:
    /// The first track beyond all that are in use between the two levels.
    int take(double from, double to) {
        const Stretch wanted{std::min(from, to), std::max(from, to)};
        int track = 0;
        for (const auto& [other, used] : taken_) {
            if (other.top <= wanted.bottom && wanted.top <= other.bottom) track = std::max(track, used + 1);
        }
        taken_.emplace_back(wanted, track);
        count_ = std::max(count_, track + 1);
        return track;
    }

    int count() const { return count_; }

private:
    struct Stretch {
        double top = 0;
        double bottom = 0;
    };

    std::vector<std::pair<Stretch, int>> taken_;
    int count_ = 0;
};

}  // namespace

int assignTracks(std::vector<Hop>& hops) {
    std::vector<Hop*> order;
    std::map<int, Hop*> startingAt;
    for (Hop& hop : hops) {
        if (hop.from != hop.to) order.push_back(startingAt[hop.from] = &hop);
    }
    // Of those that go the same way, the one that is farthest ahead turns first, so that they do not cross.
    std::ranges::sort(order, {}, [](const Hop* hop) {
        return hop->to > hop->from ? std::pair(0, -hop->from) : std::pair(1, hop->from);
    });

    Tracks tracks;
    for (Hop* first : order) {
        if (first->track) continue;
        // Each of these waits for the next.
        std::vector<Hop*> chain;
        auto next = startingAt.find(first->to);
        for (; next != startingAt.end() && next->second != first && !next->second->track;
             next = startingAt.find(next->second->to)) {
            chain.push_back(next->second);
        }
        const bool circle = next != startingAt.end() && next->second == first;
        if (circle) first->track = tracks.take(first->from, first->doglegLevel());
        for (Hop* hop : std::views::reverse(chain)) hop->track = tracks.take(hop->from, hop->to);
        if (circle) {
            first->secondTrack = tracks.take(first->doglegLevel(), first->to);
        } else {
            first->track = tracks.take(first->from, first->to);
        }
    }
    return tracks.count();
}

}  // namespace perdix::layout
