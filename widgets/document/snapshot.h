#pragma once

#include <QString>
#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "core/editing/mentions.h"
#include "core/optimize/step_gain.h"
#include "core/rewrite/candidates.h"
#include "core/rewrite/cautions.h"
#include "core/rewrite/step_tree.h"

namespace perdix {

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

/// All that panes show of one source without errors and its steps. It never changes, so any thread may read it.
struct DocumentSnapshot {
    SourcePtr source;
    StepTree tree;
    Variant original;
    /// Of the original.
    Mentions mentions;
    /// For each step on the way to the tree's current place, and to its baseline.
    std::vector<Stage> stages;
    std::vector<Stage> baselineStages;
    /// After every step that holds.
    Variant current;
    /// The rewrites of `current`.
    Survey rewrites;
    /// The text of `current`.
    QString printed;
    /// Null unless this very source was profiled. With it, each component's rewrites are ranked by their gains.
    std::shared_ptr<const CostModel> model;
    StepGains gains;

    /// The program after the first so many stages.
    const Variant& after(std::size_t stepsTaken) const;
    const Variant& baseline() const;
    /// The program at any place of the tree. Too slow for the GUI thread.
    Variant variantAt(StepId place) const;
    /// Whether that is another program than the current one.
    bool compares() const { return printRecipe(baseline().steps()) != printRecipe(current.steps()); }
    bool rewritten() const { return !current.steps().empty(); }
    /// How many steps do not hold.
    std::size_t skippedSteps() const { return stages.size() - current.steps().size(); }
};

using SnapshotPtr = std::shared_ptr<const DocumentSnapshot>;

/// The whole program, with every mechanism spelt out.
QString textOf(const Variant& variant);

/// Loads the source, replays the steps and looks for further ones. Too slow for the GUI thread. It gives nothing if it
/// is stopped.
Outcome<SnapshotPtr> takeSnapshot(const SourcePtr& source, const StepTree& tree,
                                  const std::shared_ptr<const CostModel>& model = {}, const std::stop_token& stop = {});

/// What became of every step of a snapshot's tree, on all its branches.
struct JudgedTree {
    SnapshotPtr snapshot;
    IdVector<StepId, Stage> stages;
};

/// Too slow for the GUI thread. Unset if it is stopped.
std::optional<JudgedTree> judgeTree(const SnapshotPtr& snapshot, const std::stop_token& stop);

/// What a step would give. It is shown in place of the current program, and changes nothing.
struct Preview {
    Variant variant;
    QString printed;
    Step step;
};

/// Too slow for the GUI thread.
Outcome<Preview> previewOfStep(const DocumentSnapshot& snapshot, const Step& step);

}  // namespace perdix
