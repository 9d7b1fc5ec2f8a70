// Who places the nodes on hosts and starts them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/language/diagnostic.h"
#include "core/runtime/net/contact.h"

namespace perdix {

enum class Launcher : std::uint8_t { Local, Slurm, Mpi };

struct LauncherInfo {
    Launcher launcher;
    /// As in `--launcher`.
    std::string_view name;
    std::string_view title;
    /// The rest is empty for this machine.
    std::string_view program;
    std::string_view debianPackage;
    /// Where it tells each process its number, from 0.
    const char* rankVariable = nullptr;
};

/// In the order of the enumeration.
const std::vector<LauncherInfo>& allLaunchers();
const LauncherInfo& infoOf(Launcher launcher);
std::optional<Launcher> launcherNamed(std::string_view name);
/// Unset if its program is not on the PATH.
std::optional<std::filesystem::path> findProgramOf(Launcher launcher);

/// All but the first are for other launchers than the local one.
struct HostSettings {
    Launcher launcher = Launcher::Local;
    /// For mpirun.
    std::optional<std::filesystem::path> hostFile;
    /// Where the hosts reach this machine. Without it, that is `usualOwnAddress`.
    std::optional<HostAddress> address;
    /// Where the hosts have `perdix`, if not where this machine has.
    std::optional<std::filesystem::path> binary;
    /// Passed on to the launcher, such as `--partition=lab`.
    std::vector<std::string> options;
};

/// With plain line ends and no byte-order mark, since mpirun takes nothing else.
Outcome<std::string> readHostFile(const std::filesystem::path& path);

/// Errors for settings that do not go together, and for a launcher or a host file that is missing.
Diagnostics checkHosts(const HostSettings& hosts);

}  // namespace perdix
