// Channel routing: how links change their levels in the gap between two layers, without sharing a stretch.
#pragma once

#include <optional>
#include <vector>

namespace perdix::layout {

/// One link's way across the gap. No two enter on the same level, and no two leave on the same level.
struct Hop {
    int from = 0;
    int to = 0;
    /// The vertical line on which it changes its level, counted from the left. Unset if it runs straight.
    std::optional<int> track;
    /// For a dogleg: the first track takes it only to `doglegLevel`, and this one takes it on from there.
    std::optional<int> secondTrack;

    double doglegLevel() const { return from + 0.5; }
};

/// Returns how many tracks it has used.
int assignTracks(std::vector<Hop>& hops);

}  // namespace perdix::layout
