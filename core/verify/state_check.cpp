// Checks `.never now` in every state, and `.never finally` on the run that calms down from every state.
//
// One fair schedule is enough for the calming. Any other begins with moves that the search makes too, and so goes
// through states from which the run is calmed down in their turn.
//
// The checker does not count the copies of a message exactly, so each flaw is played in the simulator before it counts.
#include <absl/container/flat_hash_set.h>
#include <fmt/format.h>

#include "core/simulate/calming_simulation.h"
#include "core/simulate/schedule.h"
#include "core/verify/broken_property.h"
#include "core/verify/calming_state.h"
#include "core/verify/checks.h"
#include "core/verify/concrete_run.h"
#include "core/verify/random/shrink.h"
#include "core/verify/reduce/reduced_attempt.h"
#include "core/verify/reduce/rests.h"
#include "core/verify/state_watch.h"

namespace perdix::verification {
namespace {

/// Each run that does not calm down takes long, and one is enough to leave the verdict open. A few more are tried, in
/// case one of them shows a flaw.
constexpr int mostUncalmRuns = 8;
constexpr int mostUnconfirmedFlaws = 200;

/// Otherwise nobody can tell an input that is in flight from one that is not sent yet. No crashed node takes an input,
/// so only a move of its own can choose such a node.
bool mustSendApart(const simulate::PropertyCheck& check, const TickMemo& memo) {
    const bool hasCrashes = memo.faults().crashes > 0;
    const bool seesFlight = check.properties().front()->kind == PropertyKind::NeverNow || hasCrashes;
    return std::ranges::any_of(memo.parcels().inputs(), [&](const simulate::ScenarioInput& input) {
        return (seesFlight && check.watched().contains(input.pattern.relation)) || (hasCrashes && !input.to);
    });
}

Bounds withSendsApart(Bounds bounds, bool sendsApart) {
    bounds.sendsApart = sendsApart;
    return bounds;
}

class StateCheck : public Check, RunJudge {
public:
    StateCheck(TickMemo& memo, const simulate::Properties& properties, Side side, Failures failures,
               const SearchOptions& options, Budget& budget)
        : side_(side),
          failures_(failures),
          check_(memo.executable(), properties),
          moves_(memo, withSendsApart(options.bounds, mustSendApart(check_, memo)), false),
          space_(moves_, budget),
          reduced_({moves_.bounds(), options.reduce, options.without, options.used}, budget) {}

    std::optional<Counterexample> searchAll() override {
        if (std::optional<Counterexample> found; reduced_.run([&] { found = searchReduced(); })) return found;
        while (uncalmRuns_ < mostUncalmRuns && unconfirmedFlaws_ < mostUnconfirmedFlaws) {
            const std::optional<std::vector<Move>> path = searchBreadthFirst(space_, judge_);
            if (!path) break;
            if (std::optional<Counterexample> found = examine(*path)) return found;
        }
        if (!doubt_.empty()) throw Inconclusive(doubt_);
        return std::nullopt;
    }

    RunJudge* runJudge() override { return this; }

private:
    /// Why a state needs a closer look.
    struct Suspicion {
        const SafetyProperty* property = nullptr;
        const simulate::Periods* periods = nullptr;
        simulate::Calming calming = simulate::Calming::Calmed;
    };

    bool isNow() const { return check_.properties().front()->kind == PropertyKind::NeverNow; }
    const Moves& moves() const override { return moves_; }

    std::optional<RunSetId> after(RunSetId runs, const State& state) override {
        const bool isFlawed = moves_.failedNode(state) ? meetFailure() : isNow() && showsFlaw(state);
        return isFlawed ? std::nullopt : std::optional(runs);
    }

    bool endsBadly(const State& last) override {
        return !isNow() && uncalmRuns_ < mostUncalmRuns && !moves_.failedNode(last) && showsFlaw(last);
    }

    std::optional<Counterexample> confirm(const std::vector<Move>& path) override {
        ConcreteRun run = concretise(moves_, path);
        if (moves_.failedNode(run.last)) return failureAlong(moves_, path, side_);
        std::optional<Counterexample> found =
            suspicion_.property ? confirmViolation(*suspicion_.property, run.simulation.trace(), side_)
                                : examineCalming(run.simulation);
        if (found) found->shortest = isNow() && !run.padded;
        return found;
    }

    /// Whatever leaves a doubt is left to the plain search, which knows how to go on from there.
    std::optional<Counterexample> searchReduced() {
        ReducedSpace& space =
            reduced_.spaceOf(moves_.memo(), isNow() ? Purpose::PresentFacts : Purpose::CalmStates, check_.properties());
        Rests rests(space);
        const Rests::Test isFlawed = [this](const State& state) { return showsFlaw(state); };
        const std::optional<StateId> suspect = space.findState([&](StateId id) {
            return space.hasFailed(id) || (isNow() ? isFlawed(space.sampleOf(id)) : rests.anyIn(id, isFlawed));
        });
        if (!suspect) {
            if (!doubt_.empty() || (!isNow() && hasCycle(space))) throw Irreducible();
            for (ConfigurationId id; id.index < space.nodes().size(); ++id.index) watch_.see(space.nodes()[id].local);
            return std::nullopt;
        }
        const bool fails = space.hasFailed(*suspect);
        if (fails && failures_ == Failures::Ignored) throw Irreducible();
        const std::vector<Move> path = fails || isNow() ? space.movesTo(*suspect) : rests.movesTo(*suspect, isFlawed);
        std::optional<Counterexample> found = confirmShrunk(*this, path, space.budget());
        if (!found) throw Irreducible();
        return found;
    }

