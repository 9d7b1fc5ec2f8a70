#include "core/deploy/slurm_request.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include "core/deploy/child_process.h"
#include "core/deploy/memory_file.h"

namespace perdix::deploy {
namespace {

struct Partition {
    int hosts = 0;
    /// Of the smallest host.
    int cores = 0;
};

/// Empty for the default one.
std::string chosenPartition(const std::vector<std::string>& options) {
    const char* variable = std::getenv("SLURM_PARTITION");
    std::string chosen = variable ? variable : "";
    for (std::size_t at = 0; at < options.size(); ++at) {
        const std::string& word = options[at];
        if (word == "-p" || word == "--partition") {
            chosen = at + 1 < options.size() ? options[at + 1] : "";
        } else if (word.starts_with("--partition=")) {
            chosen = word.substr(word.find('=') + 1);
        } else if (word.starts_with("-p")) {
            chosen = word.substr(2);
        }
    }
    return chosen;
}

/// It has no hosts if sinfo does not say.
Partition askSinfo(const std::string& name) {
    const std::optional<std::filesystem::path> program = findProgram("sinfo");
    if (!program) return {};
    const MemoryFile answer("sinfo", "cannot make room for the answer of sinfo");
    Invocation call{.program = *program,
                    .arguments = {"--noheader", "--exact", "--format=%P %D %X %Y"},
                    .output = &answer.descriptor()};
    if (!name.empty()) call.arguments.push_back("--partition=" + name);
    ChildProcess(call).waitFor(std::chrono::seconds(5));

    Partition partition;
    std::ifstream lines(answer.path());
    std::string listed;
    for (int hosts = 0, sockets = 0, cores = 0; lines >> listed >> hosts >> sockets >> cores;) {
        if (name.empty() && !listed.ends_with('*')) continue;
        partition.cores = partition.hosts == 0 ? sockets * cores : std::min(partition.cores, sockets * cores);
        partition.hosts += hosts;
    }
    return partition;
}

bool choosesHosts(const std::string& option) {
    return std::ranges::any_of(std::array{"-N", "-w", "-F", "--node", "--ntasks-per-node"},
                               [&](const char* start) { return option.starts_with(start); });
}

int dividedRoundingUp(int number, int divisor) {
    return (number + divisor - 1) / divisor;
}

}  // namespace

std::vector<std::string> slurmResourceOptions(const NodesToStart& nodes) {
    const bool sharesCores = nodes.neededShare < 1;
    // The job has its cores already. A shell from `srun --pty` is a step that holds them, unless steps may overlap.
    if (std::getenv("SLURM_JOB_ID")) return {"--overlap", sharesCores ? "--overcommit" : "--cpus-per-task=1"};
    // Without the first, a CPU is a hardware thread.
    if (!sharesCores) return {"--threads-per-core=1", "--cpus-per-task=1"};

    // With `--overcommit`, Slurm allocates the CPUs of just one task on each host. So one task must ask for them all.
    const auto needed = static_cast<int>(std::ceil(nodes.neededShare * static_cast<double>(nodes.names.size())));
    const Partition partition = needed > 1 ? askSinfo(chosenPartition(nodes.launch.hosts.options)) : Partition();
    const bool isKnown = partition.hosts > 0 && partition.cores > 0;
    const int hosts = isKnown ? std::min(dividedRoundingUp(needed, partition.cores), partition.hosts) : 1;
    const int cores = isKnown ? std::min(dividedRoundingUp(needed, hosts), partition.cores) : std::max(needed, 1);
    std::vector<std::string> options{"--threads-per-core=1", "--overcommit", fmt::format("--cpus-per-task={}", cores)};
    if (std::ranges::none_of(nodes.launch.hosts.options, choosesHosts))
        options.push_back(fmt::format("--nodes={}", hosts));
    return options;
}

}  // namespace perdix::deploy
