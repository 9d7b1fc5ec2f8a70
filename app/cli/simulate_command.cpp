#include <fmt/format.h>

#include <nlohmann/json.hpp>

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
    if (!trace.failures.empty()) throw CommandFailure{ExitStatus::No, trace.failures};
    if (options.json) {
        printJson({{"outputs", spelt(simulation.outputs())},
                   {"finished", finished},
                   {"ticks", simulation.ticks()},
                   {"seed", trace.options.seed}});
    } else {
        for (const std::string& output : spelt(simulation.outputs())) fmt::print("{}\n", output);
    }
    return ExitStatus::Yes;
}

}  // namespace

Command addSimulateCommand(CLI::App& app) {
    const auto options = std::make_shared<SimulateOptions>();
    CLI::App* parser = addProgramCommand(app, "simulate", "Play the scenario in one process, on a seeded schedule",
                                         "samples/voting.ded --seed 7", options->program);
    addForceFlag(*parser, options->program);
    addScheduleOptions(*parser, options->schedule);
    parser->add_option("--save-schedule", options->saveTo, "Write the schedule that was played to this file")
        ->type_name("OUT")
        ->check(outputFile());
    addJsonFlag(*parser, options->json);
    return {parser, [options] { return simulate(*options); }};
}

}  // namespace perdix::cli
