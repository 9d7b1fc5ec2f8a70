#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/interruption.h"
#include "app/cli/real_run.h"
#include "core/deploy/service.h"
#include "core/language/files.h"

namespace perdix::cli {
namespace {

struct ServeOptions {
    ProgramOptions program;
    deploy::ServiceSettings settings;
    std::string tokenFile;
    bool json = false;
};

std::string readToken(const std::string& path) {
    constexpr std::size_t longestToken = 1024;
    constexpr std::string_view spaces = " \t\n";
    std::string token = valueOf(language::readSource(path))->text;
    token.erase(0, token.find_first_not_of(spaces));
    token.erase(token.find_last_not_of(spaces) + 1);
    if (token.empty() || token.size() > longestToken || token.find('\n') != std::string::npos)
        rejectInput(fmt::format("{} must hold the token as one line, of 1 to {} bytes", path, longestToken));
    return token;
}

void printReady(const deploy::ServiceStatus& status, const ServeOptions& options) {
    if (options.json) {
        nlohmann::ordered_json ready{{"listening", toString(status.endpoint)},
                                     {"nodes", nlohmann::ordered_json::object()}};
        for (const deploy::ServedNode& node : status.nodes) {
            ready["nodes"][node.name] = node.processId;
            if (!node.host.empty()) ready["hosts"][node.name] = node.host;
        }
        fmt::print("{}\n", ready.dump());
    } else {
        fmt::print("Serving {} at {}, on {}. Ctrl-C stops it.\n", options.program.file, toString(status.endpoint),
                   counted(status.nodes.size(), "node"));
        for (const deploy::ServedNode& node : status.nodes)
            fmt::print("  {} is process {}{}\n", node.name, node.processId,
                       node.host.empty() ? "" : " on " + node.host);
        if (!options.settings.dataFolder)
            fmt::print("Nothing is kept when it stops. --data keeps what the nodes log.\n");
    }
    std::fflush(stdout);
}

ExitStatus runServer(ServeOptions& options) {
    const Variant variant = loadVariant(options.program);
    options.settings.launch.perdixBinary = deploy::ownBinary();
    if (!options.tokenFile.empty()) options.settings.gateway.token = readToken(options.tokenFile);
    // A server goes on when nobody reads its notes any more.
    std::signal(SIGPIPE, SIG_IGN);
    const deploy::ServiceObserver observer{
        .onReady = [&](const deploy::ServiceStatus& status) { printReady(status, options); },
        .onNote = [](const Diagnostic& note) { report({note}); }};
    Interruption interruption;
    const RunResult<deploy::ServiceStatus> result =
        deploy::serve(variant.expanded(), options.settings, observer, interruption.token());
    interruption.forgive();
    return result.status == RunStatus::Cancelled ? ExitStatus::Yes : conclude(result.status, result.diagnostics);
}

}  // namespace

Command addServeCommand(CLI::App& app) {
    const auto options = std::make_shared<ServeOptions>();
    deploy::ServiceSettings& settings = options->settings;
    CLI::App* parser = addProgramCommand(app, "serve", "Keep the nodes running, for clients that connect over TCP",
                                         "samples/raft.ded --listen 127.0.0.1:7000 --data raft-data", options->program);
    parser
        ->add_option_function<std::string>(
            "--data", [&settings](const std::string& folder) { settings.dataFolder = folder; },
            "Keep the logs and keys there, and go on from them at the next start")
        ->type_name("FOLDER");
    parser
        ->add_option_function<std::string>(
            "--listen",
            [&settings](const std::string& text) {
                const std::optional<runtime::Endpoint> endpoint = runtime::parseEndpoint(text);
                if (!endpoint)
                    throw CLI::ValidationError(
                        fmt::format("--listen takes a host and a port, such as 127.0.0.1:7000, not `{}`", text));
                settings.gateway.listen = *endpoint;
            },
            "Where clients connect (default: a free port of 127.0.0.1)")
        ->type_name("HOST:PORT");
    parser
        ->add_option("--token-file", options->tokenFile,
                     "Each client must first send the line in this file; needed for any address but loopback")
        ->type_name("FILE");
    parser
        ->add_option(
            "--max-connections", settings.gateway.limits.connections,
            fmt::format("How many clients may be connected at once (default: {})", settings.gateway.limits.connections))
        ->type_name("N")
        ->transform(wholeNumber(1, 1'000'000));
    addHostOptions(*parser, settings.launch.hosts);
    addJsonFlag(*parser, options->json);
    return {parser, [options] { return runServer(*options); }};
}

}  // namespace perdix::cli
