// A frame's contents as a layered drawing, after Sugiyama. These files speak as if links ran from left to right.
//
//   layer   a column. The first has only the ends of links that enter the frame, and the last of those that leave it
//   cell    a place in a layer: a box, the end of an external link, or a point where a link passes through
//   strand  the cells that one link visits, one in each layer on its way
//   level   a height, in steps of `levelPitch`. Links run only along levels, so two are on the same one or well apart
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "app/layout/interior.h"

namespace perdix::layout {

inline constexpr double levelPitch = 8;

struct Cell {
    int layer = 0;
    /// Of its box, or of the label of the link that enters here.
    QSizeF size{0, 0};
    std::optional<int> box;
    /// The links from its box to itself.
    std::vector<int> loops;
    int level = 0;

    /// How many levels it covers on each side of its own, and on how many of them links can meet it.
    int clearance() const;
    int reach() const;
};

struct Strand {
    enum class Kind : std::uint8_t { Forward, Backward, Entry, Exit };

    int link = 0;
    Kind kind = Kind::Forward;
    /// From left to right.
    std::vector<int> cells;
    bool hasSign = false;
};

struct Layers {
    int count = 0;
    /// The boxes come first.
    std::vector<Cell> cells;
    std::vector<Strand> strands;
};

/// Leaves the levels open. For a downward flow, widths and heights are exchanged.
Layers layersOf(const widgets::LayoutRequest& request, int frame, Flow flow);

}  // namespace perdix::layout
