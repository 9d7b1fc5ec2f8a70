#pragma once

#include "core/verify/reduce/reduction.h"

namespace perdix::verification {

/// All the reductions of one search, as one.
class Reductions final : public Reduction {
public:
    /// Adds each that applies, except these.
    void addAll(const ReductionContext& context, const std::set<ReductionKind>& without);

    void simplify(Configuration& configuration) override;
    std::optional<std::vector<OfferSet>> batchesOf(const Configuration& configuration,
                                                   std::span<const ParcelId> offers) override;
    void addOutcomes(LocalId local, std::span<const ParcelId> taken, std::vector<TickOutcome>& outcomes) override;
    bool postponesSilentMoves() override;
    bool covers(const Configuration& larger, const Configuration& smaller) override;
    std::optional<Permutation> normalise(ReducedState& state) override;
    void rename(ReducedStep& step, const Permutation& permutation) override;
    std::vector<AmpleSet> ampleSetsOf(const ReducedState& state) override;
    std::optional<Exit> immediateExitOf(RegionId region) override;
    std::optional<StateId> coverOf(const ReducedState& state) override;
    void noteNew(const ReducedState& state, StateId id) override;
    bool isCovered(StateId id) const override;
    void keepToRealRuns() override;
    void forget() override;

private:
    /// The first answer that is not the default one.
    template <class Hook, class... Arguments>
    auto ask(Hook hook, Arguments&... arguments) const;

    std::vector<std::unique_ptr<Reduction>> all_;
};

}  // namespace perdix::verification
