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

/// Adds `file` and `line`, if the place is known.
nlohmann::ordered_json withPlace(nlohmann::ordered_json json, const SourceRange& range);
/// For `kind` in JSON.
std::string_view nameOf(PropertyKind kind);

/// A tree for each fact that the broken property misses at the end of the run. Empty if there is none to give.
std::string whyMissing(const simulate::PropertyResult& broken, const TracePtr& trace);

}  // namespace perdix::cli
