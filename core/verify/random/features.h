// Coarse views of a state, by which the random search tells whether it has come somewhere new.
//
// Each looks at one or two relations on all nodes, and at how far the run has got. None tells one instance from
// another. Most see only the order of the numbers in a column, so that terms 1 and 2 look like terms 3 and 7.
#pragma once

#include <absl/container/flat_hash_map.h>

#include "core/verify/moves.h"

namespace perdix::verification {

struct Feature {
    /// Which view it is.
    std::size_t family = 0;
    std::uint64_t value = 0;
};

class Features {
public:
    /// The moves must outlive it.
    explicit Features(const Moves& moves) : moves_(moves) {}

    /// Valid until the next call.
    const std::vector<Feature>& of(const State& state);

private:
    using Rows = std::vector<std::vector<Value>>;
    /// For each relation of which the node carries facts, by its position in `relations_`: a hash of them.
    using Digest = std::vector<std::pair<std::size_t, std::uint64_t>>;

    const Digest& digestOf(LocalId local);
    std::uint64_t rankedIn(const State& state, std::size_t relation, std::uint64_t exact);
    std::uint64_t progressOf(const State& state);
    std::uint64_t rankedIn(HeldId held);

    const Moves& moves_;
    /// Those of which some node was seen to carry a fact.
    std::vector<RelationId> relations_;
    IdVector<LocalId, std::optional<Digest>> digests_;
    absl::flat_hash_map<std::pair<std::size_t, std::uint64_t>, std::uint64_t> ranked_;
    IdVector<HeldId, std::optional<std::uint64_t>> helds_;
    std::vector<Feature> features_;
};

}  // namespace perdix::verification
