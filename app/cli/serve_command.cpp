#include "app/cli/real_run.h"
#include "app/server/serving.h"
#include "core/deploy/module_builder.h"

namespace perdix::cli {
namespace {

struct ServeCommandOptions {
    ProgramOptions program;
    server::ServeOptions serve;
    bool isCompiled = false;
};

ExitStatus runServer(ServeCommandOptions& options) {
    const Variant variant = loadVariant(options.program);
    if (options.isCompiled) {
        if (Diagnostics errors = deploy::checkCompiler(); !errors.empty())
            throw CommandFailure{ExitStatus::BadInput, std::move(errors)};
        options.serve.settings.buildModule = [](const deploy::ShippedProgram& program, const std::stop_token& stop) {
            return deploy::buildModule(program, {},
                                       {stop, [] { report({{Severity::Note, {}, "compiling the program"}}); }});
        };
    }
    const RunResult<deploy::ServiceStatus> result =
        server::serveUntilSignal(variant.expanded(), options.program.file, options.serve);
    return conclude(result.status, result.diagnostics);
}

}  // namespace

Command addServeCommand(CLI::App& app) {
    const auto options = std::make_shared<ServeCommandOptions>();
    CLI::App* parser = addProgramCommand(app, "serve", "Keep the nodes running, for clients that connect over TCP",
                                         "samples/raft.ded --listen 127.0.0.1:7000 --data raft-data", options->program);
    server::addServeOptions(*parser, options->serve);
    parser->get_option("--max-connections")->transform(wholeNumber(1, server::mostConnections));
    addCompiledFlag(*parser, options->isCompiled);
    addHostOptions(*parser, options->serve.settings.launch.hosts);
    return {parser, [options] { return runServer(*options); }};
}

}  // namespace perdix::cli
