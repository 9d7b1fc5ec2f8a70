// Judges properties on the present facts of the checker's states. Many states look alike to them, and each such look is
// judged once.
#pragma once

#include <absl/container/node_hash_map.h>

#include "core/verify/moves.h"

namespace perdix::verification {

class StateWatch {
public:
    /// Both must outlive it.
    StateWatch(const Moves& moves, const simulate::PropertyCheck& check) : moves_(moves), check_(check) {}

    /// Notes for the coverage which relations have facts in the state, and judges nothing.
    void see(const State& state) { lookOf(state); }
    void see(LocalId local) { factsOf(local); }
    /// The first property that the state breaks, or that cannot be evaluated on it. Throws OutOfBudget.
    const std::optional<simulate::PropertyResult>& violationOf(const State& state);

private:
    using FactsId = Id<struct FactsTag>;
    /// For each node the number of its facts, and then the inputs and outputs that the properties read.
    using Look = std::vector<std::uint32_t>;

    Look lookOf(const State& state);
    FactsId factsOf(LocalId local);
    bool isWatched(ParcelId id);
    std::optional<simulate::PropertyResult> judge(const Look& look) const;

    const Moves& moves_;
    const simulate::PropertyCheck& check_;
    /// Unset for a node that has stopped.
    IdVector<FactsId, std::optional<std::vector<Fact>>> facts_;
    std::map<std::optional<std::vector<Fact>>, FactsId> factsIds_;
    IdVector<LocalId, std::optional<FactsId>> ofLocals_;
    IdVector<ParcelId, std::optional<bool>> watchedParcels_;
    absl::node_hash_map<Look, std::optional<simulate::PropertyResult>> violations_;
};

}  // namespace perdix::verification
