// The search stops each timer after a few firings, and then all that was waiting gets its turn. So it cannot see an
// input that waits for as long as timers keep firing. This check plays fair runs in which they never stop.
//
// The other program starves an output relation if, in one such run, it gives so many facts of it and never another,
// while the original always gives more. A race that the original can lose too is no flaw, so "always" is tested hard:
//   1. The original gives more at each of many paces, among them some with a far slower network.
//   2. Every run of the original that the bounded search leaves with no more than that can go on to give more.
#include <fmt/format.h>

#include "core/verify/concrete_run.h"
#include "core/verify/lasso.h"
#include "core/verify/livelock.h"
#include "core/verify/unbounded.h"

namespace perdix::verification {
namespace {

/// What the original gives in so many rounds is expected of the other program.
constexpr int modelRounds = 24;
/// The other program may take this long, and longer if it is still giving outputs.
constexpr int patientRounds = 48;

using Counts = std::map<std::string, std::size_t>;

Counts countsOf(const std::set<Fact>& outputs) {
    Counts counts;
    for (const Fact& fact : outputs) ++counts[fact.relation];
    return counts;
}

/// An output relation, and how many facts of it a run has given.
struct Shortfall {
    std::string relation;
    std::size_t given = 0;

    bool isMadeUpBy(const std::set<Fact>& outputs) const { return countsOf(outputs)[relation] > given; }
    auto operator<=>(const Shortfall&) const = default;
};

std::string explainStarvation(const Shortfall& shortfall, const std::optional<Lasso>& lasso) {
    const std::string lack =
        shortfall.given == 0
            ? fmt::format("the client never receives `{}`, which the original gives", shortfall.relation)
            : fmt::format("the client receives only {} of `{}`, where the original gives more",
                          counted(shortfall.given, "fact"), shortfall.relation);
    return fmt::format("{} in every fair run that was tried; {}", lack,
                       lasso ? describeLoop(*lasso) : "nothing more happens after the schedule");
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
    std::optional<Counterexample> tryRandomRun(std::mt19937_64& /*random*/) override { return std::nullopt; }

private:
    static Trace runOf(const TickMemo& memo) { return freshRunOf(memo.executable(), memo.options()); }

    std::optional<Counterexample> tryPace(const Pace& pace) {
        for (const Shortfall& shortfall : findShortfalls(pace)) {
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

    /// The relations of which the other program has stopped giving facts, short of what the original gives.
    std::vector<Shortfall> findShortfalls(const Pace& pace) const {
        Rounds model(runOf(original_), pace, budget_);
        model.play(pace.warmUp + modelRounds);
        const Counts expected = countsOf(model.simulation().outputs());
        Rounds rounds(runOf(other_), pace, budget_);
        const auto shortfalls = [&] {
            Counts given = countsOf(rounds.simulation().outputs());
            std::vector<Shortfall> all;
            for (const auto& [relation, count] : expected) {
                if (given[relation] < count) all.push_back({relation, given[relation]});
            }
            return all;
        };
        while (!shortfalls().empty() && rounds.played() < pace.warmUp + patientRounds && rounds.play()) {
        }
        std::vector<Shortfall> lasting = shortfalls();
        if (!lasting.empty()) rounds.play(modelRounds);
        std::erase_if(lasting, [&](const Shortfall& one) { return one.isMadeUpBy(rounds.simulation().outputs()); });
        return lasting;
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

    bool originalMayStop(const Shortfall& shortfall) const {
        const Moves moves(original_, options_.bounds, options_.reduce);
        StateSpace space(moves, budget_);
        expandAll(space);
        const std::vector<bool> finished = findFinished(space);
        Unbounded unbounded(original_, original_.parcels().timersBehind({shortfall.relation}), options_, budget_);
        const auto isMadeUp = [&](const View& view) { return shortfall.isMadeUpBy(view.outputs()); };
        for (StateId state; state.index < space.size(); ++state.index) {
            if (finished[state.index] && !isMadeUp(space.views()[space.viewOf(state)]) &&
                !unbounded.canReach(space.state(state), isMadeUp).value_or(false))
                return true;
        }
        return false;
    }

    TickMemo& original_;
    TickMemo& other_;
    SearchOptions options_;
    Budget& budget_;
    /// Those that the original may have too.
    std::set<Shortfall> excused_;
    std::optional<Shortfall> doubt_;
};

}  // namespace

std::unique_ptr<Check> checkProgress(TickMemo& original, TickMemo& other, const SearchOptions& options,
                                     Budget& budget) {
    return std::make_unique<ProgressCheck>(original, other, options, budget);
}

}  // namespace perdix::verification
