// The search stops each timer after a few firings, and then all that was waiting gets its turn. So it cannot see an
// input that waits for as long as timers keep firing. This check plays fair runs in which they never stop.
//
// The other program starves an output relation if, in one such run, it gives so many facts of it and never another,
// while the original always gives more. A race that the original can lose too is no flaw, so "always" is tested hard:
//   1. The original gives more at each of many paces, among them some with a far slower network.
//   2. Every run of the original that the bounded search leaves with no more than that can go on to give more.
//   3. Among its first few thousand states without bounds, there is none from which it cannot.
//
// A fair run of the other program is also a counterexample if a rule fails in it, or if it gives an output that the
// original is proved never to give.
#include <fmt/format.h>

#include "core/verify/concrete_run.h"
#include "core/verify/lasso.h"
#include "core/verify/livelock.h"
#include "core/verify/shortfall.h"
#include "core/verify/unbounded.h"

namespace perdix::verification {
namespace {

/// What the original gives in so many rounds is expected of the other program.
constexpr int modelRounds = 24;
/// The other program may take this long, and longer if it is still giving outputs.
constexpr int patientRounds = 48;

std::string explainStarvation(const Shortfall& shortfall, const std::optional<Lasso>& lasso) {
    return fmt::format("{} in every fair run that was tried; {}", shortfall.describe(),
                       lasso ? describeLoop(*lasso) : "nothing more happens after the schedule");
}

/// The run up to the moment at which the client receives the fact.
TracePtr untilReceived(const Trace& trace, const Fact& fact) {
    const auto receivesIt = [&](const Event& event) {
        const auto* receive = std::get_if<ReceiveEvent>(&event);
        return receive && std::ranges::count(trace.factsOf(receive->message), fact) > 0;
    };
    const auto steps = static_cast<std::size_t>(std::ranges::find_if(trace.events, receivesIt) - trace.events.begin());
    return std::make_shared<const Trace>(simulate::Simulation(trace, steps + 1).trace());
}

Counterexample failureIn(const Trace& trace, Side side) {
    const Diagnostic& failure = trace.failures.front();
    const std::string line = failure.range.known() ? fmt::format(" on line {}", failure.range.start().line) : "";
    Counterexample found =
        counterexampleOf(Flaw::Failure, std::make_shared<const Trace>(trace),
                         fmt::format("{}{}, once timers have fired often enough", failure.message, line));
    found.side = side;
    found.range = failure.range;
    return found;
}

class ProgressCheck : public Check {
public:
    ProgressCheck(TickMemo& original, TickMemo& other, const SearchOptions& options, Budget& budget)
        : original_(original), other_(other), options_(options), budget_(budget) {}

    std::optional<Counterexample> searchAll() override {
        if (std::optional<Counterexample> found = findLivelock(runOf(other_), original_, options_, budget_))
            return found;
        // Otherwise every run ends, and the sets of final outputs say it all.
        if (original_.parcels().timers().empty() && other_.parcels().timers().empty() && !other_.parcels().anyEndless())
            return std::nullopt;
        for (const int warmUp : {0, 6}) {
            for (const int timerGap : {1, 2, 3}) {
                if (std::optional<Counterexample> found = tryPace({.warmUp = warmUp, .timerGap = timerGap}))
                    return found;
            }
        }
        if (doubt_) {
            throw Inconclusive(
                fmt::format("met a fair run in which the other program gives less of `{}` than the "
                            "original, and could not tell whether more would ever come",
                            doubt_->relation));
        }
        return std::nullopt;
    }

    /// Its runs are chosen, and not drawn.
private:
    static Trace runOf(const TickMemo& memo) { return freshRunOf(memo.executable(), memo.options()); }

    std::optional<Counterexample> tryPace(const Pace& pace) {
        Rounds model(runOf(original_), pace, budget_);
        const OutputGrowth expected = playInHalves(model, pace.warmUp + modelRounds);
        if (!model.simulation().trace().failures.empty()) return failureIn(model.simulation().trace(), Side::Original);
        Rounds tried(runOf(other_), pace, budget_);
        const std::vector<Shortfall> shortfalls = findShortfalls(expected, tried);
        if (!tried.simulation().trace().failures.empty()) return failureIn(tried.simulation().trace(), Side::Other);
        if (std::optional<Counterexample> found = findForeignOutput(expected.late, tried.simulation())) return found;
        for (const Shortfall& shortfall : shortfalls) {
            if (excused_.contains(shortfall) || !originalGivesMoreAtAnyPace(shortfall)) {
                excused_.insert(shortfall);
                continue;
            }
            Rounds rounds(runOf(other_), pace, budget_);
            const std::optional<Lasso> lasso = findLasso(rounds);
            const simulate::Simulation& run = rounds.simulation();
            if (shortfall.isMadeUpBy(run.outputs()) || !run.trace().failures.empty()) continue;
            if (originalMayStop(shortfall)) {
                excused_.insert(shortfall);
            } else if (lasso || rounds.isQuiet()) {
                return counterexampleOf(Flaw::Starvation, lasso ? lasso->trace : std::make_shared<Trace>(run.trace()),
                                        explainStarvation(shortfall, lasso));
            } else {
                doubt_ = shortfall;
            }
        }
        return std::nullopt;
    }

