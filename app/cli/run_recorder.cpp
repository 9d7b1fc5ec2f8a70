#include "app/cli/run_recorder.h"

#include <utility>

#include "core/language/files.h"
#include "core/workspace/format.h"

namespace perdix::cli {

CLI::Option* addWorkspaceOption(CLI::App& command, std::optional<std::string>& path) {
    return command
        .add_option_function<std::string>(
            "--workspace", [&path](const std::string& given) { path = given; },
            "Record the run in this .perdix file, which is made if it is missing")
        ->type_name("FILE")
        ->check(workspaceFile());
}

RunRecorder::RunRecorder(const std::optional<std::string>& workspace, const std::string& programFile,
                         BenchmarkSettings settings)
    : settings_(std::move(settings)) {
    if (!workspace) return;
    if (!std::filesystem::is_regular_file(programFile))
        throw CommandFailure{.diagnostics = {{.message = "--workspace needs a program that is in a file"}}};
    source_ = valueOf(language::readSource(programFile));
    run_.source = source_->text;
    try {
        database_ = workspace::openWorkspace(*workspace);
    } catch (const workspace::WorkspaceError& error) {
        throw CommandFailure{.diagnostics = {{.message = error.what()}}};
    }
}

void RunRecorder::enter(const Variant& variant) {
    if (database_) run_.enter(variant.steps().empty() ? "Original" : "Rewritten", variant);
}

BenchmarkObserver RunRecorder::observing(BenchmarkObserver observer) {
    if (!database_) return observer;
    observer.onPoint = [this, shown = std::move(observer.onPoint)](Contender contender, const Measurement& found) {
        if (shown) shown(contender, found);
        run_.of(contender).measurement = found;
        save();
    };
    return observer;
}

void RunRecorder::end(RunStatus status, const Diagnostics& diagnostics) {
    run_.end(status, diagnostics);
    if (run_.hasPoints()) save();
    if (!errors_.empty()) throw CommandFailure{ExitStatus::No, errors_};
}

void RunRecorder::save() {
    try {
        id_ = workspace::saveRun(*database_, workspace::documentFor(*database_, *source_), id_, run_, settings_);
        errors_.clear();
    } catch (const workspace::WorkspaceError& error) {
        errors_ = {{.message = error.what()}};
    }
}

}  // namespace perdix::cli
