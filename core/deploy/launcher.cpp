#include "core/deploy/launcher.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>

#include "core/deploy/child_process.h"
#include "core/language/files.h"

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
    return deploy::findProgram(infoOf(launcher).program);
}

Outcome<std::string> readHostFile(const std::filesystem::path& path) {
    const auto reject = [&](std::string_view reason) {
        return Outcome<std::string>{{},
                                    {{Severity::Error, {}, fmt::format("the host file {} {}", path.string(), reason)}}};
    };
    // It is read for each load, which a pipe would not allow.
    if (std::error_code unused; !is_regular_file(path, unused)) return reject("is missing, or is no ordinary file");
    const Outcome<SourcePtr> source = language::readSource(path);
    if (!source.value) return {{}, source.diagnostics};
    std::istringstream lines((*source.value)->text);
    for (std::string line; std::getline(lines >> std::ws, line);) {
        if (!line.starts_with('#')) return {(*source.value)->text};
    }
    return reject("names no host");
}

Diagnostics checkHosts(const HostSettings& hosts) {
    Diagnostics diagnostics;
    const auto reject = [&](const std::string& message) { addError(diagnostics, {}, message); };
    if (hosts.hostFile && hosts.launcher != Launcher::Mpi) {
        reject("a host file is only for the launcher `mpi`");
    } else if (hosts.hostFile) {
        diagnostics = readHostFile(*hosts.hostFile).diagnostics;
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
