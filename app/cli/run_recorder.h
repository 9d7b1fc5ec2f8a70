#pragma once

#include "app/cli/command.h"
#include "core/measure/benchmark.h"
#include "core/workspace/results.h"

namespace perdix::cli {

CLI::Option* addWorkspaceOption(CLI::App& command, std::optional<std::string>& path);

/// Saves a run in a workspace, point by point. Without a workspace it does nothing.
class RunRecorder {
public:
    /// Throws CommandFailure if the workspace is refused, before any time goes into measuring.
    RunRecorder(const std::optional<std::string>& workspace, const std::string& programFile,
                BenchmarkSettings settings);

    /// In the order of the contenders.
    void enter(const Variant& variant);
    /// Valid while this object is.
    BenchmarkObserver observing(BenchmarkObserver observer);
    /// Throws CommandFailure if the run could not be saved, so print its results first.
    void end(RunStatus status, const Diagnostics& diagnostics);

private:
    void save();

    std::optional<workspace::Database> database_;
    SourcePtr source_;
    BenchmarkSettings settings_;
    workspace::Run run_;
    std::optional<workspace::RunId> id_;
    /// Of the last save. A failure does not stop the run, and each save makes up for those before.
    Diagnostics errors_;
};

}  // namespace perdix::cli
