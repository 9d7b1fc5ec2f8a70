#pragma once

#include <QString>
#include <memory>
#include <optional>
#include <vector>

#include "core/rewrite/apply.h"
#include "core/rewrite/candidates.h"

namespace perdix {

struct ChosenStep {
    Step step;
    /// Whether the user wants it applied even if it is refused.
    Force force = Force::No;

    bool operator==(const ChosenStep& other) const {
        return force == other.force && toString(step) == toString(other.step);
    }
};

using ChosenSteps = std::vector<ChosenStep>;

/// Whether a step that made the program, here or before it was exported, was applied though it is refused.
bool isUnsafe(const Variant& variant);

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
    Variant original;
    std::vector<Stage> stages;
    /// After every step that holds.
    Variant current;
    /// The rewrites of `current`.
    Survey rewrites;
    /// The text of `current`.
    QString printed;

    /// The program after the first so many stages.
    const Variant& after(std::size_t stepsTaken) const;
    bool rewritten() const { return !current.steps().empty(); }
    /// How many steps do not hold.
    std::size_t skippedSteps() const { return stages.size() - current.steps().size(); }
};

using SnapshotPtr = std::shared_ptr<const DocumentSnapshot>;

/// The whole program, with every mechanism spelt out.
QString textOf(const Variant& variant);

/// Loads the source, replays the steps and looks for further ones. Too slow for the GUI thread.
Outcome<SnapshotPtr> takeSnapshot(const SourcePtr& source, const ChosenSteps& steps);

/// A program that is shown in place of the current one, and changes nothing.
struct Preview {
    Variant variant;
    QString printed;
    /// The step that would give it. Unset for a look back at an earlier stage.
    std::optional<Step> step;
    /// How many of the document's steps come before it.
    std::size_t stepsTaken = 0;
};

/// What the step would give. Like `previewOfStage`, too slow for the GUI thread.
Outcome<Preview> previewOfStep(const DocumentSnapshot& snapshot, const Step& step);
/// The program after the first so many steps.
Outcome<Preview> previewOfStage(const DocumentSnapshot& snapshot, std::size_t stepsTaken);

}  // namespace perdix
