// The things that the checker checks. Each can be searched exhaustively, or tried on random runs.
#pragma once

#include <memory>

#include "core/verify/run_judge.h"
#include "core/verify/search.h"

namespace perdix::verification {

struct SearchOptions {
    Bounds bounds;
    bool reduce = true;
    std::set<ReductionKind> without{};
    /// Is told which reductions have helped, unless it is null.
    UsedReductions* used = nullptr;

    /// Those of the plain search.
    Moves movesOf(TickMemo& memo) const {
        return {memo, bounds, reduce && !without.contains(ReductionKind::PartialOrder), used};
    }
};

/// These throw OutOfBudget and CountingChanged.
class Check {
public:
    virtual ~Check() = default;
    virtual std::optional<Counterexample> searchAll() = 0;
    /// For random runs. Null if no single run can show a flaw.
    virtual RunJudge* runJudge() { return nullptr; }
};

enum class Failures : std::uint8_t { Sought, Ignored };
enum class Comparing : std::uint8_t { Histories, All };

/// No rule fails, and no property that the memo watches is broken.
std::unique_ptr<Check> checkSafety(TickMemo& program, Side side, Failures failures, const SearchOptions& options,
                                   Budget& budget);
/// No rule fails, and none of these properties is broken. They must all be `.never now`, or all `.never finally`.
/// Throws Inconclusive if a run does not calm down.
std::unique_ptr<Check> checkStates(TickMemo& program, const simulate::Properties& properties, Side side,
                                   Failures failures, const SearchOptions& options, Budget& budget);
/// Some run matches the one `.sometimes` that the memo watches. Throws Inconclusive if more firings might.
std::unique_ptr<Check> checkReachability(TickMemo& program, const SafetyProperty& property, Side side,
                                         const SearchOptions& options, Budget& budget);
/// No rule of either program fails. `other` has no history and no set of final outputs that `original` lacks, and it
/// can always go quiet if `original` always does. Both may have the faults of their memos.
std::unique_ptr<Check> checkRefinement(TickMemo& original, TickMemo& other, Comparing what,
                                       const SearchOptions& options, Budget& budget);
/// After each history, `other` has logged all that some run of `original` has. Both memos must watch the logs.
std::unique_ptr<Check> checkLogs(TickMemo& original, TickMemo& other, const LogWatch& logs,
                                 const SearchOptions& options, Budget& budget);
/// In some fair runs, which no bound limits, `other` goes quiet and answers as `original` does.
std::unique_ptr<Check> checkProgress(TickMemo& original, TickMemo& other, const SearchOptions& options, Budget& budget);

/// The path must end in a state in which a rule has failed.
Counterexample failureAlong(const Moves& moves, const std::vector<Move>& path, Side side);
bool hasFailed(const StateSpace& space, StateId state);

}  // namespace perdix::verification
