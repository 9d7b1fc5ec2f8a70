#include "app/cli/run_verdicts.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/simulate/proof/outline.h"
#include "core/simulate/schedule.h"

namespace perdix::cli {
namespace {

bool anyIs(simulate::PropertyVerdict wanted, const std::vector<simulate::RunVerdict>& verdicts) {
    return std::ranges::count(verdicts, wanted, &simulate::RunVerdict::verdict) > 0;
}

bool isUnmatched(const simulate::RunVerdict& verdict) {
    return verdict.property->kind == PropertyKind::Sometimes &&
           verdict.verdict == simulate::PropertyVerdict::Undecided && !verdict.limit;
}

/// As `verify` has it, a property that cannot be evaluated is broken.
std::string_view wordFor(const simulate::RunVerdict& verdict) {
    if (verdict.isFlaw()) return "broken";
    return verdict.verdict == simulate::PropertyVerdict::Held ? "held" : "undecided";
}

}  // namespace

nlohmann::ordered_json withPlace(nlohmann::ordered_json json, const SourceRange& range) {
    if (!range.known()) return json;
    json["file"] = range.file->path.string();
    json["line"] = range.start().line;
    return json;
}

std::string_view nameOf(PropertyKind kind) {
    switch (kind) {
    case PropertyKind::Never: return "never";
    case PropertyKind::NeverNow: return "now";
    case PropertyKind::NeverFinally: return "finally";
    case PropertyKind::Sometimes: break;
    }
    return "sometimes";
}

std::string whyMissing(const simulate::PropertyResult& broken, const TracePtr& trace) {
    // Enough to get from a fact to the message that did not bring it. `explain` goes further.
    constexpr std::size_t depth = 3;
    const std::vector<simulate::ProofNode> trees = simulate::explainAbsences(broken, trace);
    return trees.empty() ? ""
                         : simulate::printOutline(simulate::outlineOf(trees, {depth}), trace->executable->program());
}

void addVerdicts(nlohmann::ordered_json& json, const std::vector<simulate::RunVerdict>& verdicts) {
    if (anyIs(simulate::PropertyVerdict::Broken, verdicts)) {
        json["flaw"] = "never";
    } else if (anyIs(simulate::PropertyVerdict::Failed, verdicts)) {
        json["flaw"] = "failure";
    }
    json["properties"] = nlohmann::ordered_json::array();
    for (const simulate::RunVerdict& verdict : verdicts) {
        nlohmann::ordered_json entry = withPlace({{"name", simulate::nameOf(*verdict.property)},
                                                  {"verdict", wordFor(verdict)},
                                                  {"kind", nameOf(verdict.property->kind)}},
                                                 verdict.property->range);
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
        if (isUnmatched(verdict)) {
            diagnostics.push_back(
                {Severity::Note, verdict.property->range,
                 "this run does not match this `.sometimes`; `perdix verify` tells whether any run does"});
        }
        if (!verdict.isFlaw()) continue;
        diagnostics.push_back(simulate::diagnosticOf(verdict));
        if (verdict.calmed) {
            std::vector<std::string> causes = simulate::describeFaults(*verdict.calmed);
            causes.emplace_back("the run calms down");
            diagnostics.push_back({Severity::Note, {}, "that is so after " + listInWords(std::move(causes))});
        }
        if (!trace || verdict.calmed) continue;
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
    // No one run is bound to match a `.sometimes`.
    const auto isOpen = [](const simulate::RunVerdict& verdict) {
        return verdict.verdict == simulate::PropertyVerdict::Undecided && !isUnmatched(verdict);
    };
    return std::ranges::any_of(verdicts, isOpen) ? ExitStatus::Undecided : ExitStatus::Yes;
}

}  // namespace perdix::cli
