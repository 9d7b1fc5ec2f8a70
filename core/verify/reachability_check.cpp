// Checks one `.sometimes`, in three phases:
//   1. Play a few runs in the simulator. They go deep, and one of them usually matches.
//   2. Search all runs within the bounds.
//   3. If a timer may matter, search without its bound, since only then is it true that no run matches.
#include <fmt/format.h>

#include "core/language/spelling.h"
#include "core/simulate/proof/proof.h"
#include "core/simulate/random_schedule.h"
#include "core/verify/broken_property.h"
#include "core/verify/checks.h"
#include "core/verify/concrete_run.h"
#include "core/verify/reduce/reduced_attempt.h"
#include "core/verify/unbounded.h"

namespace perdix::verification {
namespace {

constexpr std::uint64_t simulatedRuns = 24;
constexpr std::uint64_t ticksOfRun = 3000;
/// For the search without bounds, which may have no end.
constexpr std::size_t statesBeyondBounds = 20'000;

class ReachabilityCheck : public Check {
public:
    ReachabilityCheck(TickMemo& memo, const SafetyProperty& property, Side side, const SearchOptions& options,
                      Budget& budget)
        : property_(property),
          side_(side),
          options_(options),
          check_(memo.executable(), {&property}),
          moves_(options.movesOf(memo)),
          space_(moves_, budget),
          reduced_(options, budget) {}

    std::optional<Counterexample> searchAll() override {
        for (; seed_ < simulatedRuns; ++seed_) {
            const Trace run = play(seed_);
            const simulate::RunVerdict verdict = simulate::judgeRun(check_, run).front();
            if (verdict.verdict == simulate::PropertyVerdict::Held) return std::nullopt;
        }
        const StateGraph* searched = &space_;
        std::optional<std::vector<Move>> path;
        const auto searchReduced = [&] {
            ReducedSpace& space = reduced_.spaceOf(moves_.memo(), Purpose::HeldFacts, {&property_});
            const PropertyWatch& watch = *moves_.memo().watch();
            const auto matches = [&](StateId id) {
                return watch.violationOf(space.state(id).shared.held()).has_value();
            };
            if (const std::optional<StateId> match = space.findState(matches)) path = space.movesTo(*match);
            searched = &space;
        };
        if (!reduced_.run(searchReduced)) path = searchForMatch(space_);
        if (path) return failureAtEndOf(searched->moves(), *path);
        requireNoMatchBeyond(*searched);
        return unreached();
    }

private:
    /// The keys stay those of the search, and only the schedule differs.
    Trace play(std::uint64_t seed) {
        const TickMemo& memo = moves_.memo();
        space_.budget().check();
        simulate::Simulation simulation(Trace{memo.executable(), {memo.options().seed + seed, memo.options().pacing}},
                                        0);
        simulate::playScenario(simulation,
                               {.maxTicks = ticksOfRun, .faults = seed % 2 == 0 ? FaultBounds() : memo.faults()});
        return simulation.trace();
    }

    static std::optional<std::vector<Move>> searchForMatch(StateSpace& space) {
        const PropertyWatch& watch = *space.moves().memo().watch();
        return searchForState(space, [&](StateId id) { return watch.violationOf(space.state(id).held()).has_value(); });
    }

    /// The search also stops where the property cannot be evaluated.
    std::optional<Counterexample> failureAtEndOf(const Moves& moves, const std::vector<Move>& path) const {
        const ConcreteRun run = concretise(moves, path);
        const simulate::PropertyResult& result = *moves_.memo().watch()->violationOf(run.last.held());
        if (result.verdict != simulate::PropertyVerdict::Failed) return std::nullopt;
        Counterexample found = counterexampleOf(Flaw::Failure, side_, run, {});
        describeViolation(result, found);
        return found;
    }

    void requireNoMatchBeyond(const StateGraph& bounded) {
        TickMemo& memo = moves_.memo();
        // An output that a timer causes may let the client send what the property needs.
        const auto waits = [](const simulate::ScenarioInput& input) { return input.line->output.has_value(); };
        const std::vector<ParcelId> timers = std::ranges::any_of(memo.parcels().inputs(), waits)
                                                 ? memo.parcels().timers()
                                                 : memo.parcels().timersBehind(check_.watched());
        if (timers.empty() && !bounded.moves().hasDroppedCopies()) return;
        Unbounded unbounded(memo, timers, options_, space_.budget());
        unbounded.space().allow(statesBeyondBounds + bounded.size());
        const auto doubt = [this] {
            return Inconclusive(fmt::format(
                "found no run that matches {}, but one in which the timers fire {} may", mentionOf(property_),
                options_.bounds.firingsByTimer.empty() ? "more than " + counted(options_.bounds.timerFirings, "time")
                                                       : "more often"));
        };
        try {
            if (searchForMatch(unbounded.space())) throw doubt();
        } catch (SpaceFull) {
            throw doubt();
        }
    }

    std::string_view missingFault() const {
        const FaultBounds& faults = moves_.memo().faults();
        if (faults.crashes == 0 && simulate::readsCrashes(check_.program(), property_))
            return ", and no crash was allowed";
        const bool needsRestart = check_.watched().contains(std::string(language::restartedName));
        return faults.restarts == 0 && needsRestart ? ", and no restart was allowed" : "";
    }

    Counterexample unreached() {
        const auto run = std::make_shared<const Trace>(play(0));
        Counterexample found = counterexampleOf(
            Flaw::Unreached, run, fmt::format("no run matches {}{}", mentionOf(property_), missingFault()));
        found.side = side_;
        found.range = property_.range;
        simulate::PropertyResult result{&property_, simulate::PropertyVerdict::Broken};
        for (const Atom* atom : atomsOf(property_.body)) {
            if (atom->negated || !check_.program().dynamicRelation(*atom)) continue;
            const language::FactPattern pattern = simulate::patternInProperty(*atom, {});
            if (simulate::explainFact(run, pattern).front().kind == simulate::ProofKind::Missing)
                result.absent.push_back(pattern);
        }
        found.match = std::make_shared<const simulate::PropertyResult>(std::move(result));
        return found;
    }

    const SafetyProperty& property_;
    Side side_;
    SearchOptions options_;
    simulate::PropertyCheck check_;
    Moves moves_;
    StateSpace space_;
    ReducedAttempt reduced_;
    std::uint64_t seed_ = 0;
};

}  // namespace

std::unique_ptr<Check> checkReachability(TickMemo& program, const SafetyProperty& property, Side side,
                                         const SearchOptions& options, Budget& budget) {
    return std::make_unique<ReachabilityCheck>(program, property, side, options, budget);
}

}  // namespace perdix::verification
