#include "app/cli/run_recorder.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "app/cli/progress_line.h"
#include "core/language/files.h"
#include "core/measure/experiment.h"
#include "core/workspace/format.h"

namespace perdix::cli {

CLI::Option* addWorkspaceOptions(CLI::App& command, WorkspaceOptions& options) {
    CLI::Option* workspace = command
                                 .add_option_function<std::string>(
                                     "--workspace", [&options](const std::string& given) { options.path = given; },
                                     "Record the run in this .perdix file, which is made if it is missing")
                                 ->type_name("FILE")
                                 ->check(workspaceFile());
    command
        .add_flag("--resume", options.resumes,
                  "Go on with the workspace's last run of these programs and settings, if it has one")
        ->needs(workspace)
        ->excludes("--simulated");
    return workspace;
}

RunRecorder::RunRecorder(const WorkspaceOptions& workspace, const ProgramOptions& program, BenchmarkSettings settings)
    : path_(workspace.path), resumes_(workspace.resumes), settings_(std::move(settings)) {
    if (!path_) return;
    if (!std::filesystem::is_regular_file(program.file)) rejectInput("--workspace needs a program that is in a file");
    source_ = valueOf(language::readSource(program.file));
    run_.source = source_->text;
    run_.included = language::filesIncludedBy(source_);
    std::vector<std::string> values;
    for (const auto& [name, value] : program.parameters) {
        values.push_back(fmt::format("{}={}", name, value));
        run_.notes.push_back(fmt::format("This run set `{}` to `{}`, whatever the source says.", name, value));
    }
    if (!values.empty()) nameSuffix_ = fmt::format(" ({})", fmt::join(values, ", "));
    try {
        database_ = workspace::openWorkspace(*path_);
        database_->release();
    } catch (const workspace::WorkspaceLocked& error) {
        // A reader holds up only the change to a newer format, which comes after every check.
        isLocked_ = error.holder() == workspace::WorkspaceLocked::Holder::Reader;
        if (!isLocked_) rejectInput(error.what());
    } catch (const workspace::WorkspaceError& error) {
        rejectInput(error.what());
    }
}

void RunRecorder::enter(const Variant& variant, const std::string& name) {
    programs_.push_back(variant.expanded());
    if (path_) run_.enter(name + nameSuffix_, variant);
}

RunResult<std::vector<Measurement>> RunRecorder::measure(const std::stop_token& stop) {
    std::vector<Measurement> soFar = measuredSoFar();
    ProgressLine progress;
    BenchmarkObserver observer = progress.observer();
    if (path_) {
        observer.onPoint = [this, shown = std::move(observer.onPoint)](Contender contender, const Measurement& found) {
            shown(contender, found);
            run_.of(contender).measurement = found;
            if (!isLocked_) save();
        };
    }
    return measure::runExperiment(programs_, settings_, std::move(soFar), observer, stop);
}

std::vector<Measurement> RunRecorder::measuredSoFar() {
    std::vector<Measurement> blanks = measure::blankMeasurements(programs_, settings_);
    if (!resumes_) return blanks;
    workspace::Run earlier;
    try {
        if (!database_) database_ = workspace::openWorkspace(*path_);
        id_ = workspace::findRunToResume(*database_, run_, settings_);
        if (id_) earlier = loadRun(*database_, *id_);
        database_->release();
    } catch (const workspace::WorkspaceError& error) {
        rejectInput(error.what());
    }
    std::vector<Measurement> stored;
    stored.reserve(earlier.entrants.size());
    for (const workspace::Entrant& entrant : earlier.entrants) {
        // A program that the run did not get to has no CPU share yet.
        stored.push_back(entrant.measurement.points.empty() ? blanks[stored.size()] : entrant.measurement);
    }
    // With other cores, the share would be another.
    if (!std::ranges::equal(stored, blanks, {}, &Measurement::cpuShare, &Measurement::cpuShare)) {
        id_.reset();
        fmt::print(stderr, "{} has no run of these programs with these settings, so a new one begins.\n",
                   path_->string());
        return blanks;
    }
    for (std::size_t index = 0; index < stored.size(); ++index) run_.entrants[index].measurement = stored[index];
    // The warnings of its points still hold, but not the error that it may have ended with.
    if (earlier.status != RunStatus::Failed) run_.notes = earlier.notes;
    return stored;
}

void RunRecorder::end(RunStatus status, const Diagnostics& diagnostics) {
    run_.end(status, diagnostics);
    if (status == RunStatus::BadInput || !run_.hasPoints()) return;
    save();
    if (isLocked_) {
        warn(fmt::format("another program keeps {} locked; close it now, so that the run can be recorded",
                         path_->string()));
        save();
    }
    if (isLocked_) saveBeside();
    if (!errors_.empty()) throw CommandFailure{ExitStatus::No, errors_};
}

void RunRecorder::save() {
    isLocked_ = false;
    errors_.clear();
    try {
        if (!database_) database_ = workspace::openWorkspace(*path_);
        id_ = workspace::saveRun(*database_, workspace::documentFor(*database_, *source_), id_, run_, settings_);
    } catch (const workspace::WorkspaceLocked& error) {
        isLocked_ = true;
        errors_ = {error.diagnostic()};
    } catch (const workspace::WorkspaceError& error) {
        errors_ = {error.diagnostic()};
    }
    if (database_) database_->release();
}

void RunRecorder::saveBeside() {
    const std::filesystem::path wanted = *path_;
    const Diagnostics cause = errors_;
    std::error_code unused;
    for (int number = 1; exists(*path_, unused); ++number)
        path_ = std::filesystem::path(wanted).replace_extension(fmt::format(".run-{}.perdix", number));
    database_.reset();
    id_.reset();
    save();
    if (errors_.empty()) errors_ = {{Severity::Note, {}, fmt::format("the run is in {} instead", path_->string())}};
    errors_.insert(errors_.begin(), cause.begin(), cause.end());
}

}  // namespace perdix::cli
