#include "app/layout/layers.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <ranges>
#include <set>
#include <tuple>

namespace perdix::layout {
namespace {

/// Between a box's corner and the nearest link.
constexpr double cornerRoom = 4;

struct Arc {
    int from = 0;
    int to = 0;
    bool late = false;
};

/// A topological order, as far as there is one. A cycle is broken at links that take effect late, if it has any.
std::vector<int> flowOrder(int boxes, const std::vector<Arc>& arcs) {
    struct Pending {
        int prompt = 0;
        int late = 0;
        bool reached = false;
    };
    std::vector<Pending> pending(boxes);
    std::vector<std::vector<Arc>> leaving(boxes);
    for (const Arc& arc : arcs) {
        ++(arc.late ? pending[arc.to].late : pending[arc.to].prompt);
        leaving[arc.from].push_back(arc);
    }
    const auto keyOf = [&](int box) {
        const auto [prompt, late, reached] = pending[box];
        return std::tuple(prompt + late > 0, prompt, !reached, late, box);
    };
    std::set<decltype(keyOf(0))> waiting;
    for (int box = 0; box < boxes; ++box) waiting.insert(keyOf(box));

    std::vector<int> order;
    while (!waiting.empty()) {
        order.push_back(std::get<4>(waiting.extract(waiting.begin()).value()));
        for (const Arc& arc : leaving[order.back()]) {
            if (waiting.erase(keyOf(arc.to)) == 0) continue;
            --(arc.late ? pending[arc.to].late : pending[arc.to].prompt);
            pending[arc.to].reached = true;
            waiting.insert(keyOf(arc.to));
        }
    }
    return order;
}

/// Each box stands after all that lead to it, cycles aside. It then moves on, if that shortens its links.
void assignLayers(std::vector<Cell>& boxes, const std::vector<Arc>& arcs) {
    const std::vector<int> order = flowOrder(static_cast<int>(boxes.size()), arcs);
    std::vector<int> position(boxes.size());
    for (int index = 0; const int box : order) position[box] = index++;
    std::vector<std::vector<int>> later(boxes.size());
    std::vector<std::size_t> earlier(boxes.size());
    for (const Arc& arc : arcs) {
        const bool forward = position[arc.from] < position[arc.to];
        later[forward ? arc.from : arc.to].push_back(forward ? arc.to : arc.from);
        ++earlier[forward ? arc.to : arc.from];
    }
    for (const int box : order) {
        for (const int next : later[box]) boxes[next].layer = std::max(boxes[next].layer, boxes[box].layer + 1);
    }
    for (const int box : std::views::reverse(order)) {
        if (later[box].size() <= earlier[box]) continue;
        int nearest = std::numeric_limits<int>::max();
        for (const int next : later[box]) nearest = std::min(nearest, boxes[next].layer);
        boxes[box].layer = nearest - 1;
    }
}

int addCell(Layers& layers, int layer, QSizeF size = {0, 0}) {
    layers.cells.push_back({layer, size});
    return static_cast<int>(layers.cells.size()) - 1;
}

void addStrand(Layers& layers, int link, Strand::Kind kind, int left, int right) {
    Strand strand{link, kind, {left}};
    for (int layer = layers.cells[left].layer + 1; layer < layers.cells[right].layer; ++layer)
        strand.cells.push_back(addCell(layers, layer));
    strand.cells.push_back(right);
    layers.strands.push_back(std::move(strand));
}

/// Every link needs a level of its own where it meets a box, and a loop needs two.
void growBoxes(Layers& layers) {
    std::vector<std::size_t> onLeft(layers.cells.size());
    std::vector<std::size_t> onRight(layers.cells.size());
    for (const Strand& strand : layers.strands) {
        ++onRight[strand.cells.front()];
        ++onLeft[strand.cells.back()];
    }
    for (std::size_t index = 0; index < layers.cells.size() && layers.cells[index].box; ++index) {
        Cell& cell = layers.cells[index];
        const std::size_t reach = std::max(onLeft[index], onRight[index] + 2 * cell.loops.size()) / 2;
        cell.size = cell.size.expandedTo({0, 2 * (levelPitch * static_cast<double>(reach) + cornerRoom)});
    }
}

}  // namespace

int Cell::clearance() const {
    return size.isEmpty() ? 0 : static_cast<int>(std::ceil((size.height() + (box ? 1 : -4)) / 2 / levelPitch));
}

int Cell::reach() const {
    return box ? static_cast<int>((size.height() / 2 - cornerRoom) / levelPitch) : 0;
}

Layers layersOf(const widgets::LayoutRequest& request, int frame, Flow flow) {
    const auto turned = [flow](QSizeF size) { return flow == Flow::Downwards ? size.transposed() : size; };
    Layers layers;
    std::map<int, int> cellOf;
    for (int box = 0; box < request.boxes.size(); ++box) {
        if (request.boxes[box].frame != frame) continue;
        cellOf[box] = addCell(layers, 1, turned(request.boxes[box].size));
        layers.cells.back().box = box;
    }
    if (cellOf.empty()) return layers;

    std::vector<Arc> arcs;
    for (const widgets::LayoutLink& link : request.links) {
        if (!link.external && link.from != link.to && cellOf.contains(link.from))
            arcs.push_back({cellOf[link.from], cellOf[link.to], link.late});
    }
    assignLayers(layers.cells, arcs);
    layers.count = std::ranges::max(layers.cells, {}, &Cell::layer).layer + 2;

    using enum Strand::Kind;
    for (int index = 0; index < request.links.size(); ++index) {
        const widgets::LayoutLink& link = request.links[index];
        if (link.external && cellOf.contains(link.to))
            addStrand(layers, index, Entry, addCell(layers, 0, turned(link.label)), cellOf[link.to]);
        if (!cellOf.contains(link.from)) continue;
        const int from = cellOf[link.from];
        if (link.external) {
            addStrand(layers, index, Exit, from, addCell(layers, layers.count - 1));
        } else if (const int to = cellOf[link.to]; from == to) {
            layers.cells[from].loops.push_back(index);
        } else if (layers.cells[from].layer < layers.cells[to].layer) {
            addStrand(layers, index, Forward, from, to);
        } else {
            addStrand(layers, index, Backward, to, from);
        }
    }
    for (Strand& strand : layers.strands) strand.hasSign = request.links[strand.link].hasSign;
    growBoxes(layers);
    return layers;
}

}  // namespace perdix::layout
