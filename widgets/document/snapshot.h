#pragma once

#include <QString>
#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "core/editing/mentions.h"
#include "core/language/included_files.h"
#include "core/rewrite/candidates.h"
#include "core/rewrite/cautions.h"
#include "core/rewrite/replay.h"

namespace perdix::widgets {

/// All that panes show of one source without errors and its steps. It never changes, so any thread may read it.
struct DocumentSnapshot : rewrite::Replay {
    SourcePtr source;
    /// Of the original.
    editing::Mentions mentions;
    /// The rewrites of `current`.
    Survey rewrites;
    /// The text of `current`.
    QString printed;
    /// That of the baseline, if that is another.
    QString printedBaseline;
    /// As they were when the source was loaded.
    language::IncludedFiles included;
};

using SnapshotPtr = std::shared_ptr<const DocumentSnapshot>;

/// The whole program, with every mechanism spelt out.
QString textOf(const Variant& variant);

/// Loads the source, replays the steps and looks for further ones. Too slow for the GUI thread. It gives nothing if it
/// is stopped.
Outcome<SnapshotPtr> takeSnapshot(const SourcePtr& source, const rewrite::StepTree& tree,
                                  const std::stop_token& stop = {});

/// What became of every step of a snapshot's tree, on all its branches.
struct JudgedTree {
    SnapshotPtr snapshot;
    IdVector<rewrite::StepId, rewrite::Stage> stages;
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

}  // namespace perdix::widgets
