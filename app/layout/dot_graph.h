#pragma once

#include <cstdint>

#include "app/layout/interior.h"

struct Agedge_s;
struct Agnode_s;
struct Agraph_s;

namespace perdix::layout {

/// A graph without labels or clusters for Graphviz's `dot`. Results are in pixels, with y downwards.
class DotGraph {
public:
    using Node = Agnode_s*;
    using Edge = Agedge_s*;
    enum class End : std::uint8_t { First, Last };

    explicit DotGraph(Flow flow);
    ~DotGraph();
    DotGraph(const DotGraph&) = delete;
    DotGraph& operator=(const DotGraph&) = delete;

    Node addBox(QSizeF size);
    /// A point before or after all boxes.
    Node addTerminal(End end);
    /// Heavier edges are kept shorter and straighter.
    Edge addEdge(Node from, Node to, int weight);

    /// Throws `std::runtime_error` if Graphviz fails.
    void layOut();

    QSizeF size() const;
    QPointF centreOf(Node node) const;
    widgets::Curve curveOf(Edge edge) const;

private:
    Agraph_s* graph_;
    bool laidOut_ = false;
};

}  // namespace perdix::layout
