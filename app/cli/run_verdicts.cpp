#include "app/cli/run_verdicts.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/simulate/schedule.h"

namespace perdix::cli {
namespace {

bool anyIs(simulate::PropertyVerdict wanted, const std::vector<simulate::RunVerdict>& verdicts) {
    return std::ranges::count(verdicts, wanted, &simulate::RunVerdict::verdict) > 0;
}

/// As `verify` has it, a property that cannot be evaluated is broken.
std::string_view wordFor(const simulate::RunVerdict& verdict) {
    if (verdict.isFlaw()) return "broken";
    return verdict.verdict == simulate::PropertyVerdict::Held ? "held" : "undecided";
}

}  // namespace

void addVerdicts(nlohmann::ordered_json& json, const std::vector<simulate::RunVerdict>& verdicts) {
    if (anyIs(simulate::PropertyVerdict::Broken, verdicts)) {
        json["flaw"] = "never";
    } else if (anyIs(simulate::PropertyVerdict::Failed, verdicts)) {
        json["flaw"] = "failure";
    }
    json["properties"] = nlohmann::ordered_json::array();
    for (const simulate::RunVerdict& verdict : verdicts) {
        nlohmann::ordered_json entry = {{"name", simulate::nameOf(*verdict.property)}, {"verdict", wordFor(verdict)}};
        if (const SourceRange& place = verdict.property->range; place.known()) {
            entry["file"] = place.file->path.string();
            entry["line"] = place.start().line;
        }
        if (verdict.isFlaw()) {
            entry["facts"] = nlohmann::ordered_json::array();
            for (const Fact& fact : verdict.facts()) entry["facts"].push_back(toString(fact));
            entry["reason"] = simulate::diagnosticOf(verdict).message;
        }
        if (verdict.limit) entry["reason"] = verdict.limit->message;
        json["properties"].push_back(std::move(entry));
    }
}

Diagnostics diagnosticsOf(const std::vector<simulate::RunVerdict>& verdicts, const Trace* trace) {
    Diagnostics diagnostics;
    for (const simulate::RunVerdict& verdict : verdicts) {
        if (verdict.limit) addError(diagnostics, verdict.limit->range, "undecided: " + verdict.limit->message);
        if (!verdict.isFlaw()) continue;
        diagnostics.push_back(simulate::diagnosticOf(verdict));
        if (!trace) continue;
        diagnostics.push_back({Severity::Note,
                               {},
                               verdict.step == 0
                                   ? "that happens as the nodes start"
                                   : fmt::format("that happens at step {} of the schedule: {}", verdict.step,
                                                 simulate::describeEvent(*trace, verdict.step - 1))});
    }
    return diagnostics;
}

ExitStatus statusOf(const std::vector<simulate::RunVerdict>& verdicts) {
    if (std::ranges::any_of(verdicts, &simulate::RunVerdict::isFlaw)) return ExitStatus::No;
    return anyIs(simulate::PropertyVerdict::Undecided, verdicts) ? ExitStatus::Undecided : ExitStatus::Yes;
}

}  // namespace perdix::cli
