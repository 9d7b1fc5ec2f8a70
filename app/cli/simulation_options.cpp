#include "app/cli/simulation_options.h"

#include <fmt/format.h>

#include <ranges>

#include "core/engine/recovery.h"
#include "core/language/files.h"
#include "core/simulate/schedule.h"

namespace perdix::cli {

void addNetworkOptions(CLI::App& command, SimulationOptions& simulation, FaultBounds& faults) {
    command.add_option("--seed", simulation.seed, "Decides the keys, and any random schedule")
        ->transform(wholeNumber(0, std::numeric_limits<std::uint64_t>::max()))
        ->capture_default_str();
    command.add_flag_callback(
        "--any-tick", [&simulation] { simulation.pacing = Pacing::AnyTick; },
        "Let nodes take input before they have settled");
    command.add_option("--drops", faults.drops, "Let up to this many messages between nodes be lost")
        ->transform(wholeNumber(0));
    command.add_option("--crashes", faults.crashes, "Let up to this many nodes die")->transform(wholeNumber(0));
    command.add_option("--restarts", faults.restarts, "Let up to this many nodes restart from their logs")
        ->transform(wholeNumber(0));
}

void addTimerFiringsOption(CLI::App& command, int& firings, std::map<std::string, int>& firingsByTimer) {
    constexpr std::uint64_t mostFirings = 100;
    const auto read = [&](const std::string& text) {
        std::set<std::string> bounded;
        for (const auto item : std::views::split(text, ',')) {
            const std::string bound(item.begin(), item.end());
            const std::size_t equals = bound.find('=');
            const std::string timer =
                equals == std::string::npos ? "" : CLI::detail::trim_copy(bound.substr(0, equals));
            std::string count = CLI::detail::trim_copy(bound.substr(equals + 1));
            std::string error = wholeNumber(0, mostFirings)(count);
            if (equals != std::string::npos && timer.empty())
                error = "a timer's name must come before `=`, as in 2,beat=1";
            if (!bounded.insert(timer).second)
                error =
                    timer.empty() ? "only one number can be without a name" : fmt::format("`{}` has two bounds", timer);
            if (!error.empty()) throw CLI::ValidationError("--timer-firings", error);
            (timer.empty() ? firings : firingsByTimer[timer]) = std::stoi(count);
        }
    };
    command
        .add_option_function<std::string>("--timer-firings", read,
                                          "How often each timer may fire; 2,beat=1 gives one its own bound")
        ->type_name("N[,TIMER=N...]")
        ->default_str(std::to_string(firings));
}

void addScheduleOptions(CLI::App& command, ScheduleOptions& options) {
    addNetworkOptions(command, options.simulation, options.play.faults);
    command.add_option("--ticks", options.play.maxTicks, "Stop after this many ticks of all nodes together")
        ->transform(wholeNumber(1, std::numeric_limits<std::uint64_t>::max()))
        ->default_str(std::to_string(limitOf(Limit::Ticks)));
    command.add_option("--schedule", options.file, "Replay this schedule exactly")->type_name("FILE");
}

Played play(const ProgramPtr& program, const ScheduleOptions& options) {
    const bool replays = !options.file.empty();
    Played played{replays ? valueOf(simulate::replaySchedule(program, valueOf(language::readSource(options.file)),
                                                             options.simulation))
                          : simulate::Simulation(program, options.simulation)};
    const simulate::Simulation& simulation = played.simulation;
    if (replays) {
        if (simulation.trace().events.empty()) warn("the schedule has no event, so the nodes only start");
        played.finished = simulation.drained();
    } else {
        if (program->syntax.scenario.empty()) warn("the program has no `.send` line, so the client sends nothing");
        if (const auto objection = engine::objectionToRestarts(simulation.executable());
            objection && options.play.faults.restarts > 0)
            throw CommandFailure{ExitStatus::BadInput, {{Severity::Error, {}, *objection}}};
        played.finished = simulate::playScenario(played.simulation, options.play);
    }
    for (const NodeId id : simulation.unsettled())
        warn(fmt::format("{} did not settle in {} ticks, so it uses ticks as a clock", simulation.trace().nameOf(id),
                         engine::settlingLimit));
    if (!played.finished && !replays)
        warn(fmt::format("stopped after {} ticks, with more to come; --ticks allows more", simulation.ticks()));
    return played;
}

}  // namespace perdix::cli
