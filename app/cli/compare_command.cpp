#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "app/cli/helper_programs.h"
#include "app/cli/measurement_text.h"
#include "app/cli/progress_line.h"
#include "app/cli/real_run.h"
#include "app/cli/run_recorder.h"
#include "app/server/interruption.h"
#include "core/language/files.h"
#include "core/measure/repeats.h"
#include "core/measure/report.h"

namespace perdix::cli {
namespace {

struct CompareOptions {
    ProgramOptions program;
    BenchmarkSettings settings;
    std::string plot;
    std::optional<std::string> workspace;
    bool timeline = false;
    bool json = false;
};

HelperProgram plotter() {
    return {"perdix-plot", "no plot was written"};
}

/// Finds what it can before the measuring, which takes long.
void checkPlotCanBeWritten(const std::filesystem::path& path) {
    const auto isItsSuffix = [&](const char* suffix) { return language::hasSuffix(path, suffix); };
    if (std::ranges::none_of(std::array{".png", ".pdf", ".svg"}, isItsSuffix))
        rejectInput(fmt::format("cannot write {}: a plot's name must end in .png, .pdf or .svg", path.string()));
    plotter().find();
}

void writePlot(const MeasuredPair& pair, const CompareOptions& options) {
    plotter().run({std::filesystem::absolute(options.plot), std::filesystem::path(options.program.file).filename()},
                  measure::toJson(pair));
    fmt::print(stderr, "The plot is in {}.\n", options.plot);
}

void printTables(const MeasuredPair& pair, RunStatus status, bool timeline) {
    for (const auto& [name, measurement] : {std::pair{"Original", &pair.original}, {"Rewritten", &pair.rewritten}})
        fmt::print("{}{}", tabulate(name, *measurement), timeline ? drawTimeline(*measurement) : "");
    if (status == RunStatus::Finished) {
        const measure::Gain gain = *measure::gainOver(pair.original, pair.rewritten);
        const char* doubt =
            gain.inconclusive ? "inconclusive, as the host was the limit at every load. It measured " : "";
        fmt::print("{}: {}{}, peak against peak{}.\n", pair.original.simulated ? "Simulated speedup" : "Speedup", doubt,
                   formatSpeedup(gain.ratio), gain.repeats > 1 ? " (" + measure::describeSpread(gain) + ")" : "");
    }
    fmt::print("{}", footnotes(pair.original, caveats(pair)));
}

ExitStatus compareWithRewrite(CompareOptions& options) {
    const Variant original = loadOriginal(options.program);
    const Variant rewritten = applySteps(original, options.program);
    if (rewritten.steps().empty()) {
        rejectInput(
            "there is nothing to compare the program with; give steps with --recipe or --step, which "
            "`perdix analyze` lists");
    }
    if (!options.plot.empty()) checkPlotCanBeWritten(options.plot);
    options.settings.launch.perdixBinary = deploy::ownBinary();
    RunRecorder recorder(options.workspace, options.program, options.settings);
    recorder.enter(original);
    recorder.enter(rewritten);

    const server::Interruption interruption;
    const RunResult<MeasuredPair> result = compare(original.expanded(), rewritten.expanded(), options.settings,
                                                   recorder.observing(ProgressLine().observer()), interruption.token());
    if (options.json && result.status != RunStatus::BadInput) {
        fmt::print("{}\n", measure::toJson(result.found));
    } else if (!result.found.original.points.empty()) {
        printTables(result.found, result.status, options.timeline);
    }
    const ExitStatus status = conclude(result.status, result.diagnostics);
    recorder.end(result.status, result.diagnostics);
    if (status == ExitStatus::Yes && !options.plot.empty()) writePlot(result.found, options);
    return status;
}

}  // namespace

Command addCompareCommand(CLI::App& app) {
    const auto options = std::make_shared<CompareOptions>();
    CLI::App* parser =
        addProgramCommand(app, "compare", "Measure the program and its rewrite on real processes, at one CPU share",
                          "samples/voting.ded --recipe samples/voting.recipe --plot voting.png", options->program);
    parser->get_option("--recipe")->description("The steps that make the rewritten program");
    parser->get_option("--step")->description("One more step, after the recipe's; may be repeated");
    parser->add_option("--plot", options->plot, "Draw latency against throughput, as .png, .pdf or .svg")
        ->type_name("FILE")
        ->check(outputFile());
    BenchmarkSettings& settings = options->settings;
    addSecondsOption(*parser, "--seconds",
                     fmt::format("How long each load is measured (default: {})", settings.duration.count()),
                     [&settings](Seconds time) { settings.duration = time; });
    addLoadOptions(*parser, settings, "one at which all nodes fit this machine; 1 with a launcher or --simulated");
    addTimelineFlag(*parser, options->timeline);
    addWorkspaceOption(*parser, options->workspace);
    addSimulationOptions(*parser, settings);
    addCompiledFlag(*parser, settings.launch.compiled);
    addLaunchOptions(*parser, settings.launch);
    addHostOptions(*parser, settings.launch.hosts);
    addJsonFlag(*parser, options->json);
    return {parser, [options] { return compareWithRewrite(*options); }};
}

}  // namespace perdix::cli
