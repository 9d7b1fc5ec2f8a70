#include "core/deploy/launcher_command.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/deploy/run_errors.h"
#include "core/deploy/slurm_request.h"
#include "core/language/limits.h"

namespace perdix::deploy {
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
    append(arguments, slurmResourceOptions(nodes));
    return arguments;
}

/// Returns the path at which another process can read the copy.
std::string copyHostFile(const std::filesystem::path& path, const MemoryFile& copy) {
    const Outcome<std::string> text = readHostFile(path);
    if (!text.value) throw Failure(text.diagnostics.front().message);
    if (!copy.descriptor().writeAll(*text.value + '\n')) runtime::throwSystemError("cannot copy the host file");
    return copy.path();
}

Arguments forMpi(const NodesToStart& nodes, const MemoryFile& hostFile) {
    Arguments arguments{"-n", std::to_string(nodes.names.size()), "--wdir", "/", "--stdin", "none"};
    // With a name alone, the value comes from mpirun's environment and stays off every command line.
    for (const char* variable : {runtime::JoinToken::nodeVariable, runtime::JoinToken::agentVariable, limitsVariable})
        append(arguments, {"-x", variable});
    if (const auto& file = nodes.launch.hosts.hostFile)
        append(arguments, {"--hostfile", copyHostFile(*file, hostFile)});
    if (nodes.neededShare < 1) arguments.emplace_back("--oversubscribe");
    // Open MPI 5 would bind each agent to a core of its own, and fail where a host has more slots than cores.
    const auto choosesBinding = [](const std::string& word) { return word.find("-bind-to") != std::string::npos; };
    if (std::ranges::none_of(nodes.launch.hosts.options, choosesBinding)) append(arguments, {"--bind-to", "none"});
    return arguments;
}

}  // namespace

std::vector<std::string> launcherCommand(const NodesToStart& nodes, const MemoryFile& hostFile) {
    const HostSettings& hosts = nodes.launch.hosts;
    const LauncherInfo& info = infoOf(hosts.launcher);
    Arguments arguments{findProgramOf(hosts.launcher).value_or(info.program).string()};
    append(arguments, hosts.launcher == Launcher::Slurm ? forSlurm(nodes) : forMpi(nodes, hostFile));
    append(arguments, hosts.options);
    append(arguments, {hosts.binary.value_or(absolute(nodes.launch.perdixBinary)), "keeper", std::string(info.name)});
    return arguments;
}

}  // namespace perdix::deploy
