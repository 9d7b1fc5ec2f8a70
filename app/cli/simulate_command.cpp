#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "core/simulate/random_schedule.h"

namespace perdix::cli {
namespace {

struct SimulateOptions {
    ProgramOptions program;
    PlayOptions play;
    bool json = false;
};

ExitStatus simulate(const SimulateOptions& options) {
    const ProgramPtr program = loadVariant(options.program).expanded();
    if (program->syntax.scenario.empty()) warn("the program has no `.send` line, so the client sends nothing");
    Simulation simulation(compileForSimulation(program, options.play.seed));
    const bool finished = playScenario(simulation, options.play);
    for (const NodeId id : simulation.unsettled()) {
        warn(fmt::format("{} did not settle in {} ticks, so it uses ticks as a clock",
                         simulation.executable().deployment()[id].name, settlingLimit));
    }
    if (!finished)
        warn(fmt::format("stopped after {} ticks, with more to come; --ticks allows more", simulation.ticks()));
    if (options.json) {
        printJson({{"outputs", spelt(simulation.outputs())},
                   {"finished", finished},
                   {"ticks", simulation.ticks()},
                   {"seed", options.play.seed}});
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
    parser->add_option("--seed", options->play.seed, "Decides the schedule and the keys")
        ->check(CLI::NonNegativeNumber)
        ->capture_default_str();
    parser->add_option("--ticks", options->play.maxTicks, "Stop after this many ticks of all nodes together")
        ->check(CLI::PositiveNumber)
        ->capture_default_str();
    addJsonFlag(*parser, options->json);
    return {parser, [options] { return simulate(*options); }};
}

}  // namespace perdix::cli
