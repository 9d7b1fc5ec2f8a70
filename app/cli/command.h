// What the commands share. Each command is one file, with a function that adds it to the parser.
#pragma once

#include <CLI/App.hpp>
#include <cstdint>
#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "app/cli/option_values.h"
#include "core/rewrite/apply.h"

namespace perdix::cli {

enum class ExitStatus : std::uint8_t { Yes = 0, No = 1, BadInput = 2, Undecided = 3 };

/// Ends the command. `main` prints the diagnostics.
struct CommandFailure {
    ExitStatus status = ExitStatus::BadInput;
    Diagnostics diagnostics;
};

struct Command {
    CLI::App* parser = nullptr;
    std::function<ExitStatus()> run;
};

Command addAnalyzeCommand(CLI::App& app);
Command addCheckCommand(CLI::App& app);
Command addCompareCommand(CLI::App& app);
Command addExplainCommand(CLI::App& app);
Command addExportCommand(CLI::App& app);
Command addGradeCommand(CLI::App& app);
Command addGraderCommand(CLI::App& app);
Command addImportCommand(CLI::App& app);
Command addNodeCommand(CLI::App& app);
Command addAgentCommand(CLI::App& app);
Command addSupervisorCommand(CLI::App& app);
Command addManualCommand(CLI::App& app);
Command addCompleteCommand(CLI::App& app);
Command addOptimizeCommand(CLI::App& app);
Command addRewriteCommand(CLI::App& app);
Command addRunCommand(CLI::App& app);
Command addServeCommand(CLI::App& app);
Command addSimulateCommand(CLI::App& app);
Command addVerifyCommand(CLI::App& app);

/// FILE, `--set`, `--recipe` and `--step`.
struct ProgramOptions {
    std::string file;
    ParameterSettings parameters;
    std::string recipe;
    std::vector<std::string> steps;
    bool allReasons = false;
    Force force = Force::No;
    bool warnsOfPitfalls = false;
};

/// Adds a command that takes a program, with an example at the end of its help.
CLI::App* addProgramCommand(CLI::App& app, const std::string& name, const std::string& summary,
                            const std::string& example, ProgramOptions& options);
/// One that is left out of the help, since other programs call it.
CLI::App* addHiddenCommand(CLI::App& app, const std::string& name, const std::string& summary);
/// Those that are not hidden.
std::vector<const CLI::App*> publicCommands(const CLI::App& app);
void addLimitOption(CLI::App& command);
void addOutputOption(CLI::App& command, std::string& path);
void addJsonFlag(CLI::App& command, bool& json);
void addForceFlag(CLI::App& command, ProgramOptions& options);

/// These print warnings, and throw CommandFailure.
Variant loadOriginal(const ProgramOptions& options);
/// For a FILE that has been read already. It may be a pipe, which cannot be read again.
Variant loadOriginal(const ProgramOptions& options, const SourcePtr& source);
/// FILE, and then the other files. A `--set` applies to each of them that has such a parameter.
std::vector<ProgramPtr> loadWithOthers(const ProgramOptions& options, const std::vector<std::string>& otherFiles);
Variant applySteps(const Variant& original, const ProgramOptions& options);
Variant loadVariant(const ProgramOptions& options);

/// To standard error.
void report(const Diagnostics& diagnostics);
void warn(const std::string& message);

/// Throws CommandFailure.
[[noreturn]] void rejectInput(const std::string& message);

/// Reports the warnings, or throws the errors as a CommandFailure.
template <class T>
T valueOf(Outcome<T> outcome) {
    if (!outcome.value) throw CommandFailure{ExitStatus::BadInput, std::move(outcome.diagnostics)};
    report(outcome.diagnostics);
    return std::move(*outcome.value);
}

/// To standard output.
void printJson(const nlohmann::ordered_json& json);
/// To the file, or with no path to standard output. Throws CommandFailure.
void writeResult(const std::string& path, std::string_view text);
std::vector<std::string> spelt(const std::set<Fact>& facts);

}  // namespace perdix::cli
