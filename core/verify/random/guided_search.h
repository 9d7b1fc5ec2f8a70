// Looks for a flaw by random runs, where there are too many states to visit them all.
//
//   feature     a coarse view of a state (features.h)
//   checkpoint  the end of a run, from which others can go on
//   stretch     some random moves, under one set of priorities (scheduler.h)
//
// Each run has three phases:
//   1. Pick a checkpoint with a feature that few runs have started from (archive.h).
//   2. Play a stretch from there. It gets longer while it finds new features, and each state with one is a checkpoint.
//   3. If the judge finds a flaw, shrink the run (shrink.h).
// So a flaw that needs ten unlikely things in a row is reached one of them at a time.
#pragma once

#include "core/verify/random/archive.h"
#include "core/verify/run_judge.h"

namespace perdix::verification {

class GuidedSearch {
public:
    /// The judge and the budget must outlive it.
    GuidedSearch(RunJudge& judge, Budget& budget, std::uint64_t seed)
        : judge_(judge), budget_(budget), random_(seed), features_(judge.moves()) {}

    /// Throws OutOfBudget and CountingChanged.
    std::optional<Counterexample> playRun();
    /// Those that were tried, also if they did nothing.
    std::size_t moves() const { return moves_; }
    /// It has long found nothing new, and so has probably seen all that it can tell apart.
    bool isStale() const;

private:
    CheckpointPtr extended(const CheckpointPtr& run, Move move, State after, RunSetId runs) const;

    RunJudge& judge_;
    Budget& budget_;
    std::mt19937_64 random_;
    Features features_;
    std::optional<Archive> archive_;
    /// That of the judge, when the archive was begun.
    std::size_t generation_ = 0;
    std::size_t moves_ = 0;
    std::size_t runs_ = 0;
    std::size_t runsAtLastNews_ = 0;
};

}  // namespace perdix::verification
