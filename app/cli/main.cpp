#include <CLI/CLI.hpp>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "app/cli/command.h"
#include "core/engine/node.h"
#include "core/language/file_guard.h"
#include "core/language/limits.h"

namespace perdix::cli {
namespace {

ExitStatus failWith(ExitStatus status, const std::string& message) {
    report({{Severity::Error, {}, message}});
    return status;
}

ExitStatus dispatch(int argc, char** argv) {
    if (Diagnostics errors = setLimitsFromEnvironment(); !errors.empty())
        throw CommandFailure{ExitStatus::BadInput, std::move(errors)};
    CLI::App app("Scales distributed protocols, written in Dedalus, by rewriting them.", "perdix");
    app.set_version_flag("--version", "perdix " PERDIX_VERSION);
    app.footer(
        "Exit status: 0 yes, 1 no, 2 bad input or usage, 3 undecided.\n"
        "Example:\n  perdix compare samples/voting.ded --recipe samples/voting.recipe");
    app.require_subcommand(1);
    const std::vector<Command> commands = {
        addCheckCommand(app),      addAnalyzeCommand(app),  addRewriteCommand(app),  addSimulateCommand(app),
        addExplainCommand(app),    addVerifyCommand(app),   addRunCommand(app),      addCompareCommand(app),
        addServeCommand(app),      addOptimizeCommand(app), addExportCommand(app),   addImportCommand(app),
        addGradeCommand(app),      addGraderCommand(app),   addNodeCommand(app),     addAgentCommand(app),
        addSupervisorCommand(app), addManualCommand(app),   addCompleteCommand(app),
    };
    rejectEmptyArguments(app, {argv + std::min(argc, 1), argv + argc});
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        if (error.get_exit_code() == 0) return static_cast<ExitStatus>(app.exit(error));
        if (!app.get_subcommands().empty() || argc < 2) {
            return failWith(ExitStatus::BadInput, std::string(error.what()) + "; see --help");
        }
        std::vector<std::string> names;
        names.reserve(commands.size());
        for (const CLI::App* command : publicCommands(app)) names.push_back(command->get_name());
        const std::string near = didYouMean(argv[1], names);
        return failWith(ExitStatus::BadInput,
                        "`" + std::string(argv[1]) + "` is no command" + (near.empty() ? "; see --help" : near));
    }
    return std::ranges::find_if(commands, [](const Command& command) { return command.parser->parsed(); })->run();
}

ExitStatus failToPrint(const std::error_code& cause) {
    return failWith(ExitStatus::BadInput, "cannot write to standard output" + (cause ? ": " + cause.message() : ""));
}

ExitStatus run(int argc, char** argv) {
    language::ignoreFileSizeSignal();
    try {
        const language::FileGuard guard;
        const ExitStatus status = dispatch(argc, argv);
        if (std::fflush(stdout) != 0) return failToPrint({errno, std::generic_category()});
        return std::ferror(stdout) == 0 ? status : failToPrint({});
    } catch (const CommandFailure& failure) {
        report(failure.diagnostics);
        return failure.status;
    } catch (const RuleFailure& failure) {
        report({failure.diagnostic()});
        return ExitStatus::No;
    } catch (const std::system_error& error) {
        return std::ferror(stdout) == 0 ? failWith(ExitStatus::No, error.what()) : failToPrint(error.code());
    } catch (const std::exception& error) {
        return failWith(ExitStatus::No, error.what());
    }
}

}  // namespace
}  // namespace perdix::cli

int main(int argc, char** argv) {
    return static_cast<int>(perdix::cli::run(argc, argv));
}
