// What `perdix serve` and an exported `serve` share: their options, and what they print.
#pragma once

#include <CLI/CLI.hpp>

#include "core/deploy/service.h"

namespace perdix::server {

inline constexpr int mostConnections = 1'000'000;

struct ServeOptions {
    deploy::ServiceSettings settings;
    std::string tokenFile;
    bool json = false;
};

/// `--data`, `--listen`, `--token-file` and `--json`.
void addServeOptions(CLI::App& command, ServeOptions& options);

/// The one line of a file. `what` names it in the error. Throws Failure.
std::string readSecret(const std::string& path, std::string_view what);

void printDiagnostics(const Diagnostics& diagnostics);

/// Serves until Ctrl-C or SIGTERM, which is no failure. `name` is what the program is called in the first line.
RunResult<deploy::ServiceStatus> serveUntilSignal(const ProgramPtr& program, const std::string& name,
                                                  ServeOptions options);

}  // namespace perdix::server
