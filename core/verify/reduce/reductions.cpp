#include "core/verify/reduce/reductions.h"

namespace perdix::verification {

void Reductions::addAll(const ReductionContext& context, const std::set<ReductionKind>& without) {
    static constexpr std::array makers{
        std::pair(ReductionKind::Symmetry, &makeSymmetry),
        std::pair(ReductionKind::OneByOne, &makeOneByOne),
        std::pair(ReductionKind::NoEffect, &makeNoEffect),
        std::pair(ReductionKind::AlikeMessages, &makeAlikeMessages),
        std::pair(ReductionKind::Subsumption, &makeSubsumption),
        std::pair(ReductionKind::PartialOrder, &makePartialOrder),
        std::pair(ReductionKind::Postponing, &makePostponing),
    };
    for (const auto& [kind, make] : makers) {
        if (without.contains(kind)) continue;
        if (std::unique_ptr<Reduction> reduction = make(context)) all_.push_back(std::move(reduction));
    }
}

template <class Hook, class... Arguments>
auto Reductions::ask(Hook hook, Arguments&... arguments) const {
    using Answer = std::invoke_result_t<Hook, Reduction&, Arguments&...>;
    for (const auto& reduction : all_) {
        if (auto answer = std::invoke(hook, *reduction, arguments...)) return answer;
    }
    return Answer();
}

void Reductions::simplify(Configuration& configuration) {
    for (const auto& reduction : all_) reduction->simplify(configuration);
}

std::optional<std::vector<OfferSet>> Reductions::batchesOf(const Configuration& configuration,
                                                           std::span<const ParcelId> offers) {
    return ask(&Reduction::batchesOf, configuration, offers);
}

void Reductions::addOutcomes(LocalId local, std::span<const ParcelId> taken, std::vector<TickOutcome>& outcomes) {
    for (const auto& reduction : all_) reduction->addOutcomes(local, taken, outcomes);
}

bool Reductions::postponesSilentMoves() {
    return ask(&Reduction::postponesSilentMoves);
}

bool Reductions::covers(const Configuration& larger, const Configuration& smaller) {
    return ask(&Reduction::covers, larger, smaller);
}

std::optional<Permutation> Reductions::normalise(ReducedState& state) {
    return ask(&Reduction::normalise, state);
}

void Reductions::rename(ReducedStep& step, const Permutation& permutation) {
    for (const auto& reduction : all_) reduction->rename(step, permutation);
}

std::vector<AmpleSet> Reductions::ampleSetsOf(const ReducedState& state) {
    std::vector<AmpleSet> sets;
    for (const auto& reduction : all_) std::ranges::copy(reduction->ampleSetsOf(state), std::back_inserter(sets));
    return sets;
}

std::optional<Exit> Reductions::immediateExitOf(RegionId region) {
    return ask(&Reduction::immediateExitOf, region);
}

std::optional<StateId> Reductions::coverOf(const ReducedState& state) {
    return ask(&Reduction::coverOf, state);
}

void Reductions::noteNew(const ReducedState& state, StateId id) {
    for (const auto& reduction : all_) reduction->noteNew(state, id);
}

bool Reductions::isCovered(StateId id) const {
    return ask(&Reduction::isCovered, id);
}

void Reductions::keepToRealRuns() {
    for (const auto& reduction : all_) reduction->keepToRealRuns();
}

void Reductions::forget() {
    for (const auto& reduction : all_) reduction->forget();
}

}  // namespace perdix::verification
