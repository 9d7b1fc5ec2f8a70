#pragma once

#include <QPoint>
#include <QSize>
#include <set>
#include <utility>
#include <vector>

namespace perdix::layout {

inline constexpr int mostGridCells = 32;

struct GridPlacement {
    /// Each box's column and row.
    std::vector<QPoint> cells;
    /// About one for each step that a link takes, and several for each link that crosses another or a box.
    double cost = 0;
};

/// Gives each box a cell of its own, so that straight links between them are short and seldom cross. The first box
/// tends to the top left. The same question always gets the same answer.
GridPlacement placeOnGrid(int boxes, const std::set<std::pair<int, int>>& links, QSize grid);

}  // namespace perdix::layout
