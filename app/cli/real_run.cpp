#include "app/cli/real_run.h"

#include <fmt/format.h>

namespace perdix::cli {
namespace {

CLI::Option* addKillOption(CLI::App& command, BenchmarkSettings& settings) {
    const auto add = [&settings](const std::vector<std::string>& texts) {
        for (const std::string& text : texts) {
            const std::optional<Kill> kill = parseKill(text);
            if (!kill) {
                throw CLI::ValidationError(
                    fmt::format("--kill takes a node and a time in seconds, such as 'leader[0]@1.5', not `{}`", text));
            }
            settings.kills.push_back(*kill);
        }
    };
    return command
        .add_option_function<std::vector<std::string>>(
            "--kill", add, "Kill a node so long after each load starts, warm-up included; may be repeated")
        ->type_name("NODE@SECONDS")
        ->allow_extra_args(false);
}

}  // namespace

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
    CLI::Option* kill = addKillOption(command, settings);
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
                ->type_name("F"),
            command
                .add_option("--repeats", settings.repeats,
                            "Measure each load so many times, and report the median and the range (default: 1)")
                ->type_name("N"),
            kill,
            addSecondsOption(command, "--retry-after",
                             fmt::format("After a kill, send a command again when it has waited so long (default: "
                                         "twice the longest latency, and at least {})",
                                         shortestUsualRetry.count()),
                             [&settings](Seconds time) { settings.retryAfter = time; })
                ->needs(kill)};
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
