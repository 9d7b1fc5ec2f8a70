// What the checks share that follow each run of the other program with the original's runs of the same history.
//
// The original may need more firings than the other program to match a run. For example, each partition has timers of
// its own. So a run that the original cannot match is only a suspect, until the original without its bounds cannot
// match it either. If it can, or if that stays open, the original's bounds are doubled and the search starts again.
#pragma once

#include "core/verify/concrete_run.h"
#include "core/verify/unbounded.h"

namespace perdix::verification {

class Matcher : public Check, RunJudge {
public:
    std::optional<Counterexample> searchAll() override;
    RunJudge* runJudge() final { return this; }

protected:
    struct Suspect {
        Counterexample counterexample;
        /// No bound has caused it.
        bool isReal = true;
    };

    Matcher(TickMemo& original, TickMemo& other, const SearchOptions& options, Budget& budget);

    /// As a Judge, of a state of the other program.
    virtual std::optional<RunSetId> judge(RunSetId runs, StateId state) = 0;
    /// Of a path that `judge` has found flawed.
    virtual Suspect describe(const std::vector<Move>& path) = 0;
    /// Is called once `judge` has passed every run.
    virtual std::optional<Suspect> searchFurther() { return std::nullopt; }
    /// Is called when the original's states and sets of runs have become void.
    virtual void startAfresh() {}

    const SearchOptions& options() const { return options_; }
    StateSpace& other() { return other_; }
    StateSpace& original() { return original_->space; }
    MatchingRuns& matchingRuns() { return original_->runs; }
    /// The original's runs that can go on to the view of this state of the other program.
    std::optional<RunSetId> follow(RunSetId runs, StateId state);
    /// Whether a claim that holds of the bounded original is sure to hold without bounds too. The claim may depend on
    /// these relations alone.
    bool holdsWithoutBounds(const Names& relations, const std::function<bool(StateSpace&)>& claim);

private:
    struct Original {
        Original(TickMemo& memo, const SearchOptions& options, Budget& budget)
            : moves(options.movesOf(memo)), space(moves, budget), runs(space) {}

        Moves moves;
        StateSpace space;
        MatchingRuns runs;
        absl::flat_hash_map<std::pair<std::uint32_t, std::uint32_t>, std::optional<RunSetId>> followed;
    };

    const Moves& moves() const final { return otherMoves_; }
    std::optional<RunSetId> after(RunSetId before, const State& state) final {
        return judge(before, other_.add(state));
    }
    std::optional<Counterexample> confirm(const std::vector<Move>& path) final;
    std::size_t generation() const final { return doublings_; }

    /// The options, with the original's present bounds.
    SearchOptions optionsOfOriginal() const;
    std::optional<Suspect> search();
    static std::string doubtAbout(const Suspect& suspect);
    /// False if they can grow no more.
    bool doubleBounds();

    SearchOptions options_;
    Moves otherMoves_;
    StateSpace other_;
    std::unique_ptr<Original> original_;
    std::size_t doublings_ = 0;
    Judge judge_ = [this](RunSetId runs, StateId state) { return judge(runs, state); };
};

/// The names of the outputs in these steps.
Names outputNamesOf(std::span<const ClientStep> history);
/// The runs of the original that have this history, if there are any.
std::optional<RunSetId> runsWith(MatchingRuns& runs, std::span<const ClientStep> history);

}  // namespace perdix::verification
