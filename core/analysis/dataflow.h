// The dataflow graph: relations are vertices, and rules give the edges.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/language/checked_program.h"

namespace perdix {

class Analyses;

using VertexId = Id<struct VertexTag>;

enum class VertexRole : std::uint8_t {
    /// Derived on the node, and never received there.
    Local,
    /// Arrives from clients or other nodes. It may be derived on the node too.
    Received,
    Timer,
    /// The head of the component's message rules for one relation: where those facts leave the node.
    Outgoing,
    /// The one vertex that stands for all clients.
    Clients,
};

struct Vertex {
    VertexRole role = VertexRole::Local;
    /// Both are unset for `Clients` alone.
    std::optional<ComponentId> component;
    std::optional<RelationId> relation;
    /// A rule carries its facts from tick to tick. That rule has no edge from the vertex to itself.
    bool persisted = false;
    bool logged = false;
    /// Only generated rules derive it: a relay or a forwarder.
    bool generated = false;
    /// The rules that have this vertex as their head.
    std::vector<RuleRef> rules;
};

/// `Message` edges cross the network: from an `Outgoing` vertex or the clients, to a `Received` vertex or the clients.
enum class EdgeKind : std::uint8_t { SameTick, NextTick, Message };

struct Edge {
    VertexId from;
    VertexId to;
    EdgeKind kind = EdgeKind::SameTick;
    bool negated = false;
    /// The head aggregates or seals.
    bool aggregated = false;
    /// The rules that give this edge; none for a client's input.
    std::vector<RuleRef> rules;
};

/// Static and built-in relations are left out: they are the same everywhere, and nothing flows from them.
struct Dataflow {
    IdVector<VertexId, Vertex> vertices;
    std::vector<Edge> edges;
};

Dataflow buildDataflow(const Analyses& analyses);

}  // namespace perdix
