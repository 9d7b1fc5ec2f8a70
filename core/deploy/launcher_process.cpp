#include "core/deploy/launcher_process.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <csignal>
#include <set>
#include <sstream>

#include "core/deploy/launcher_command.h"
#include "core/deploy/process/supervisor_process.h"

namespace perdix::deploy {
namespace {

Invocation invocationFor(const NodesToStart& nodes, const runtime::JoinToken& agents, const MemoryFile& hostFile,
                         const runtime::Descriptor& output) {
    // Several processes write to it.
    fcntl(output.number(), F_SETFL, O_APPEND);
    const std::filesystem::path own = absolute(nodes.launch.perdixBinary);
    std::vector<std::string> arguments = launcherCommand(nodes, hostFile);
    arguments.insert(arguments.begin(), {"tether", "--parent=" + std::to_string(getpid())});
    return {.program = own,
            .arguments = std::move(arguments),
            .environment = {runtime::environmentEntry(runtime::JoinToken::nodeVariable, nodes.token),
                            runtime::environmentEntry(runtime::JoinToken::agentVariable, agents)},
            .output = &output,
            .limits = nodes.limits};
}

}  // namespace

LauncherProcess::LauncherProcess(const NodesToStart& nodes, const runtime::JoinToken& agents)
    : program_(infoOf(nodes.launch.hosts.launcher).program),
      hostFile_("hosts", "cannot copy the host file"),
      output_("launcher", "cannot make room for the launcher's output"),
      process_(invocationFor(nodes, agents, hostFile_, output_.descriptor())) {}

LauncherProcess::~LauncherProcess() {
    if (endsByItself_ && process_.waitFor(std::chrono::seconds(10))) return;
    process_.signal(SIGTERM);
    process_.waitFor(longestEndOfLauncher);
}

std::string LauncherProcess::quoteOutput() const {
    constexpr std::size_t mostBytes = 16 << 10;
    constexpr std::size_t mostLines = 10;
    std::string text(mostBytes, '\0');
    text.resize(std::max<ssize_t>(pread(output_.descriptor().number(), text.data(), text.size(), 0), 0));
    std::istringstream lines(text);
    std::set<std::string> seen;
    std::string quote;
    for (std::string line; seen.size() < mostLines && std::getline(lines, line);) {
        // mpirun frames its messages with dashes, and agents that fail all say the same.
        if (line.find_first_not_of("- \t\r") != std::string::npos && seen.insert(line).second) quote += "\n    " + line;
    }
    return quote.empty() ? quote : fmt::format(". {} said:{}", program_, quote);
}

}  // namespace perdix::deploy
