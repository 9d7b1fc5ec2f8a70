#include <ranges>

#include "core/verify/differences.h"
#include "core/verify/livelock.h"
#include "core/verify/matcher.h"
#include "core/verify/reduce/comparison.h"
#include "core/verify/reduce/reduced_attempt.h"
#include "core/verify/rounds.h"

namespace perdix::verification {
namespace {

/// Long enough for the copies that the checker has dropped to show what they bring.
constexpr int roundsToDrain = 32;

Outcomes outcomesOf(StateSpace& space) {
    expandAll(space);
    const std::vector<bool> finished = findFinished(space);
    std::set<ViewId> views;
    for (StateId state; state.index < space.size(); ++state.index) {
        if (finished[state.index]) views.insert(space.viewOf(state));
    }
    Outcomes outcomes;
    for (const ViewId view : views) outcomes.insert(space.views()[view].outputs());
    return outcomes;
}

/// A run is not finished if it has merely used up its firings.
class Sequels {
public:
    Sequels(StateSpace& bounded, const SearchOptions& options) : bounded_(bounded), options_(options) {}

    /// Whether more firings can bring the client news after this state. Unset if that stays open.
    std::optional<bool> after(StateId state) {
        TickMemo& memo = bounded_.moves().memo();
        if (memo.parcels().timers().empty()) return false;
        if (!unbounded_) {
            unbounded_.emplace(memo, memo.parcels().timersBehind(outputNamesOf(memo.executable()->program())), options_,
                               bounded_.budget());
        }
        if (unbounded_->space().moves().bounds().freeTimers.empty()) return false;
        if (const auto known = answers_.find(state); known != answers_.end()) return known->second;
        const std::size_t news = bounded_.views()[bounded_.viewOf(state)].news();
        return answers_[state] =
                   unbounded_->canReach(bounded_.state(state), [&](const View& view) { return view.news() > news; });
    }

private:
    StateSpace& bounded_;
    SearchOptions options_;
    std::optional<Unbounded> unbounded_;
    std::map<StateId, std::optional<bool>> answers_;
};

class RefinementCheck : public Matcher {
public:
    RefinementCheck(TickMemo& original, TickMemo& other, Comparing what, const SearchOptions& options, Budget& budget)
        : Matcher(original, other, options, budget), what_(what), reduced_(options, budget) {}

    std::optional<Counterexample> searchAll() override {
        std::optional<Counterexample> found;
        const auto compare = [&] {
            ReducedSpace& first = reduced_.spaceOf(original().moves().memo(), Purpose::Histories);
            found = compareReduced(first, reduced_.spaceOf(other().moves().memo(), Purpose::Histories), what_);
        };
        return reduced_.run(compare) ? found : Matcher::searchAll();
    }

private:
    std::optional<RunSetId> judge(RunSetId runs, StateId state) override {
        return hasFailed(other(), state) ? std::nullopt : follow(runs, state);
    }

    Suspect describe(const std::vector<Move>& path) override {
        const ConcreteRun run = concretise(other().moves(), path);
        if (other().moves().failedNode(run.last)) return {failureAlong(other().moves(), path, Side::Other)};
        const std::span<const ClientStep> history = unmatchedStartOf(run.history, matchingRuns());
        const auto isImpossible = [&](StateSpace& space) {
            MatchingRuns unbounded(space);
            return !runsWith(unbounded, history);
        };
        return {newHistoryIn(run, history.size()), holdsWithoutBounds(outputNamesOf(history), isImpossible)};
    }

    std::optional<Suspect> searchFurther() override {
        if (const auto path =
                searchForState(original(), [this](StateId state) { return hasFailed(original(), state); }))
            return Suspect{failureAlong(original().moves(), *path, Side::Original)};
        if (what_ == Comparing::Histories) return std::nullopt;
        // What follows looks beyond the bounds, at a few runs only.
        for (const StateSpace* space : {&original(), &other()}) space->moves().memo().closeCoverage();
        if (std::optional<Suspect> suspect = findNewOutcome()) return suspect;
        // The search without faults has looked for a livelock, and the original's runs would have to share the faults.
        if (other().moves().memo().faults().any()) return std::nullopt;
        for (const std::vector<Move>& path : findPointsOfNoReturn(other())) {
            if (std::optional<Counterexample> found =
                    findLivelock(concretise(other().moves(), path).simulation.trace(), original().moves().memo(),
                                 options(), other().budget()))
                return Suspect{std::move(*found)};
        }
        return std::nullopt;
    }

    std::optional<bool> goesOn(StateId state) { return otherGoesOn_.after(state); }

    /// Without those that the original has only because its timers were stopped.
    Outcomes realOutcomesOfOriginal() {
        const Outcomes all = outcomesOf(original());
        const std::vector<bool> finished = findFinished(original());
        IdVector<ViewId, std::set<Fact>> outputs;
        for (const View& view : original().views()) outputs.push_back(view.outputs());
        Outcomes real = surelyFinal(all, original().moves().memo());
        Sequels sequels(original(), options());
        for (StateId state; state.index < original().size() && real.size() < all.size(); ++state.index) {
            const std::set<Fact>& outcome = outputs[original().viewOf(state)];
            if (finished[state.index] && !real.contains(outcome) && !sequels.after(state).value_or(false))
                real.insert(outcome);
        }
        return real;
    }

    std::optional<Suspect> findNewOutcome() {
        const Outcomes known = realOutcomesOfOriginal();
        IdVector<ViewId, bool> isNew;
        for (const View& view : other().views()) isNew.push_back(!known.contains(view.outputs()));
        if (std::ranges::count(isNew, true) == 0) return std::nullopt;
        const std::vector<bool> finished = findFinished(other());
        StateId last;
        const auto isFlawed = [&](StateId state) {
            last = state;
            return finished[state.index] && isNew[other().viewOf(state)] && !goesOn(state).value_or(false);
        };
        if (std::ranges::none_of(std::views::iota(std::size_t{0}, other().size()),
                                 [&](std::size_t state) { return isFlawed(StateId(state)); }))
            return std::nullopt;
        // A run is finished as soon as nothing new can come, but it shows that better once nothing is left in flight.
        std::optional<std::vector<Move>> path = searchForState(
            other(), [&](StateId state) { return other().successors(state).empty() && isFlawed(state); });
        if (!path) path = searchForState(other(), isFlawed);
        return describeOutcome(path.value(), goesOn(last).has_value(), known);
    }

    Suspect describeOutcome(const std::vector<Move>& path, bool isFinished, const Outcomes& known) {
        const ConcreteRun run = concretise(other().moves(), path);
        const std::set<Fact> outputs = finalOutputsOf(run);
        if (isFinished && other().moves().hasDroppedCopies()) {
            Rounds rest(run.simulation.trace(), {}, other().budget());
            rest.play(roundsToDrain);
            isFinished = rest.simulation().outputs() == run.simulation.outputs();
        }
        const auto isImpossible = [&](StateSpace& space) { return !outcomesOf(space).contains(outputs); };
        return {newOutcomeIn(run, known),
                isFinished &&
                    holdsWithoutBounds(outputNamesOf(original().moves().memo().executable()->program()), isImpossible)};
    }

    Comparing what_;
    ReducedAttempt reduced_;
    Sequels otherGoesOn_{other(), options()};
};

}  // namespace

std::unique_ptr<Check> checkRefinement(TickMemo& original, TickMemo& other, Comparing what,
                                       const SearchOptions& options, Budget& budget) {
    return std::make_unique<RefinementCheck>(original, other, what, options, budget);
}

}  // namespace perdix::verification
