#include <fmt/format.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "app/cli/lockstep_commands.h"
#include "app/cli/run_verdicts.h"
#include "app/cli/simulation_options.h"
#include "core/simulate/schedule.h"

namespace perdix::cli {
namespace {

struct SimulateOptions {
    ProgramOptions program;
    ScheduleOptions schedule;
    std::string saveTo;
    bool json = false;
};

ExitStatus simulate(const SimulateOptions& options) {
    const auto [simulation, finished] = play(loadVariant(options.program).expanded(), options.schedule);
    const Trace& trace = simulation.trace();
    if (!options.saveTo.empty()) writeResult(options.saveTo, simulate::printSchedule(trace));
    const std::vector<simulate::RunVerdict> verdicts = simulate::judgeRun(trace);
    const bool ruleFailed = !trace.failures.empty();
    if (options.json) {
        nlohmann::ordered_json json = {{"outputs", spelt(simulation.outputs())},
                                       {"finished", finished && !simulation.isPastLimit()},
                                       {"ticks", simulation.ticks()},
                                       {"seed", trace.options.seed}};
        if (ruleFailed) json["flaw"] = "failure";
        addVerdicts(json, verdicts);
        printJson(json);
    } else if (!ruleFailed) {
        for (const std::string& output : spelt(simulation.outputs())) fmt::print("{}\n", output);
    }
    // What is wrong belongs below the outputs.
    std::fflush(stdout);
    report(trace.failures);
    report(diagnosticsOf(verdicts, &trace));
    for (const simulate::RunVerdict& verdict : verdicts) {
        if (const std::string trees = verdict.calmed ? whyMissing(verdict, verdict.calmed) : ""; !trees.empty())
            fmt::print(stderr, "\nWhy it is missing:\n{}", trees);
    }
    return ruleFailed ? ExitStatus::No : statusOf(verdicts);
}

}  // namespace

Command addSimulateCommand(CLI::App& app) {
    const auto options = std::make_shared<SimulateOptions>();
    CLI::App* parser = addProgramCommand(
        app, "simulate", "Play the scenario in one process, on a seeded schedule, and check its properties",
        "samples/voting.ded --seed 7", options->program);
    addForceFlag(*parser, options->program);
    addScheduleOptions(*parser, options->schedule);
    parser->add_option("--save-schedule", options->saveTo, "Write the schedule that was played to this file")
        ->type_name("OUT")
        ->check(outputFile());
    addJsonFlag(*parser, options->json);
    return {parser, [options, rounds = addLockstepOptions(*parser)] {
                if (!rounds->end) return simulate(*options);
                const ScheduleOptions& schedule = options->schedule;
                return simulateInLockstep(
                    *rounds, {options->program.file, schedule.play.faults.crashes, options->saveTo, options->json},
                    schedule.simulation.seed, schedule.file);
            }};
}

}  // namespace perdix::cli
