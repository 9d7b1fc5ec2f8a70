// `rewrite` and `export` both write the program after its steps.
#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "app/cli/helper_programs.h"
#include "app/cli/simulation_options.h"
#include "core/deploy/memory_file.h"
#include "core/exchange/export.h"
#include "core/exchange/shiviz.h"
#include "core/generate/project.h"
#include "core/language/printer.h"
#include "core/simulate/timer_bounds.h"

namespace perdix::cli {
namespace {

constexpr std::string_view traceFormat = "shiviz";
constexpr std::string_view projectFormat = "cpp";

struct ExportOptions {
    ProgramOptions program;
    ScheduleOptions schedule;
    /// Its faults are those of `schedule`.
    exchange::promela::Bounds bounds;
    std::string format;
    std::string output;
};

std::string draw(const Variant& original, const Variant& variant, exchange::PictureFormat format) {
    const deploy::MemoryFile picture("picture", "cannot make room for the picture");
    const nlohmann::json request = {{"program", printProgram(*original.expanded(), Notation::Compact)},
                                    {"recipe", printRecipe(variant.steps())}};
    const HelperProgram drawer{"perdix-draw", "no graph was drawn"};
    drawer.run({std::string(language::spell(exchange::pictureSpellings, format)), picture.path()}, request.dump());
    std::ifstream file(picture.path(), std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

exchange::promela::Bounds boundsOf(const ExportOptions& options) {
    exchange::promela::Bounds bounds = options.bounds;
    bounds.crashes = options.schedule.play.faults.crashes;
    bounds.restarts = options.schedule.play.faults.restarts;
    return bounds;
}

ExitStatus exportProgram(const ExportOptions& options) {
    const std::optional<exchange::PictureFormat> picture =
        language::meaningOf(exchange::pictureSpellings, options.format);
    if (picture && picture != exchange::PictureFormat::Svg && options.output.empty() && isatty(STDOUT_FILENO) != 0)
        rejectInput("a terminal cannot show this format; name a file with -o");
    if (options.format == projectFormat && (options.output.empty() || options.output == "-"))
        rejectInput("this format is a whole project; name a folder for it with -o");

    const Variant original = loadOriginal(options.program);
    const Variant variant = applySteps(original, options.program);
    if (options.format == projectFormat) {
        if (Diagnostics errors = generate::exportProject(variant.expanded(), options.output); !errors.empty())
            throw CommandFailure{ExitStatus::BadInput, std::move(errors)};
    } else if (picture) {
        writeResult(options.output, draw(original, variant, *picture));
    } else if (const std::optional<exchange::TextExport> format =
                   language::meaningOf(exchange::textExportSpellings, options.format)) {
        if (format == exchange::TextExport::Promela && options.schedule.simulation.pacing == Pacing::AnyTick)
            rejectInput("in a model for SPIN, a node settles before it takes more input; leave out --any-tick");
        if (const auto objection = simulate::objectionToTimers(options.bounds.firingsByTimer, {variant.expanded()}))
            rejectInput(*objection);
        writeResult(options.output, valueOf(exchange::exportAs(variant, *format, boundsOf(options))));
    } else {
        const Played played = play(variant.expanded(), options.schedule);
        const Trace& trace = played.simulation.trace();
        writeResult(options.output, exchange::toShiViz(trace));
        if (!trace.failures.empty()) throw CommandFailure{ExitStatus::No, trace.failures};
    }
    return ExitStatus::Yes;
}

}  // namespace

Command addRewriteCommand(CLI::App& app) {
    const auto options = std::make_shared<ExportOptions>();
    CLI::App* parser = addProgramCommand(app, "rewrite", "Print the program after its steps",
                                         "samples/voting.ded --step 'partition participant 3'", options->program);
    addForceFlag(*parser, options->program);
    addOutputOption(*parser, options->output);
    return {parser, [options] {
                const ProgramPtr program = loadVariant(options->program).expanded();
                writeResult(options->output, printProgram(*program, program->syntax.notation));
                return ExitStatus::Yes;
            }};
}

Command addExportCommand(CLI::App& app) {
    const auto options = std::make_shared<ExportOptions>();
    CLI::App* parser = addProgramCommand(app, "export", "Write the program, its graph or a trace in another format",
                                         "samples/voting.ded --as svg -o voting.svg", options->program);
    std::vector<std::string> formats = language::wordsOf(exchange::textExportSpellings);
    std::ranges::move(language::wordsOf(exchange::pictureSpellings), std::back_inserter(formats));
    formats.emplace_back(traceFormat);
    formats.emplace_back(projectFormat);
    const CLI::Option* format =
        parser->add_option("--as", options->format, "The format")->required()->check(CLI::IsMember(formats));
    const auto unlessProject = [format](const std::string& path) {
        return format->results() == std::vector{std::string(projectFormat)} ? std::string() : outputFile()(path);
    };
    parser
        ->add_option("-o,--output", options->output, "Write to this file instead of standard output; for cpp, a folder")
        ->type_name("OUT")
        ->check(CLI::Validator(unlessProject, outputFile().get_description(), outputFile().get_name()));
    parser->option_defaults()->group("For --as shiviz");
    addScheduleOptions(*parser, options->schedule);
    for (const char* fault : {"--crashes", "--restarts"})
        parser->get_option(fault)->group("For --as shiviz and --as promela");
    parser->option_defaults()->group("For --as promela");
    addTimerFiringsOption(*parser, options->bounds.timerFirings, options->bounds.firingsByTimer);
    parser->add_option("--headroom", options->bounds.headroom, "How far to follow values that can grow without end")
        ->transform(wholeNumber(0, 1000))
        ->capture_default_str();
    return {parser, [options] { return exportProgram(*options); }};
}

}  // namespace perdix::cli
