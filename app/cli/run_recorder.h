#pragma once

#include "app/cli/command.h"
#include "core/measure/benchmark.h"
#include "core/workspace/results.h"

namespace perdix::cli {

struct WorkspaceOptions {
    std::optional<std::string> path;
    bool resumes = false;
};

/// `--workspace`, which it returns, and `--resume`. Call it after `addSimulationOptions`.
CLI::Option* addWorkspaceOptions(CLI::App& command, WorkspaceOptions& options);

/// Runs an experiment, and saves it in a workspace point by point, if there is one.
class RunRecorder {
public:
    /// Throws CommandFailure if the workspace is refused, before any time goes into measuring.
    RunRecorder(const WorkspaceOptions& workspace, const ProgramOptions& program, BenchmarkSettings settings);

    /// In the order of the contenders.
    void enter(const Variant& variant, const std::string& name);
    /// Shows its progress, and ends early at Ctrl-C.
    RunResult<std::vector<Measurement>> measure(const std::stop_token& stop);
    /// Throws CommandFailure if the run could not be saved, so print its results first. If that is because the
    /// workspace stays locked, the run goes into a new workspace beside it.
    void end(RunStatus status, const Diagnostics& diagnostics);

private:
    std::vector<Measurement> measuredSoFar();
    void save();
    void saveBeside();

    std::optional<std::filesystem::path> path_;
    bool resumes_;
    std::vector<ProgramPtr> programs_;
    /// Unset until the workspace could be opened.
    std::optional<workspace::Database> database_;
    SourcePtr source_;
    BenchmarkSettings settings_;
    /// What `--set` says, so that runs with other values can be told apart wherever they are listed.
    std::string nameSuffix_;
    workspace::Run run_;
    std::optional<workspace::RunId> id_;
    /// Of the last save. A failure does not stop the run, and each save makes up for those before.
    Diagnostics errors_;
    /// The last save waited for a lock in vain. The next ones would hold the run up too, so they are left to its end.
    bool isLocked_ = false;
};

}  // namespace perdix::cli
