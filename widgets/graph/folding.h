// What is left of the dataflow graph once components and generated machinery are folded away.
#pragma once

#include <QStringList>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/analysis/dataflow.h"
#include "core/optimize/attribution.h"
#include "widgets/graph/intermediaries.h"

namespace perdix::widgets {

/// Which components are folded to one box. It goes by names, so it outlives edits and steps.
struct Folding {
    bool foldsMost = false;
    std::set<std::string> exceptions;
    /// Whether relations of the large components are set in groups.
    bool grouped = false;

    bool folds(const std::string& component) const { return foldsMost != exceptions.contains(component); }
    bool operator==(const Folding&) const = default;
};

struct FoldedVertex : Vertex {
    /// Set for a relay or a coordinator. It has the component that it serves, and no relation.
    std::optional<Intermediary> intermediary;
};

/// Whether it stands for a whole folded component. It then has all of the component's rules.
inline bool isComponent(const FoldedVertex& vertex) {
    return vertex.component && !vertex.relation && !vertex.intermediary;
}

struct FoldedEdge {
    /// Its ends are among the folded vertices, and its rules all those that it stands for.
    Edge edge;
    /// For a message: what it carries, by the user's names, and the ways that this takes.
    QStringList names;
    /// Of the hops through a relay or a coordinator, only one has these, so that no traffic counts twice.
    std::set<optimize::Wire> wires;
    /// The names under which it travels, and those of its relations that travel in batches.
    std::set<std::string> channels;
    std::set<RelationUid> batched;
    /// On the way into a partitioned component: for each of `names`, which partition gets it.
    std::map<QString, QString> routings;
    /// It stands only for machinery that is folded away.
    bool generated = false;

    /// Makes it stand for the other too.
    void absorb(FoldedEdge other);
};

struct FoldedFlow {
    IdVector<VertexId, FoldedVertex> vertices;
    std::vector<FoldedEdge> edges;
};

enum class Machinery : std::uint8_t { Folded, Shown };

/// Folded machinery leaves one edge from the user's relation to the user's relation, for each path through it.
FoldedFlow foldDataflow(const Variant& variant, const Folding& folding, Machinery machinery);

}  // namespace perdix::widgets
