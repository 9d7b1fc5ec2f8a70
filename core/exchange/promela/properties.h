#pragma once

#include "core/exchange/promela/rule_grounder.h"

namespace perdix::exchange::promela {

/// One way for a fact to come to the notice of the properties.
struct Sighting {
    Fact fact;
    /// For an input, the node that it is sent to. For an output, the client.
    NodeId at;
    /// For a fact of a node, and for an output: the node whose ticks set `flag`.
    GroundNode* node = nullptr;
    FlagId flag{};
    /// For an input: the move that sends it.
    Way* way = nullptr;
};

/// Whether a model checks properties of this kind.
bool isExpressible(const SafetyProperty& property);

/// Adds each `.never` and `.never now` to the model, and the records of the facts that they read.
void groundProperties(RuleGrounder& grounder, const std::vector<Sighting>& sightings);

}  // namespace perdix::exchange::promela
