#include "app/cli/real_run.h"

#include <fmt/format.h>

namespace perdix::cli {

std::filesystem::path ownBinary() {
    return std::filesystem::read_symlink("/proc/self/exe");
}

void addLaunchOptions(CLI::App& command, LaunchSettings& settings) {
    CLI::Option* noLog = command.add_flag_callback(
        "--no-log", [&settings] { settings.writeLogs = false; }, "Write no `.log` relation to disk");
    command
        .add_option_function<std::string>(
            "--log-folder", [&settings](const std::string& folder) { settings.logFolder = folder; },
            "Keep the logs there, one file for each node")
        ->type_name("FOLDER")
        ->excludes(noLog);
}

std::vector<CLI::Option*> addLoadOptions(CLI::App& command, BenchmarkSettings& settings,
                                         const std::string& usualShare) {
    return {command
                .add_option("--clients", settings.clients,
                            "The loads to measure (default: raise the load until throughput stops rising)")
                ->type_name("N,N,...")
                ->delimiter(',')
                ->allow_extra_args(false),
            addSecondsOption(command, "--warmup",
                             fmt::format("How long each load runs first (default: {})", settings.warmup.count()),
                             [&settings](Seconds time) { settings.warmup = time; }),
            command
                .add_option_function<double>(
                    "--cpu-share", [&settings](double share) { settings.cpuShare = share; },
                    fmt::format("Slow each node to this part of one core, such as 0.05 (default: {})", usualShare))
                ->type_name("F")};
}

CLI::Option* addSecondsOption(CLI::App& command, const std::string& name, const std::string& help,
                              std::function<void(Seconds)> set) {
    return command
        .add_option_function<double>(
            name, [set = std::move(set)](double seconds) { set(Seconds(seconds)); }, help)
        ->type_name("S");
}

ExitStatus conclude(RunStatus status, const Diagnostics& diagnostics) {
    // The reason for an early end belongs below what was found until then.
    std::fflush(stdout);
    report(diagnostics);
    if (status == RunStatus::Cancelled) warn("the run was interrupted, so its results are incomplete");
    if (status == RunStatus::Finished) return ExitStatus::Yes;
    return status == RunStatus::BadInput ? ExitStatus::BadInput : ExitStatus::No;
}

}  // namespace perdix::cli
