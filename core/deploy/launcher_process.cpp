#include "core/deploy/launcher_process.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <csignal>
#include <set>
#include <sstream>

#include "core/deploy/process/supervisor_process.h"
#include "core/deploy/run_errors.h"
#include "core/language/limits.h"

namespace perdix {
namespace {

using Arguments = std::vector<std::string>;

void append(Arguments& arguments, const Arguments& more) {
    arguments.insert(arguments.end(), more.begin(), more.end());
}

// Both start in `/`, since the hosts need not have the user's folder.
Arguments forSlurm(const NodesToStart& nodes) {
    Arguments arguments{fmt::format("--ntasks={}", nodes.names.size()),
                        "--job-name=perdix",
                        "--chdir=/",
                        "--export=ALL",
                        "--input=none",
                        "--mpi=none",
                        "--kill-on-bad-exit"};
    arguments.emplace_back(nodes.neededShare < 1 ? "--overcommit" : "--cpus-per-task=1");
    return arguments;
}

/// Returns the path at which another process can read the copy.
std::string copyHostFile(const std::filesystem::path& path, const MemoryFile& copy) {
    const Outcome<std::string> text = readHostFile(path);
    if (!text.value) throw RunFailure(text.diagnostics.front().message);
    if (!copy.descriptor().writeAll(*text.value + '\n')) throwSystemError("cannot copy the host file");
    return copy.path();
}

Arguments forMpi(const NodesToStart& nodes, const MemoryFile& hostFile) {
    Arguments arguments{"-n", std::to_string(nodes.names.size()), "--wdir", "/", "--stdin", "none"};
    // With a name alone, the value comes from mpirun's environment and stays off every command line.
    for (const char* variable : {JoinToken::nodeVariable, JoinToken::agentVariable, limitsVariable})
        append(arguments, {"-x", variable});
    if (const auto& file = nodes.launch.hosts.hostFile)
        append(arguments, {"--hostfile", copyHostFile(*file, hostFile)});
    if (nodes.neededShare < 1) arguments.emplace_back("--oversubscribe");
    return arguments;
}

Invocation invocationFor(const NodesToStart& nodes, const JoinToken& agents, const MemoryFile& hostFile,
                         const Descriptor& output) {
    // Several processes write to it.
    fcntl(output.number(), F_SETFL, O_APPEND);
    const HostSettings& hosts = nodes.launch.hosts;
    const LauncherInfo& info = infoOf(hosts.launcher);
    const std::filesystem::path own = absolute(nodes.launch.perdixBinary);
    Arguments arguments{"tether", "--parent=" + std::to_string(getpid()),
                        findProgramOf(hosts.launcher).value_or(info.program)};
    append(arguments, hosts.launcher == Launcher::Slurm ? forSlurm(nodes) : forMpi(nodes, hostFile));
    append(arguments, hosts.options);
    append(arguments, {hosts.binary.value_or(own), "keeper", std::string(info.name)});
    return {.program = own,
            .arguments = std::move(arguments),
            .environment = {fmt::format("{}={}", JoinToken::nodeVariable, toString(nodes.token)),
                            fmt::format("{}={}", JoinToken::agentVariable, toString(agents))},
            .output = &output};
}

}  // namespace

LauncherProcess::LauncherProcess(const NodesToStart& nodes, const JoinToken& agents)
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

}  // namespace perdix
