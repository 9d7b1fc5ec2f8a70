// Applies a tree of steps to a program again, as after an edit of its source, when some steps may no longer hold.
#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "core/rewrite/step_tree.h"

namespace perdix::rewrite {

/// What became of one step when it was replayed.
struct Stage {
    ChosenStep chosen;
    /// Unset if the step does not hold. Later steps then go on from the last that did.
    std::optional<Variant> variant;
    /// A precondition fails. With a variant, the step was forced.
    bool refused = false;
    /// The reasons.
    Diagnostics diagnostics;
};

Stage replayStep(const Variant& before, const ChosenStep& chosen);

/// What became of the steps on the ways to a tree's current place and to its baseline.
struct Replay {
    StepTree tree;
    Variant original;
    /// For each step on the way to the current place, and to the baseline.
    std::vector<Stage> stages;
    std::vector<Stage> baselineStages;
    /// After every step that holds.
    Variant current;

    /// The program after the first so many stages.
    const Variant& after(std::size_t stepsTaken) const;
    const Variant& baseline() const;
    /// The program at any place of the tree. It applies the steps that are on neither way, which may be slow.
    Variant variantAt(StepId place) const;
    /// Whether the baseline is another program than the current one.
    bool compares() const { return printRecipe(baseline().steps()) != printRecipe(current.steps()); }
    bool rewritten() const { return !current.steps().empty(); }
    /// How many steps do not hold.
    std::size_t skippedSteps() const { return stages.size() - current.steps().size(); }
};

/// Once it is asked to stop, it leaves the remaining steps out.
Replay replayTree(const Variant& original, const StepTree& tree, const std::stop_token& stop = {});
/// What becomes of every step, on all branches. The root's stage is empty. Unset if it is stopped.
std::optional<IdVector<StepId, Stage>> replayAllBranches(const Replay& replay, const std::stop_token& stop = {});

}  // namespace perdix::rewrite
