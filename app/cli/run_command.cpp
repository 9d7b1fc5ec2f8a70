#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/measurement_text.h"
#include "app/cli/profile_text.h"
#include "app/cli/real_run.h"
#include "app/cli/run_recorder.h"
#include "app/cli/run_verdicts.h"
#include "app/server/interruption.h"
#include "core/measure/report.h"
#include "core/measure/scenario_run.h"

namespace perdix::cli {
namespace {

struct RunOptions {
    ProgramOptions program;
    BenchmarkSettings settings;
    /// Its default depends on what is run.
    std::optional<Seconds> seconds;
    WorkspaceOptions workspace;
    bool scenario = false;
    bool profile = false;
    bool timeline = false;
    bool json = false;
};

void printOutcome(const measure::ScenarioOutcome& outcome, bool json) {
    if (json) {
        nlohmann::ordered_json summary = {
            {"outputs", spelt(outcome.outputs)}, {"finished", outcome.wentQuiet}, {"unsent", outcome.unsent}};
        addVerdicts(summary, outcome.properties);
        printJson(summary);
    } else {
        for (const std::string& output : spelt(outcome.outputs)) fmt::print("{}\n", output);
    }
}

ExitStatus runScenarioOf(const Variant& variant, const RunOptions& options, const std::stop_token& stop) {
    ScenarioSettings settings{options.settings.launch};
    settings.timeLimit = options.seconds.value_or(settings.timeLimit);
    const RunResult<measure::ScenarioOutcome> result = measure::runScenario(variant.expanded(), settings, stop);
    if (result.status != RunStatus::BadInput) printOutcome(result.found, options.json);
    const ExitStatus status = conclude(result.status, result.diagnostics);
    report(diagnosticsOf(result.found.properties));
    return status == ExitStatus::Yes ? statusOf(result.found.properties) : status;
}

ExitStatus runWorkloadOf(const Variant& variant, const RunOptions& options, const std::stop_token& stop) {
    const ProgramPtr& program = variant.expanded();
    BenchmarkSettings settings = options.settings;
    settings.duration = options.seconds.value_or(settings.duration);
    settings.playsWholeTime = options.seconds.has_value();
    RunRecorder recorder(options.workspace, options.program, settings);
    recorder.enter(variant, variant.steps().empty() ? "Original" : "Rewritten");
    const RunResult<std::vector<Measurement>> result = recorder.measure(stop);
    const Measurement& measurement = result.found.front();
    if (options.json && result.status != RunStatus::BadInput) {
        fmt::print("{}\n", measure::toJson(measurement));
    } else if (!measurement.points.empty()) {
        const LoadPoint* peak = measurement.peak();
        fmt::print("{}{}{}{}", tabulate(options.program.file, measurement),
                   options.timeline ? drawTimeline(measurement) : "",
                   options.profile && peak ? tabulateProfile(*peak, *program) : "",
                   footnotes(measurement, caveats(measurement)));
    }
    const ExitStatus status = conclude(result.status, result.diagnostics);
    recorder.end(result.status, result.diagnostics);
    return status;
}

ExitStatus run(RunOptions& options) {
    const Variant variant = loadVariant(options.program);
    options.settings.launch.perdixBinary = deploy::ownBinary();
    const server::Interruption interruption;
    return (options.scenario ? runScenarioOf : runWorkloadOf)(variant, options, interruption.token());
}

}  // namespace

Command addRunCommand(CLI::App& app) {
    const auto options = std::make_shared<RunOptions>();
    CLI::App* parser = addProgramCommand(app, "run", "Measure the workload, or play the scenario, on real processes",
                                         "samples/voting.ded --clients 1,64,4096 --seconds 2", options->program);
    CLI::Option* scenario = parser->add_flag("--scenario", options->scenario,
                                             "Play the `.send` lines until only repeats are in flight, print the "
                                             "outputs, and judge the properties");
    addSecondsOption(*parser, "--seconds",
                     fmt::format("How long each load is measured (default: {}), or the scenario may take (default: {})",
                                 BenchmarkSettings().duration.count(), ScenarioSettings().timeLimit.count()),
                     [&seconds = options->seconds](Seconds time) { seconds = time; });
    for (CLI::Option* option : addLoadOptions(*parser, options->settings, "1")) option->excludes(scenario);
    parser->add_flag("--profile", options->profile, "Also print what each node, rule and channel cost at the peak")
        ->excludes(scenario);
    addTimelineFlag(*parser, options->timeline)->excludes(scenario);
    addSimulationOptions(*parser, options->settings)->excludes(scenario);
    addWorkspaceOptions(*parser, options->workspace)->excludes(scenario);
    addCompiledFlag(*parser, options->settings.launch.compiled);
    addLaunchOptions(*parser, options->settings.launch);
    addHostOptions(*parser, options->settings.launch.hosts);
    addJsonFlag(*parser, options->json);
    return {parser, [options] { return run(*options); }};
}

}  // namespace perdix::cli
