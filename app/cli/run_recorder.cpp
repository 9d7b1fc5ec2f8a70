#include "app/cli/run_recorder.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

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

RunRecorder::RunRecorder(const std::optional<std::string>& workspace, const ProgramOptions& program,
                         BenchmarkSettings settings)
    : path_(workspace), settings_(std::move(settings)) {
    if (!workspace) return;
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
        database_ = workspace::openWorkspace(*workspace);
        database_->release();
    } catch (const workspace::WorkspaceLocked& error) {
        // A reader holds up only the change to a newer format, which comes after every check.
        isLocked_ = error.holder() == workspace::WorkspaceLocked::Holder::Reader;
        if (!isLocked_) rejectInput(error.what());
    } catch (const workspace::WorkspaceError& error) {
        rejectInput(error.what());
    }
}

void RunRecorder::enter(const Variant& variant) {
    if (path_) run_.enter((variant.steps().empty() ? "Original" : "Rewritten") + nameSuffix_, variant);
}

BenchmarkObserver RunRecorder::observing(BenchmarkObserver observer) {
    if (!path_) return observer;
    observer.onPoint = [this, shown = std::move(observer.onPoint)](Contender contender, const Measurement& found) {
        if (shown) shown(contender, found);
        run_.of(contender).measurement = found;
        if (!isLocked_) save();
    };
    return observer;
}

void RunRecorder::end(RunStatus status, const Diagnostics& diagnostics) {
    run_.end(status, diagnostics);
    if (!run_.hasPoints()) return;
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
