// The commands that a run starts its own processes with.
#include "app/cli/command.h"
#include "core/deploy/child_process.h"
#include "core/deploy/process/agent_process.h"
#include "core/deploy/process/node_process.h"
#include "core/deploy/process/supervisor_process.h"

namespace perdix::cli {
namespace {

ExitStatus endWith(Diagnostics errors) {
    if (!errors.empty()) throw CommandFailure{ExitStatus::BadInput, std::move(errors)};
    return ExitStatus::Yes;
}

}  // namespace

Command addNodeCommand(CLI::App& app) {
    CLI::App* parser = addHiddenCommand(app, "node", "Serve as one node of a run");
    parser->add_option("NAME", "Shown in lists of processes");
    return {parser, [] { return endWith(deploy::serveAsNode()); }};
}

Command addAgentCommand(CLI::App& app) {
    CLI::App* parser = addHiddenCommand(app, "keeper", "Start and watch one node for a launcher");
    const CLI::Option* name = parser->add_option("LAUNCHER", "Who has started this process")->required();
    return {parser, [name] {
                const std::optional<Launcher> launcher = launcherNamed(name->as<std::string>());
                if (!launcher) rejectInput("there is no launcher `" + name->as<std::string>() + "`");
                return endWith(deploy::serveAsAgent(*launcher, deploy::ownBinary()));
            }};
}

Command addSupervisorCommand(CLI::App& app) {
    CLI::App* parser = addHiddenCommand(app, "tether", "Run a launcher, and end it with the controller");
    const CLI::Option* parent = parser->add_option("--parent", "The controller's process")->required();
    // The words are the launcher's, whatever they look like.
    parser->prefix_command();
    return {parser, [parser, parent] {
                const std::vector<std::string> words = parser->remaining();
                if (words.empty()) rejectInput("there is no launcher to start");
                return static_cast<ExitStatus>(
                    deploy::superviseLauncher(parent->as<pid_t>(), words.front(), {words.begin() + 1, words.end()}));
            }};
}

}  // namespace perdix::cli
