#include "app/cli/real_run.h"

#include <fmt/format.h>

#include "core/language/files.h"
#include "core/simulate/virtual_time/network.h"

namespace perdix::cli {
namespace {

simulate::Network chosenNetwork(const std::string& choice) {
    if (const std::optional<simulate::Network> named = simulate::networkNamed(choice)) return *named;
    if (std::error_code error; !std::filesystem::exists(choice, error)) {
        throw CLI::ValidationError(
            fmt::format("--network takes datacentre, paper or a file, and there is no file `{}`", choice));
    }
    return valueOf(simulate::parseNetwork(valueOf(language::readSource(choice))));
}

template <class Fault>
CLI::Option* addFaultOption(CLI::App& command, const std::string& name, const std::string& help,
                            const std::string& form, std::optional<Fault> (*parse)(std::string_view),
                            std::vector<Fault>& faults) {
    const auto add = [=, &faults](const std::vector<std::string>& texts) {
        for (const std::string& text : texts) {
            const std::optional<Fault> fault = parse(text);
            if (!fault) throw CLI::ValidationError(fmt::format("{} takes {}, not `{}`", name, form, text));
            faults.push_back(*fault);
        }
    };
    return command.add_option_function<std::vector<std::string>>(name, add, help + "; may be repeated")
        ->allow_extra_args(false);
}

std::vector<CLI::Option*> addFaultOptions(CLI::App& command, BenchmarkSettings& settings) {
    const std::vector<CLI::Option*> options{
        addFaultOption(command, "--kill", "Kill a node so long after each load starts, warm-up included",
                       "a node and a time in seconds, such as 'leader[0]@1.5'", parseKill, settings.kills)
            ->type_name("NODE@SECONDS"),
        addFaultOption(command, "--restart", "Kill a node's fault domain then, and start it again from its logs",
                       "a node and a time in seconds, such as 'leader[0]@1.5'", parseRestart, settings.restarts)
            ->type_name("NODE@SECONDS"),
        addFaultOption(command, "--pause", "Stop a node between these seconds of each load",
                       "a node and two times in seconds, such as 'leader[0]@1-1.5'", parsePause, settings.pauses)
            ->type_name("NODE@FROM-UNTIL"),
        addFaultOption(command, "--drop", "Lose this share of a channel's messages",
                       "a channel and a share from 0 to 1, such as vote=0.01", parseLoss, settings.losses)
            ->type_name("CHANNEL=F"),
        command
            .add_option_function<double>(
                "--delay", [&settings](double time) { settings.linkDelay = Seconds(time / 1000); },
                "Add so many milliseconds to every message between two processes")
            ->type_name("MS")
            ->transform(decimalNumber()),
        addSecondsOption(
            command, "--retry-after",
            fmt::format("Send a command again when it has waited so long (default: only under faults, after "
                        "twice the longest latency, and at least {})",
                        shortestUsualRetry.count()),
            [&settings](Seconds time) { settings.retryAfter = time; })};
    for (CLI::Option* option : options) option->group("Faults");
    return options;
}

}  // namespace

void addCompiledFlag(CLI::App& command, bool& isCompiled) {
    command.add_flag("--compiled", isCompiled, "Compile the program to C++ first, and run that; needs a C++ compiler");
}

CLI::Option* addSimulationOptions(CLI::App& command, BenchmarkSettings& settings) {
    CLI::Option* simulated = command.add_flag_callback(
        "--simulated",
        [&settings] {
            if (!settings.simulated) settings.simulated = std::make_shared<const simulate::Network>();
        },
        "Play the load in virtual time, where each node is a machine of its own; starts no process");
    command
        .add_option_function<std::string>(
            "--network",
            [&settings](const std::string& choice) {
                settings.simulated = std::make_shared<const simulate::Network>(chosenNetwork(choice));
            },
            "For --simulated: datacentre, paper, or a file with a table of regions (default: datacentre)")
        ->type_name("NETWORK")
        ->needs(simulated);
    return simulated;
}

void addLaunchOptions(CLI::App& command, LaunchSettings& settings) {
    CLI::Option* noLog = command.add_flag_callback(
        "--no-log", [&settings] { settings.writeLogs = false; }, "Write no `.log` relation to disk");
    command
        .add_option_function<std::string>(
            "--log-folder", [&settings](const std::string& folder) { settings.logFolder = folder; },
            "Keep the logs there, as a text file for each node")
        ->type_name("FOLDER")
        ->check(logFolder())
        ->excludes(noLog);
    addSecondsOption(
        command, "--hang-after",
        fmt::format("End the run if a node is silent for so long (default: {})", settings.hangAfter.count()),
        [&settings](Seconds time) { settings.hangAfter = time; });
}

void addHostOptions(CLI::App& command, HostSettings& hosts) {
    const auto add = [&](const std::string& name, const std::string& value, const std::string& help,
                         const std::function<void(const std::string&)>& set) {
        return command.add_option_function<std::string>(name, set, help)->type_name(value)->group("Many machines");
    };
    std::vector<std::string> names;
    for (const LauncherInfo& info : allLaunchers()) names.emplace_back(info.name);
    add("--launcher", "NAME", "Who places and starts the nodes (default: local)", [&hosts](const std::string& name) {
        hosts.launcher = *launcherNamed(name);
    })->check(CLI::IsMember(names));
    add("--hostfile", "FILE", "The hosts for mpirun", [&hosts](const std::string& path) { hosts.hostFile = path; });
    add("--address", "IP", "Where the hosts reach this machine (default: its first interface)",
        [&hosts](const std::string& text) {
            hosts.address = parseHostAddress(text);
            if (!hosts.address)
                throw CLI::ValidationError(
                    fmt::format("--address takes an IPv4 address of this machine, not `{}`", text));
        });
    add("--host-binary", "FILE", "Where the hosts have perdix (default: where this machine has)",
        [&hosts](const std::string& path) { hosts.binary = path; });
    command
        .add_option("--launcher-option", hosts.options,
                    "Pass this on, as in --launcher-option=--partition=lab; may be repeated")
        ->type_name("WORD")
        ->allow_extra_args(false)
        ->group("Many machines");
}

std::vector<CLI::Option*> addLoadOptions(CLI::App& command, BenchmarkSettings& settings,
                                         const std::string& usualShare) {
    std::vector<CLI::Option*> options{
        command
            .add_option("--clients", settings.clients,
                        "The loads to measure (default: raise the load until throughput stops rising)")
            ->type_name("N,N,...")
            ->transform(wholeNumber(1, mostClients))
            ->delimiter(',')
            ->allow_extra_args(false),
        addSecondsOption(command, "--warmup",
                         fmt::format("How long each load runs first (default: {})", settings.warmup.count()),
                         [&settings](Seconds time) { settings.warmup = time; }),
        command
            .add_option_function<double>(
                "--cpu-share", [&settings](double share) { settings.cpuShare = share; },
                fmt::format("Slow each node to this part of one core, such as 0.05 (default: {})", usualShare))
            ->type_name("F")
            ->transform(decimalNumber()),
        command
            .add_option("--repeats", settings.repeats,
                        "Measure each load so many times, and report the median and the range (default: 1)")
            ->type_name("N")
            ->transform(wholeNumber(1, mostRepeats)),
        command
            .add_option_function<int>(
                "--peak-repeats", [&settings](int repeats) { settings.peakRepeats = repeats; },
                "Measure each peak so many times (default: as often as a narrow interval needs, and time "
                "allows)")
            ->type_name("N")
            ->transform(wholeNumber(1, mostRepeats)),
        addSecondsOption(
            command, "--time-limit",
            fmt::format("Stop repeating the peaks of a sweep after so long (default: {})", settings.timeLimit.count()),
            [&settings](Seconds time) { settings.timeLimit = time; })};
    std::ranges::copy(addFaultOptions(command, settings), std::back_inserter(options));
    return options;
}

CLI::Option* addTimelineFlag(CLI::App& command, bool& timeline) {
    return command.add_flag("--timeline", timeline, "Also print throughput over time, for the peak's load");
}

CLI::Option* addSecondsOption(CLI::App& command, const std::string& name, const std::string& help,
                              std::function<void(Seconds)> set) {
    return command
        .add_option_function<double>(
            name, [set = std::move(set)](double seconds) { set(Seconds(seconds)); }, help)
        ->type_name("S")
        ->transform(decimalNumber());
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
