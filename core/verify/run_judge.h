// What a check makes of one run, move by move.
#pragma once

#include "core/verify/matching_runs.h"

namespace perdix::verification {

/// These throw OutOfBudget and CountingChanged.
class RunJudge {
public:
    virtual ~RunJudge() = default;

    virtual const Moves& moves() const = 0;
    /// Takes what is known of the run so far, which at the start is the set 0. Gives nothing if the state is flawed.
    virtual std::optional<RunSetId> after(RunSetId before, const State& state) = 0;
    /// For a flaw that takes too long to look for after every move.
    virtual bool endsBadly(const State& /*last*/) { return false; }
    /// Of the run that was last found flawed. Unset for a false alarm.
    virtual std::optional<Counterexample> confirm(const std::vector<Move>& path) = 0;
    /// Grows whenever all sets of runs have become void.
    virtual std::size_t generation() const { return 0; }
};

}  // namespace perdix::verification
