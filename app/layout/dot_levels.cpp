#include "app/layout/dot_levels.h"

#include <gvc.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <stdexcept>
#include <string>

namespace perdix::layout {
namespace {

constexpr double pixelsPerInch = 72;
/// The least that `dot` leaves between two nodes.
constexpr double nodeGap = 2;
/// Above this, the last few crossings take `dot` seconds to remove.
constexpr std::size_t cellsWorthPolishing = 600;

GVC_t* context() {
    static GVC_t* const shared = gvContext();
    return shared;
}

/// Graphviz takes no `const char*`, hence the copies.
void set(void* object, std::string name, std::string value) {
    std::string fallback;
    agsafeset(object, name.data(), value.data(), fallback.data());
}

std::string inches(double pixels) {
    return QByteArray::number(pixels / pixelsPerInch, 'f', 6).toStdString();
}

/// `dot` draws downwards, so a level is its x.
Agnode_t* addNode(Agraph_t* graph, int clearance) {
    std::string name = std::to_string(agnnodes(graph));
    Agnode_t* node = agnode(graph, name.data(), 1);
    set(node, "label", "");
    set(node, "shape", "box");
    set(node, "fixedsize", "true");
    set(node, "width", inches((2 * clearance + 1) * levelPitch - nodeGap));
    return node;
}

/// The weights are those that `dot` gives its own long edges, to keep them straight.
void addEdges(Agraph_t* graph, const Layers& layers, const std::vector<Agnode_t*>& nodes) {
    for (const Strand& strand : layers.strands) {
        for (std::size_t index = 1; index < strand.cells.size(); ++index) {
            const int left = strand.cells[index - 1];
            const int right = strand.cells[index];
            const int boxes = (layers.cells[left].box ? 1 : 0) + (layers.cells[right].box ? 1 : 0);
            set(agedge(graph, nodes[left], nodes[right], nullptr, 1), "weight", boxes == 0 ? "4" : "1");
        }
    }
    // `dot` starts each connected part in its first rank, so each must reach back to the first layer.
    for (std::size_t index = 0; const Cell& cell : layers.cells) {
        Agnode_t* node = nodes[index++];
        if (cell.layer == 1 && agfstin(graph, node) == nullptr) agedge(graph, addNode(graph, 0), node, nullptr, 1);
    }
}

/// Keeps `dot`'s order, and mends what rounding to levels has pushed together.
void takeLevels(Layers& layers, const std::vector<Agnode_t*>& nodes) {
    const auto placeOf = [&](std::size_t cell) { return ND_coord(nodes[cell]).x; };
    std::vector<std::size_t> order(nodes.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t cell) { return std::pair(placeOf(cell), cell); });
    std::vector<const Cell*> above(layers.count);
    for (const std::size_t index : order) {
        Cell& cell = layers.cells[index];
        cell.level = static_cast<int>(std::lround((placeOf(index) - placeOf(order.front())) / levelPitch));
        if (const Cell* other = std::exchange(above[cell.layer], &cell))
            cell.level = std::max(cell.level, other->level + other->clearance() + cell.clearance() + 1);
    }
}

}  // namespace

void assignLevelsByDot(Layers& layers) {
    context();
    const auto close = [](Agraph_t* graph) {
        gvFreeLayout(context(), graph);
        agclose(graph);
    };
    std::string name = "frame";
    const std::unique_ptr<Agraph_t, decltype(close)> graph(agopen(name.data(), Agdirected, nullptr));
    set(graph.get(), "nodesep", inches(nodeGap));
    set(graph.get(), "splines", "none");
    if (layers.cells.size() > cellsWorthPolishing) {
        set(graph.get(), "mclimit", "0.2");
        set(graph.get(), "nslimit", "2");
    }
    std::vector<Agnode_t*> nodes;
    nodes.reserve(layers.cells.size());
    for (const Cell& cell : layers.cells) nodes.push_back(addNode(graph.get(), cell.clearance()));
    addEdges(graph.get(), layers, nodes);

    agreseterrors();
    // `gvLayout` returns 0 after some errors.
    if (gvLayout(context(), graph.get(), "dot") != 0 || agerrors() >= AGERR)
        throw std::runtime_error("Graphviz reported an error.");
    takeLevels(layers, nodes);
}

}  // namespace perdix::layout
