#include "app/layout/dot_graph.h"

#include <gvc.h>

#include <span>
#include <stdexcept>
#include <string>

namespace perdix::layout {
namespace {

constexpr double pixelsPerInch = 72;
constexpr double rankGap = 26;
constexpr double nodeGap = 12;
/// Above this, the last few crossings take `dot` seconds to remove.
constexpr int nodesWorthPolishing = 150;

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
    return QByteArray::number(pixels / pixelsPerInch, 'f', 4).toStdString();
}

QPointF fromDot(const pointf& point, Agraph_t* graph) {
    return {point.x - GD_bb(graph).LL.x, GD_bb(graph).UR.y - point.y};
}

}  // namespace

DotGraph::DotGraph(Flow flow) {
    context();
    std::string name = "frame";
    graph_ = agopen(name.data(), Agdirected, nullptr);
    set(graph_, "rankdir", flow == Flow::Rightwards ? "LR" : "TB");
    set(graph_, "ranksep", inches(rankGap));
    set(graph_, "nodesep", inches(nodeGap));
}

DotGraph::~DotGraph() {
    if (laidOut_) gvFreeLayout(context(), graph_);
    agclose(graph_);
}

DotGraph::Node DotGraph::addBox(QSizeF size) {
    std::string name = std::to_string(agnnodes(graph_));
    Node node = agnode(graph_, name.data(), 1);
    set(node, "label", "");
    set(node, "shape", "box");
    set(node, "fixedsize", "true");
    set(node, "width", inches(size.width()));
    set(node, "height", inches(size.height()));
    return node;
}

DotGraph::Node DotGraph::addTerminal(End end) {
    std::string rank = end == End::First ? "source" : "sink";
    Agraph_t* terminals = agsubg(graph_, rank.data(), 1);
    set(terminals, "rank", rank);
    Node node = addBox({2, 2});
    agsubnode(terminals, node, 1);
    return node;
}

DotGraph::Edge DotGraph::addEdge(Node from, Node to, int weight) {
    Edge edge = agedge(graph_, from, to, nullptr, 1);
    set(edge, "dir", "none");
    set(edge, "weight", std::to_string(weight));
    return edge;
}

void DotGraph::layOut() {
    if (agnnodes(graph_) > nodesWorthPolishing) {
        set(graph_, "mclimit", "0.2");
        set(graph_, "nslimit", "2");
    }
    agreseterrors();
    laidOut_ = gvLayout(context(), graph_, "dot") == 0;
    // `gvLayout` returns 0 after some errors.
    if (!laidOut_ || agerrors() >= AGERR) throw std::runtime_error("Graphviz reported an error.");
}

QSizeF DotGraph::size() const {
    const boxf bounds = GD_bb(graph_);
    return {bounds.UR.x - bounds.LL.x, bounds.UR.y - bounds.LL.y};
}

QPointF DotGraph::centreOf(Node node) const {
    return fromDot(ND_coord(node), graph_);
}

widgets::Curve DotGraph::curveOf(Edge edge) const {
    const splines* route = ED_spl(edge);
    if (route == nullptr || route->size != 1) throw std::runtime_error("Graphviz lost an edge.");
    widgets::Curve curve;
    for (const pointf& point : std::span(route->list->list, route->list->size)) curve << fromDot(point, graph_);
    return curve;
}

}  // namespace perdix::layout
