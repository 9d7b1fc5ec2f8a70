#include "core/verify/reduce/comparison.h"

#include "core/verify/differences.h"
#include "core/verify/reduce/rests.h"
#include "core/verify/unbounded.h"

namespace perdix::verification {
namespace {

/// Only the plain search can ask what more firings would do.
void requireNoTimerBehindOutputs(const ReducedSpace& space) {
    const Question& question = space.question();
    if (!question.parcels.timersBehind(outputNamesOf(question.program())).empty()) throw Irreducible();
}

std::optional<Counterexample> findNewHistory(ReducedSpace& original, ReducedSpace& other) {
    MatchingRuns matching(original);
    absl::flat_hash_map<std::pair<RunSetId, ViewId>, std::optional<RunSetId>> followed;
    const std::optional<std::vector<Move>> path =
        searchBreadthFirst(other, [&](RunSetId runs, StateId state) -> std::optional<RunSetId> {
            if (other.hasFailed(state)) return std::nullopt;
            const ViewId view = other.viewOf(state);
            return remembered(followed, std::pair(runs, view),
                              [&] { return matching.after(runs, other.views()[view]); });
        });
    if (!path) return std::nullopt;
    const ConcreteRun run = concretise(other.moves(), *path);
    if (other.moves().failedNode(run.last)) return failureAlong(other.moves(), *path, Side::Other);
    requireNoTimerBehindOutputs(original);
    return newHistoryIn(run, unmatchedStartOf(run.history, matching).size());
}

bool isAnyState(const State& /*state*/) {
    return true;
}

/// For each set of outputs with which a run can come to rest, the first state in which one does.
std::map<std::set<Fact>, StateId> endsOf(ReducedSpace& space) {
    if (hasCycle(space)) throw Irreducible();
    Rests rests(space);
    std::set<ViewId> views;
    std::map<std::set<Fact>, StateId> ends;
    for (StateId state; state.index < space.size(); ++state.index) {
        space.budget().check();
        if (views.contains(space.viewOf(state)) || !rests.anyIn(state, isAnyState)) continue;
        views.insert(space.viewOf(state));
        ends.try_emplace(space.views()[space.viewOf(state)].outputs(), state);
    }
    return ends;
}

std::optional<Counterexample> findNewOutcome(ReducedSpace& original, ReducedSpace& other) {
    Outcomes known;
    for (const auto& [outputs, state] : endsOf(original)) known.insert(outputs);
    known = surelyFinal(std::move(known), original.moves().memo());
    for (const auto& [outputs, state] : endsOf(other)) {
        if (known.contains(outputs)) continue;
        if (!original.question().parcels.timers().empty()) throw Irreducible();
        requireNoTimerBehindOutputs(other);
        return newOutcomeIn(concretise(other.moves(), Rests(other).movesTo(state, isAnyState)), known);
    }
    return std::nullopt;
}

}  // namespace

std::optional<Counterexample> compareReduced(ReducedSpace& original, ReducedSpace& other, Comparing what) {
    if (std::optional<Counterexample> found = findNewHistory(original, other)) return found;
    for (const auto& [space, side] : {std::pair(&other, Side::Other), std::pair(&original, Side::Original)}) {
        const std::optional<StateId> failed = space->findState(std::bind_front(&ReducedSpace::hasFailed, space));
        if (failed) return failureAlong(space->moves(), space->movesTo(*failed), side);
    }
    if (what == Comparing::Histories) return std::nullopt;
    // Later checks look beyond the bounds, at a few runs only.
    for (const ReducedSpace* space : {&original, &other}) space->moves().memo().closeCoverage();
    return findNewOutcome(original, other);
}

}  // namespace perdix::verification
