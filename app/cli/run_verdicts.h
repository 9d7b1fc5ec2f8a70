// How the commands that play one run tell what became of its properties.
#pragma once

#include "app/cli/command.h"
#include "core/simulate/run_properties.h"

namespace perdix::cli {

/// Adds `properties`, and `flaw` if one is broken or has failed.
void addVerdicts(nlohmann::ordered_json& json, const std::vector<simulate::RunVerdict>& verdicts);

/// An error for each flaw, and for each limit that left a property undecided. With the trace of the run, a note says
/// at which step each flaw shows.
Diagnostics diagnosticsOf(const std::vector<simulate::RunVerdict>& verdicts, const Trace* trace = nullptr);

ExitStatus statusOf(const std::vector<simulate::RunVerdict>& verdicts);

}  // namespace perdix::cli
