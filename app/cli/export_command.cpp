// `rewrite` and `export` both print the program after its steps.
#include "app/cli/command.h"
#include "core/language/printer.h"
#include "core/language/spelling.h"

namespace perdix::cli {
namespace {

struct PrintOptions {
    ProgramOptions program;
    std::string output;
    /// Without it, that of the file.
    std::optional<Notation> notation;
};

ExitStatus print(const PrintOptions& options) {
    const ProgramPtr program = loadVariant(options.program).expanded();
    writeResult(options.output, printProgram(*program, options.notation.value_or(program->syntax.notation)));
    return ExitStatus::Yes;
}

Command withOutputOption(CLI::App* parser, const std::shared_ptr<PrintOptions>& options) {
    parser->add_option("-o,--output", options->output, "Write to this file instead of standard output")
        ->type_name("OUT");
    return {parser, [options] { return print(*options); }};
}

}  // namespace

Command addRewriteCommand(CLI::App& app) {
    const auto options = std::make_shared<PrintOptions>();
    CLI::App* parser = addProgramCommand(app, "rewrite", "Print the program after its steps",
                                         "samples/voting.ded --step 'partition participant 3'", options->program);
    addForceFlag(*parser, options->program);
    return withOutputOption(parser, options);
}

Command addExportCommand(CLI::App& app) {
    const auto options = std::make_shared<PrintOptions>();
    CLI::App* parser = addProgramCommand(app, "export", "Print the program in another format",
                                         "samples/voting.ded --as explicit", options->program);
    const auto choose = [options](const std::string& format) {
        options->notation = meaningOf(notationSpellings, format);
    };
    parser->add_option_function<std::string>("--as", choose, "The format")
        ->required()
        ->check(CLI::IsMember(wordsOf(notationSpellings)));
    return withOutputOption(parser, options);
}

}  // namespace perdix::cli