    static OutputGrowth playInHalves(Rounds& rounds, int count) {
        rounds.play(count - (modelRounds / 2));
        OutputGrowth growth{rounds.simulation().outputs()};
        rounds.play(modelRounds / 2);
        growth.late = rounds.simulation().outputs();
        return growth;
    }

    /// The outputs that the other program has stopped giving, short of what the original gives.
    static std::vector<Shortfall> findShortfalls(const OutputGrowth& expected, Rounds& rounds) {
        const int warmUp = rounds.pace().warmUp;
        OutputGrowth given = playInHalves(rounds, warmUp + modelRounds);
        const auto shortfalls = [&] {
            std::vector<Shortfall> all = shortCounts(expected.late, given.late);
            std::ranges::copy(missingValues(expected, given), std::back_inserter(all));
            return all;
        };
        if (!shortfalls().empty()) given = playInHalves(rounds, patientRounds - modelRounds);
        std::vector<Shortfall> lasting = shortfalls();
        if (!lasting.empty()) rounds.play(modelRounds);
        std::erase_if(lasting, [&](const Shortfall& one) { return one.isMadeUpBy(rounds.simulation().outputs()); });
        return lasting;
    }

    /// The search has compared the histories only for as many firings as its bound allows.
    std::optional<Counterexample> findForeignOutput(const std::set<Fact>& usual, const simulate::Simulation& run) {
        for (const Fact& fact : run.outputs()) {
            if (usual.contains(fact) || !asked_.insert(fact).second || undecidedOutputs_.contains(fact.relation))
                continue;
            Unbounded& unbounded = unboundedFor(fact.relation);
            const std::optional<bool> isPossible =
                unbounded.canReach([&](const View& view) { return view.plainOutputs().contains(fact); });
            if (!isPossible) undecidedOutputs_.insert(fact.relation);
            if (isPossible.value_or(true)) continue;
            return counterexampleOf(
                Flaw::NewHistory, untilReceived(run.trace(), fact),
                fmt::format("the client receives `{}`, which the original can never send", toString(fact)));
        }
        return std::nullopt;
    }

    Unbounded& unboundedFor(const std::string& relation) {
        return unbounded_
            .try_emplace(relation, original_, original_.parcels().timersBehind({relation}), options_, budget_)
            .first->second;
    }

    bool originalGivesMoreAtAnyPace(const Shortfall& shortfall) const {
        const auto givesMore = [&](const Pace& pace) {
            Rounds rounds(runOf(original_), pace, budget_);
            const int most = pace.warmUp + (patientRounds * std::max(pace.delay, pace.timerGap));
            const auto isMadeUp = [&] { return shortfall.isMadeUpBy(rounds.simulation().outputs()); };
            while (!isMadeUp() && rounds.played() < most && rounds.play()) {
            }
            return isMadeUp();
        };
        for (const int delay : {1, 2, 3, 8, 32}) {
            for (const int warmUp : {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 32, 64}) {
                if (!givesMore({warmUp, delay, 1}) || !givesMore({warmUp, delay, 3})) return false;
            }
        }
        return true;
    }

    bool originalMayStop(const Shortfall& shortfall) {
        const Moves moves = options_.movesOf(original_);
        StateSpace space(moves, budget_);
        expandAll(space);
        const std::vector<bool> finished = findFinished(space);
        Unbounded unbounded(original_, original_.parcels().timersBehind({shortfall.relation}), options_, budget_);
        const auto isMadeUp = [&](const View& view) { return shortfall.isMadeUpBy(view.plainOutputs()); };
        for (StateId state; state.index < space.size(); ++state.index) {
            if (finished[state.index] && !isMadeUp(space.views()[space.viewOf(state)]) &&
                !unbounded.canReach(space.state(state), isMadeUp).value_or(false))
                return true;
        }
        return unboundedFor(shortfall.relation).canMiss(isMadeUp);
    }

    TickMemo& original_;
    TickMemo& other_;
    SearchOptions options_;
    Budget& budget_;
    /// Those that the original may have too.
    std::set<Shortfall> excused_;
    std::optional<Shortfall> doubt_;
    /// The original without its bounds, for each output relation.
    std::map<std::string, Unbounded> unbounded_;
    std::set<Fact> asked_;
    Names undecidedOutputs_;
};

}  // namespace

std::unique_ptr<Check> checkProgress(TickMemo& original, TickMemo& other, const SearchOptions& options,
                                     Budget& budget) {
    return std::make_unique<ProgressCheck>(original, other, options, budget);
}

}  // namespace perdix::verification
