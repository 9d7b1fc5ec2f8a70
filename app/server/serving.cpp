#include "app/server/serving.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/server/interruption.h"
#include "core/deploy/child_process.h"
#include "core/language/failure.h"
#include "core/language/files.h"

namespace perdix::server {
namespace {

void printReady(const deploy::ServiceStatus& status, const std::string& name, const ServeOptions& options) {
    if (options.json) {
        nlohmann::ordered_json ready{{"listening", toString(status.endpoint)},
                                     {"nodes", nlohmann::ordered_json::object()}};
        for (const deploy::ServedNode& node : status.nodes) {
            ready["nodes"][node.name] = node.processId;
            if (!node.host.empty()) ready["hosts"][node.name] = node.host;
        }
        fmt::print("{}\n", ready.dump());
    } else {
        fmt::print("Serving {} at {}, on {}. Ctrl-C stops it.\n", name, toString(status.endpoint),
                   counted(status.nodes.size(), "node"));
        for (const deploy::ServedNode& node : status.nodes)
            fmt::print("  {} is process {}{}\n", node.name, node.processId,
                       node.host.empty() ? "" : " on " + node.host);
        if (!options.settings.dataFolder)
            fmt::print("Nothing is kept when it stops. --data keeps what the nodes log.\n");
    }
    std::fflush(stdout);
}

}  // namespace

void addServeOptions(CLI::App& command, ServeOptions& options) {
    deploy::ServiceSettings& settings = options.settings;
    command
        .add_option_function<std::string>(
            "--data", [&settings](const std::string& folder) { settings.dataFolder = folder; },
            "Keep the logs and keys there, and go on from them at the next start")
        ->type_name("FOLDER");
    command
        .add_option_function<std::string>(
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
    command
        .add_option("--token-file", options.tokenFile,
                    "Each client must first send the line in this file; needed for any address but loopback")
        ->type_name("FILE");
    command
        .add_option(
            "--max-connections", settings.gateway.limits.connections,
            fmt::format("How many clients may be connected at once (default: {})", settings.gateway.limits.connections))
        ->type_name("N")
        ->check(CLI::Range(1, mostConnections));
    command.add_flag("--json", options.json, "Print the result as JSON");
}

std::string readSecret(const std::string& path, std::string_view what) {
    constexpr std::size_t longest = 1024;
    constexpr std::string_view spaces = " \t\n";
    const Outcome<SourcePtr> source = language::readSource(path);
    if (!source.value) throw Failure(source.diagnostics.front().range, source.diagnostics.front().message);
    std::string line = (*source.value)->text;
    line.erase(0, line.find_first_not_of(spaces));
    line.erase(line.find_last_not_of(spaces) + 1);
    if (line.empty() || line.size() > longest || line.find('\n') != std::string::npos)
        throw Failure(fmt::format("{} must hold the {} as one line, of 1 to {} bytes", path, what, longest));
    return line;
}

void printDiagnostics(const Diagnostics& diagnostics) {
    std::fputs(render(diagnostics).c_str(), stderr);
}

RunResult<deploy::ServiceStatus> serveUntilSignal(const ProgramPtr& program, const std::string& name,
                                                  ServeOptions options) {
    options.settings.launch.perdixBinary = deploy::ownBinary();
    try {
        if (!options.tokenFile.empty()) options.settings.gateway.token = readSecret(options.tokenFile, "token");
    } catch (const Failure& failure) {
        return {RunStatus::BadInput, {}, {failure.diagnostic()}};
    }
    // A server goes on when nobody reads its notes any more.
    std::signal(SIGPIPE, SIG_IGN);
    const deploy::ServiceObserver observer{
        .onReady = [&](const deploy::ServiceStatus& status) { printReady(status, name, options); },
        .onNote = [](const Diagnostic& note) { printDiagnostics({note}); }};
    Interruption interruption;
    RunResult<deploy::ServiceStatus> result = deploy::serve(program, options.settings, observer, interruption.token());
    interruption.forgive();
    if (result.status == RunStatus::Cancelled) result.status = RunStatus::Finished;
    return result;
}

}  // namespace perdix::server
