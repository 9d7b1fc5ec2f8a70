// The `serve` of an exported project. Its exit status is 0 after a signal to stop, 1 after a failure, and 2 for bad
// input.
#include <fmt/format.h>

#include "app/server/interruption.h"
#include "app/server/linked_program.h"
#include "app/server/serving.h"
#include "core/deploy/child_process.h"
#include "core/deploy/process/node_process.h"
#include "core/deploy/process/single_node.h"
#include "core/language/failure.h"
#include "core/language/files.h"
#include "core/language/load.h"

namespace perdix::server {
namespace {

constexpr int failed = 1;
constexpr int badInput = 2;

struct ExportedOptions {
    ServeOptions serve;
    std::string addressFile;
    std::string secretFile;
    std::string node;
};

int endWith(const Diagnostics& diagnostics, int status) {
    printDiagnostics(diagnostics);
    return status;
}

void addOptions(CLI::App& command, ExportedOptions& options) {
    addServeOptions(command, options.serve);
    command.option_defaults()->group("To start each process by itself");
    CLI::Option* addresses = command.add_option("--addresses", options.addressFile,
                                                "Start only the gateway. This file says where it and each node listen");
    CLI::Option* secret =
        command.add_option("--secret-file", options.secretFile, "A line that the gateway and all nodes know");
    addresses->type_name("FILE")->needs(secret)->needs("--data");
    secret->type_name("FILE")->needs(addresses);
    CLI::Option* node = command.add_option("--node", options.node, "Start only this node, in place of the gateway");
    node->type_name("NAME")->needs(addresses);
    for (const char* ofGateway : {"--listen", "--token-file", "--max-connections", "--json"}) node->excludes(ofGateway);
}

int serveNode(const std::string& name, const deploy::ServiceSettings& settings, const Deployment& deployment) {
    const auto found = std::ranges::find(deployment.nodes(), name, &NodeInfo::name);
    if (found == deployment.nodes().end() || found->isClient())
        throw Failure(fmt::format("the program has no node `{}`; addresses.example names them all", name));
    std::signal(SIGPIPE, SIG_IGN);
    Interruption interruption;
    interruption.forgive();
    deploy::serveSingleNode(
        {NodeId(found - deployment.nodes().begin()), *settings.listed, *settings.dataFolder, deploy::ownBinary()},
        deployment, [](const Diagnostic& note) { printDiagnostics({note}); }, interruption.token());
    return 0;
}

int serve(ExportedOptions options) {
    const Outcome<ProgramPtr> program = loadProgram(makeSource("program.ded", programText()));
    if (!program.value) return endWith(program.diagnostics, badInput);
    deploy::ServiceSettings& settings = options.serve.settings;
    if (!options.addressFile.empty()) {
        const Deployment deployment((*program.value)->syntax, 1);
        settings.listed = deploy::readAddressFile(options.addressFile, deployment);
        settings.listed->secret = readSecret(options.secretFile, "secret");
        if (!options.node.empty()) return serveNode(options.node, settings, deployment);
    }
    const RunResult<deploy::ServiceStatus> result = serveUntilSignal(*program.value, "the program", options.serve);
    return endWith(result.diagnostics, result.status == RunStatus::Finished   ? 0
                                       : result.status == RunStatus::BadInput ? badInput
                                                                              : failed);
}

int run(int argc, char** argv) {
    language::ignoreFileSizeSignal();
    if (const Diagnostics errors = setLimitsFromEnvironment(); !errors.empty()) return endWith(errors, badInput);
    // The server starts each node as `serve node NAME`.
    if (argc == 3 && argv[1] == std::string_view("node")) {
        const Diagnostics errors = deploy::serveAsNode(perdixCompiledProgram());
        return endWith(errors, errors.empty() ? 0 : badInput);
    }
    CLI::App command("Runs the nodes of one protocol, for clients that connect over TCP.", "serve");
    ExportedOptions options;
    addOptions(command, options);
    try {
        command.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        if (error.get_exit_code() == 0) return command.exit(error);
        throw Failure(std::string(error.what()) + "; see --help");
    }
    return serve(std::move(options));
}

}  // namespace
}  // namespace perdix::server

int main(int argc, char** argv) {
    using namespace perdix;
    try {
        return server::run(argc, argv);
    } catch (const Failure& failure) {
        return server::endWith({failure.diagnostic()}, server::badInput);
    } catch (const std::exception& error) {
        return server::endWith({{Severity::Error, {}, error.what()}}, server::failed);
    }
}
