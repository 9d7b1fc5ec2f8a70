#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "app/cli/helper_programs.h"
#include "app/cli/measurement_text.h"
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
    std::vector<std::string> otherFiles;
    std::string plot;
    WorkspaceOptions workspace;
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

/// The measured programs, of which the first is the original.
struct Comparison {
    std::vector<std::string> names;
    std::vector<Measurement> found;

    MeasuredPair firstPair() const { return {found[0], found[1]}; }
    std::string toJson() const { return measure::toJson(firstPair(), std::span(found).subspan(2)); }
};

std::string figureOf(const Comparison& comparison, const std::string& title) {
    nlohmann::json figure{{"title", title}};
    for (std::size_t index = 0; index < comparison.found.size(); ++index) {
        figure["series"].push_back(
            {{"name", comparison.names[index]},
             {"runs", nlohmann::json::array({nlohmann::json::parse(measure::toJson(comparison.found[index]))})}});
    }
    return figure.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void writePlot(const Comparison& comparison, const CompareOptions& options) {
    const std::string title = std::filesystem::path(options.program.file).filename();
    plotter().run({std::filesystem::absolute(options.plot), title},
                  options.otherFiles.empty() ? comparison.toJson() : figureOf(comparison, title));
    fmt::print(stderr, "The plot is in {}.\n", options.plot);
}

std::string describeSpeedup(const Measurement& original, const Measurement& other, const std::string& of,
                            bool isSweep) {
    const measure::Gain gain = *measure::gainOver(original, other);
    const char* doubt = gain.inconclusive ? "inconclusive, as the host was the limit at every load. It measured " : "";
    const bool isShort = isSweep && !(original.reachedSaturation() && other.reachedSaturation());
    const std::string spread = original.simulated ? ""
                               : gain.interval    ? " (" + measure::describeSpread(gain) + ")"
                                                  : " (measured once, so it has no interval; --peak-repeats gives one)";
    return fmt::format("{}{}: {}{}, {}{}.\n", original.simulated ? "Simulated speedup" : "Speedup", of, doubt,
                       formatSpeedup(gain.ratio),
                       isShort ? "but not peak against peak, as throughput had not levelled off" : "peak against peak",
                       spread);
}

void printTables(const Comparison& comparison, RunStatus status, const CompareOptions& options) {
    const auto& [names, found] = comparison;
    const bool isNamed = !options.otherFiles.empty();
    for (std::size_t index = 0; index < found.size(); ++index)
        fmt::print("{}{}", tabulate(names[index], found[index]), options.timeline ? drawTimeline(found[index]) : "");
    std::vector<std::string> doubts = caveats(found.front(), "the original");
    for (std::size_t index = 1; index < found.size(); ++index) {
        if (status == RunStatus::Finished)
            fmt::print("{}", describeSpeedup(found.front(), found[index], isNamed ? " of " + names[index] : "",
                                             options.settings.clients.empty()));
        std::ranges::move(caveats(found[index], isNamed ? "“" + names[index] + "”" : "the rewritten program"),
                          std::back_inserter(doubts));
    }
    fmt::print("{}", footnotes(found.front(), doubts));
}

ExitStatus compareWithRewrite(CompareOptions& options) {
    const std::vector<ProgramPtr> programs = loadWithOthers(options.program, options.otherFiles);
    const Variant original(programs.front());
    const Variant rewritten = applySteps(original, options.program);
    if (rewritten.steps().empty() && options.otherFiles.empty()) {
        rejectInput(
            "there is nothing to compare the program with; give steps with --recipe or --step, which "
            "`perdix analyze` lists, or another program with --with");
    }
    if (!options.plot.empty()) checkPlotCanBeWritten(options.plot);
    options.settings.launch.perdixBinary = deploy::ownBinary();
    RunRecorder recorder(options.workspace, options.program, options.settings);
    Comparison comparison;
    const auto enter = [&](const Variant& variant, const std::string& name) {
        recorder.enter(variant, comparison.names.emplace_back(name));
    };
    enter(original, "Original");
    if (!rewritten.steps().empty()) enter(rewritten, "Rewritten");
    for (std::size_t index = 1; index < programs.size(); ++index)
        enter(Variant(programs[index]), options.otherFiles[index - 1]);

    const server::Interruption interruption;
    const RunResult<std::vector<Measurement>> result = recorder.measure(interruption.token());
    comparison.found = result.found;
    if (options.json && result.status != RunStatus::BadInput) {
        fmt::print("{}\n", comparison.toJson());
    } else if (!result.found.front().points.empty()) {
        printTables(comparison, result.status, options);
    }
    const ExitStatus status = conclude(result.status, result.diagnostics);
    recorder.end(result.status, result.diagnostics);
    if (status == ExitStatus::Yes && !options.plot.empty()) writePlot(comparison, options);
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
    parser->add_option("--with", options->otherFiles, "Also compare it with this program; may be repeated")
        ->type_name("FILE")
        ->allow_extra_args(false);
    parser->add_option("--plot", options->plot, "Draw latency against throughput, as .png, .pdf or .svg")
        ->type_name("FILE")
        ->check(outputFile());
    BenchmarkSettings& settings = options->settings;
    addSecondsOption(*parser, "--seconds",
                     fmt::format("How long each load is measured (default: {})", settings.duration.count()),
                     [&settings](Seconds time) {
                         settings.duration = time;
                         settings.playsWholeTime = true;
                     });
    addLoadOptions(*parser, settings, "one at which all nodes fit this machine; 1 with a launcher or --simulated");
    addTimelineFlag(*parser, options->timeline);
    addSimulationOptions(*parser, settings);
    addWorkspaceOptions(*parser, options->workspace);
    addCompiledFlag(*parser, settings.launch.compiled);
    addLaunchOptions(*parser, settings.launch);
    addHostOptions(*parser, settings.launch.hosts);
    addJsonFlag(*parser, options->json);
    return {parser, [options] { return compareWithRewrite(*options); }};
}

}  // namespace perdix::cli
