#include "core/verify/livelock.h"

#include <fmt/format.h>

#include "core/verify/concrete_run.h"
#include "core/verify/lasso.h"
#include "core/verify/unbounded.h"

namespace perdix::verification {
namespace {

/// Timers fire at first, in case one of them ends the exchange.
constexpr Pace calming{.calmAfter = 4};
/// Most runs are quiet by then, and need not be searched for a loop.
constexpr int roundsToCalm = 24;

bool calmsSoon(const Trace& start, Budget& budget) {
    Rounds rounds(start, calming, budget);
    rounds.play(roundsToCalm);
    return rounds.isQuiet();
}

/// An exchange without end stays among the states in which a message is in flight that can lead to more of its kind.
bool hasEndlessExchange(StateSpace& space) {
    expandAll(space);
    const Moves& moves = space.moves();
    const auto isTimer = [&](ParcelId parcel) { return moves.memo().parcels()[parcel].kind == ParcelKind::Timer; };
    language::Adjacency graph(space.size());
    for (std::size_t index = 0; index < graph.size(); ++index) {
        const State from = space.state(StateId(index));
        if (!moves.isBusy(from, [](const PortTraits& traits) { return !traits.acyclic; })) continue;
        const bool leaves = moves.forEach(from, [&](const Move& move) {
            space.budget().check();
            if (std::ranges::any_of(move.taken, isTimer)) return true;
            State to = from;
            moves.apply(move, to, MemoAccess::Extend);
            graph[index].push_back(space.add(to).index);
            return to != from;
        });
        if (!leaves) return true;
    }
    return std::ranges::any_of(language::stronglyConnected(graph),
                               [](const std::vector<std::size_t>& part) { return part.size() > 1; });
}

bool alwaysGoesQuiet(TickMemo& memo, const SearchOptions& options, Budget& budget) {
    Rounds rounds(freshRunOf(memo.executable(), memo.options()), calming, budget);
    if (findLasso(rounds) || !rounds.isQuiet()) return false;
    const Parcels& parcels = memo.parcels();
    const bool hasTimers = !parcels.timers().empty();
    const Moves bounded(memo, options.bounds, false);
    if (StateSpace space(bounded, budget); hasEndlessExchange(space)) return false;
    // Timers may count without end, so the rules must settle the question where they can.
    if (hasTimers ? !parcels.influence().hasCycle() : !bounded.hasDroppedCopies()) return true;
    Unbounded unbounded(memo, parcels.timers(), {options.bounds, false}, budget);
    return !hasEndlessExchange(unbounded.space());
}

std::string explainLivelock(const Lasso& lasso) {
    const Trace& trace = *lasso.trace;
    std::vector<std::string> passed;
    for (const Event& event : std::span(trace.events).last(lasso.loopEvents)) {
        const auto* tick = std::get_if<TickEvent>(&event);
        if (!tick) continue;
        for (const MessageId id : tick->messages) {
            std::string name = trace.labelOf(id).relation;
            if (std::ranges::count(passed, name) == 0) passed.push_back(std::move(name));
        }
    }
    return fmt::format("{} without end, while every run of the original goes quiet; {}",
                       passed.empty() ? "a node ticks" : "its nodes pass on " + quotedList(passed),
                       describeLoop(lasso));
}

}  // namespace

std::vector<std::vector<Move>> findPointsOfNoReturn(StateSpace& space) {
    std::vector<std::vector<Move>> paths;
    std::vector<bool> returnedBefore(space.size(), true);
    // The search has a message that stayed true for ever. That is harmless, unless taking it may lead to more of it.
    for (const bool doubtsRepeats : {false, true}) {
        const auto counts = [&](const PortTraits& traits) {
            return !traits.endless || (doubtsRepeats && !traits.acyclic);
        };
        std::vector<bool> quiet(space.size());
        for (StateId state; state.index < space.size(); ++state.index)
            quiet[state.index] = !space.moves().isBusy(space.state(state), counts);
        const std::vector<bool> returns = leadingTo(space, std::move(quiet));
        if (returns == std::exchange(returnedBefore, returns)) continue;
        paths.push_back(searchForState(space, [&](StateId state) { return !returns[state.index]; }).value());
    }
    return paths;
}

std::optional<Counterexample> findLivelock(const Trace& start, TickMemo& original, const SearchOptions& options,
                                           Budget& budget) {
    if (calmsSoon(start, budget)) return std::nullopt;
    const bool hasTimers = std::ranges::any_of(start.executable->program().syntax.components.ids(),
                                               [&](ComponentId id) { return !start.executable->timers(id).empty(); });
    // The run without repeats is the shorter, but an exchange may need a second copy to get going.
    for (const Pace& pace : hasTimers ? std::vector{calming} : std::vector{Pace{.calmAfter = 0}, calming}) {
        Rounds rounds(start, pace, budget);
        if (const std::optional<Lasso> lasso = findLasso(rounds)) {
            if (!alwaysGoesQuiet(original, options, budget)) break;
            return counterexampleOf(Flaw::Livelock, lasso->trace, explainLivelock(*lasso));
        }
        if (!rounds.isQuiet() && rounds.isOutOfTicks()) {
            throw Inconclusive(fmt::format("met a run that does not go quiet within {}{}",
                                           counted(rounds.simulation().ticks(), "tick"), limitHint(Limit::Ticks)));
        }
    }
    return std::nullopt;
}

}  // namespace perdix::verification
