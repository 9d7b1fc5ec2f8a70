#include "app/layout/plain_columns.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <ranges>
#include <utility>

namespace perdix::layout {
namespace {

/// `dot` takes about a second for so many.
constexpr std::size_t mostCellsForDot = 1500;

/// Cells that share a level, in layers that follow each other.
using Run = std::vector<int>;

/// For each cell, the first of those that it is connected with.
std::vector<int> partsOf(const Layers& layers) {
    std::vector<int> first(layers.cells.size());
    std::iota(first.begin(), first.end(), 0);
    const auto find = [&](int cell) {
        while (first[cell] != cell) cell = first[cell] = first[first[cell]];
        return cell;
    };
    for (const Strand& strand : layers.strands) {
        for (const int cell : strand.cells) {
            const int one = find(strand.cells.front());
            const int other = find(cell);
            first[std::max(one, other)] = std::min(one, other);
        }
    }
    for (int& part : first) part = find(part);
    return first;
}

/// `skyline` has the first free level of each layer.
void dropOnto(std::vector<int>& skyline, const Run& run, std::vector<Cell>& cells) {
    int level = 0;
    for (const int cell : run) level = std::max(level, skyline[cells[cell].layer] + cells[cell].clearance());
    for (const int cell : run) {
        cells[cell].level = level;
        skyline[cells[cell].layer] = level + cells[cell].clearance() + 1;
    }
}

}  // namespace

bool isTooLargeForDot(const Layers& layers) {
    return layers.cells.size() > mostCellsForDot;
}

void assignPlainLevels(Layers& layers) {
    const std::vector<int> parts = partsOf(layers);
    const auto isBox = [&](int cell) { return layers.cells[cell].box.has_value(); };
    std::map<int, std::vector<Run>> runs;
    for (int cell = 0; std::cmp_less(cell, layers.cells.size()) && isBox(cell); ++cell)
        runs[parts[cell]].push_back({cell});
    for (const Strand& strand : layers.strands) {
        Run run = strand.cells;
        std::erase_if(run, isBox);
        if (!run.empty()) runs[parts[run.front()]].push_back(std::move(run));
    }

    std::vector<int> skyline(layers.count);
    for (std::vector<Run>& part : std::views::values(runs)) {
        std::ranges::sort(part, {}, [](const Run& run) { return std::pair(run.size(), run.front()); });
        for (const Run& run : part) dropOnto(skyline, run, layers.cells);
        std::ranges::fill(skyline, std::ranges::max(skyline));
    }
}

}  // namespace perdix::layout
