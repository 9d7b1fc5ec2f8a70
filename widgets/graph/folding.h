// What is left of the dataflow graph once components and generated machinery are folded away.
#pragma once

#include <QStringList>
#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "core/analysis/dataflow.h"
#include "core/optimize/attribution.h"

namespace perdix::widgets {

/// Which components are folded to one box. It goes by names, so it outlives edits and steps.
struct Folding {
    bool foldsMost = false;
    std::set<std::string> exceptions;

    bool folds(const std::string& component) const { return foldsMost != exceptions.contains(component); }
    void toggle(const std::string& component);
};

/// Whether it stands for a whole folded component. It then has all of the component's rules.
inline bool isComponent(const Vertex& vertex) {
    return vertex.component && !vertex.relation;
}

struct FoldedEdge {
    /// Its ends are among the folded vertices, and its rules all those that it stands for.
    Edge edge;
    /// For a message: what it carries, by the user's names, and the ways that this takes.
    QStringList names;
    std::set<optimize::Wire> wires;
    /// It stands only for machinery that is folded away.
    bool generated = false;
};

struct FoldedFlow {
    IdVector<VertexId, Vertex> vertices;
    std::vector<FoldedEdge> edges;
};

enum class Machinery : std::uint8_t { Folded, Shown };

/// Folded machinery leaves one edge from the user's relation to the user's relation, for each path through it.
FoldedFlow foldDataflow(const Variant& variant, const Folding& folding, Machinery machinery);

}  // namespace perdix::widgets