    bool isSuspect(StateId id) {
        if (cleared_.size() <= id.index) cleared_.resize(space_.size());
        if (cleared_[id.index]) return false;
        suspect_ = id;
        const bool isFlawed = hasFailed(space_, id) ? meetFailure() : showsFlaw(space_.state(id));
        cleared_[id.index] = !isFlawed;
        return isFlawed;
    }

    /// Returns whether it is the flaw to report. Otherwise the run goes unjudged, so no property is known to hold.
    bool meetFailure() {
        if (failures_ == Failures::Ignored) doubt_ = "cannot judge the runs in which a rule fails";
        return failures_ == Failures::Sought;
    }

    bool breaksProperty(const State& state) {
        const std::optional<simulate::PropertyResult>& violation = watch_.violationOf(state);
        if (violation) suspicion_.property = violation->property;
        return violation.has_value();
    }

    bool showsFlaw(const State& state) {
        suspicion_ = {};
        if (isNow()) return breaksProperty(state);
        watch_.see(state);
        CalmingState run(moves_, state, space_.budget());
        // Most runs soon join one that has been followed already.
        constexpr int roundsToJoin = 32;
        std::string joint = run.fingerprint();
        for (int round = 0; round < roundsToJoin && !calmed_.contains(joint); ++round) {
            if (run.playRound() == simulate::RoundResult::NothingToDo) break;
            joint = run.fingerprint();
        }
        if (calmed_.contains(joint)) return false;
        for (const simulate::Periods& periods : periods_) {
            CalmingState rest = run;
            suspicion_.periods = &periods;
            suspicion_.calming =
                simulate::calmDown(rest, *check_.executable(), periods, [&] { return !breaksProperty(rest.state()); });
            if (rest.mustStop()) return meetFailure();
            if (suspicion_.property || suspicion_.calming != simulate::Calming::Calmed) return true;
        }
        calmed_.insert(std::move(joint));
        return false;
    }

    std::optional<Counterexample> examine(const std::vector<Move>& path) {
        if (std::optional<Counterexample> found = confirm(path)) return found;
        cleared_[suspect_.index] = true;
        if (!suspicion_.property) return std::nullopt;
        ++unconfirmedFlaws_;
        if (doubt_.empty()) {
            doubt_ = fmt::format(
                "could not make sure whether {} is broken, since that depends on how many copies of a "
                "message that stays true are in flight",
                mentionOf(*suspicion_.property));
        }
        return std::nullopt;
    }

    /// Gives a rule that fails on the way.
    std::optional<Counterexample> examineCalming(simulate::Simulation& simulation) {
        const std::vector<std::string> faults = simulate::describeFaults(simulation.trace());
        simulate::CalmingSimulation run(simulation);
        simulate::calmDown(run, simulation.executable(), *suspicion_.periods, [] { return false; });
        if (simulation.trace().failures.empty() || simulation.isPastLimit()) {
            if (uncalmRuns_++ == 0) {
                doubt_ = fmt::format("met a run that{} {}",
                                     faults.empty() ? "" : fmt::format(", after {},", listInWords(faults)),
                                     simulate::describe(suspicion_.calming));
            }
            return std::nullopt;
        }
        const Diagnostic& failure = simulation.trace().failures.front();
        Counterexample found = counterexampleOf(
            Flaw::Failure, std::make_shared<const Trace>(simulation.trace()),
            fmt::format("{} on line {}, while the run calms down", failure.message, failure.range.start().line));
        found.side = side_;
        found.range = failure.range;
        found.faults = faults;
        return found;
    }

    Side side_;
    Failures failures_;
    simulate::PropertyCheck check_;
    Moves moves_;
    StateSpace space_;
    ReducedAttempt reduced_;
    StateWatch watch_{moves_, check_};
    std::vector<simulate::Periods> periods_ = simulate::periodsToTry(*check_.executable());
    /// The states that need no further look.
    std::vector<bool> cleared_;
    /// States of calming runs, from which they are known to calm down without a flaw.
    absl::flat_hash_set<std::string> calmed_;
    StateId suspect_;
    Suspicion suspicion_;
    int uncalmRuns_ = 0;
    int unconfirmedFlaws_ = 0;
    /// Completes "the search …".
    std::string doubt_;
    Judge judge_ = [this](RunSetId runs, StateId state) {
        return isSuspect(state) ? std::nullopt : std::optional(runs);
    };
};

}  // namespace

std::unique_ptr<Check> checkStates(TickMemo& program, const simulate::Properties& properties, Side side,
                                   Failures failures, const SearchOptions& options, Budget& budget) {
    return std::make_unique<StateCheck>(program, properties, side, failures, options, budget);
}

}  // namespace perdix::verification
