#include "core/cluster/launcher.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>

namespace perdix {

const std::vector<LauncherInfo>& allLaunchers() {
    static const std::vector<LauncherInfo> all{
        {Launcher::Local, "local", "This machine"},
        {Launcher::Slurm, "slurm", "Slurm", "srun", "slurm-client", "SLURM_PROCID"},
        {Launcher::Mpi, "mpi", "Open MPI", "mpirun", "openmpi-bin", "OMPI_COMM_WORLD_RANK"},
    };
    return all;
}

const LauncherInfo& infoOf(Launcher launcher) {
    return allLaunchers().at(static_cast<std::size_t>(launcher));
}

std::optional<Launcher> launcherNamed(std::string_view name) {
    const auto found = std::ranges::find(allLaunchers(), name, &LauncherInfo::name);
    return found == allLaunchers().end() ? std::nullopt : std::optional(found->launcher);
}

std::optional<std::filesystem::path> findProgramOf(Launcher launcher) {
    const char* path = std::getenv("PATH");
    std::istringstream folders(path ? path : "");
    for (std::string folder; std::getline(folders, folder, ':');) {
        const std::filesystem::path program = std::filesystem::path(folder) / infoOf(launcher).program;
        std::error_code unused;
        if (is_regular_file(program, unused) && access(program.c_str(), X_OK) == 0) return program;
    }
    return std::nullopt;
}

Diagnostics checkHosts(const HostSettings& hosts) {
    Diagnostics diagnostics;
    const auto reject = [&](const std::string& message) { addError(diagnostics, {}, message); };
    if (hosts.hostFile && hosts.launcher != Launcher::Mpi) {
        reject("a host file is only for the launcher `mpi`");
    } else if (hosts.hostFile && access(hosts.hostFile->c_str(), R_OK) != 0) {
        const std::string cause = std::generic_category().message(errno);
        reject(fmt::format("cannot read the host file {}: {}", hosts.hostFile->string(), cause));
    }
    if (hosts.launcher == Launcher::Local) {
        if (hosts.address || hosts.binary || !hosts.options.empty()) {
            reject(
                "an address, a binary for the hosts and a launcher's options are only for the launchers `slurm` and "
                "`mpi`; a local run stays on loopback");
        }
    } else if (!findProgramOf(hosts.launcher)) {
        const LauncherInfo& info = infoOf(hosts.launcher);
        reject(fmt::format("`{}` is not on the PATH; install {}, which on Debian is `apt install {}`", info.program,
                           info.title, info.debianPackage));
    }
    return diagnostics;
}

}  // namespace perdix
