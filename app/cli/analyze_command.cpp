#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/memory_guard.h"
#include "core/rewrite/candidates.h"
#include "core/rewrite/explanations.h"
#include "core/rewrite/naming.h"

namespace perdix::cli {
namespace {

using Json = nlohmann::ordered_json;

struct AnalyzeOptions {
    ProgramOptions program;
    bool json = false;
};

std::vector<std::string> keysOf(const CheckedProgram& program, const Candidate& candidate) {
    std::vector<std::string> keys;
    keys.reserve(candidate.judgement.keys.size());
    for (const Key& key : candidate.judgement.keys) keys.push_back(rewrite::toString(key, program));
    return keys;
}

std::vector<std::string> otherKeysOf(const Candidate& candidate) {
    std::vector<std::string> keys;
    keys.reserve(candidate.otherKeys.size());
    for (const KeyName& key : candidate.otherKeys) keys.push_back(toString(key));
    return keys;
}

std::vector<std::string> replicatedOf(const CheckedProgram& program, const Candidate& candidate) {
    std::vector<std::string> names;
    names.reserve(candidate.judgement.replicated.size());
    for (const RelationId input : candidate.judgement.replicated) names.push_back(program.relations[input].name);
    return names;
}

std::vector<std::string> blockersOf(const CheckedProgram& program, const Candidate& candidate) {
    std::vector<std::string> names;
    names.reserve(candidate.judgement.blockers.size());
    for (const Blocker& blocker : candidate.judgement.blockers)
        names.push_back(program.relations[blocker.relation].name);
    return names;
}

Json toJson(const CheckedProgram& program, const std::vector<Candidate>& candidates) {
    Json list = Json::array();
    for (const Candidate& candidate : candidates) {
        Json entry = {{"step", toString(candidate.step)},
                      {"component", componentOf(candidate.step).text},
                      {"kind", nameOf(candidate.judgement.kind)},
                      {"summary", candidate.judgement.summary}};
        if (!candidate.judgement.holds()) entry["blockers"] = blockersOf(program, candidate);
        if (!candidate.judgement.keys.empty()) {
            entry["keys"] = keysOf(program, candidate);
            entry["other_keys"] = otherKeysOf(candidate);
            entry["replicated"] = replicatedOf(program, candidate);
        }
        if (!candidate.judgement.deadMachine.empty()) entry["dead_machine"] = candidate.judgement.deadMachine;
        for (const Assumption& assumption : candidate.judgement.assumptions)
            entry["assumptions"].push_back(assumption.claim);
        for (const Caution& caution : candidate.judgement.cautions) entry["cautions"].push_back(caution.text);
        for (const Objection& objection : candidate.judgement.objections) entry["reasons"].push_back(objection.reason);
        list.push_back(std::move(entry));
    }
    return list;
}

std::vector<rewrite::Arrow> dependenciesOf(const Variant& variant, const Survey& found, ComponentId id) {
    const auto partitioning = std::ranges::find_if(found.candidates, [&](const Candidate& one) {
        return one.judgement.component == id && !one.judgement.keys.empty();
    });
    return rewrite::explainDependencies(
        variant.analyses(), id,
        partitioning == found.candidates.end() ? std::vector<Key>() : partitioning->judgement.keys);
}

Json dependenciesAsJson(const Variant& variant, const Survey& found) {
    Json list = Json::array();
    for (const ComponentId id : variant.folded().syntax.components.ids()) {
        for (const rewrite::Arrow& arrow : dependenciesOf(variant, found, id)) {
            list.push_back({{"component", variant.folded().component(id).name},
                            {"dependency", rewrite::toString(arrow, variant.folded())},
                            {"derivation", arrow.derivation}});
        }
    }
    return list;
}

void printRefusal(const CheckedProgram& program, const Candidate& refusal, bool allReasons) {
    const Judgement& judgement = refusal.judgement;
    fmt::print("  refused: {}\n             {}\n", toString(refusal.step), judgement.summary);
    if (allReasons) {
        for (const Objection& objection : judgement.objections) fmt::print("             {}\n", objection.reason);
        return;
    }
    for (const Blocker& blocker : judgement.blockers) {
        const SourceRange& place = program.rule(blocker.rules.front()).range;
        fmt::print("             {}{}\n", place.known() ? fmt::format("line {}: ", place.start().line) : "",
                   blocker.reason);
    }
    if (judgement.objections.size() > judgement.blockers.size())
        fmt::print("             --all-reasons lists {}.\n", counted(judgement.objections.size(), "reason"));
}

void printComponent(const Variant& variant, const Survey& found, ComponentId id, bool allReasons) {
    const CheckedProgram& program = variant.folded();
    fmt::print("{}\n", program.component(id).name);
    for (const Candidate& candidate : found.candidates) {
        if (candidate.judgement.component != id) continue;
        fmt::print("  holds:   {}\n", toString(candidate.step));
        fmt::print("             {}\n", candidate.judgement.summary);
        if (!candidate.judgement.keys.empty())
            fmt::print("             keys: {}\n", fmt::join(keysOf(program, candidate), ", "));
        if (!candidate.judgement.replicated.empty())
            fmt::print("             replicated: {}\n", fmt::join(replicatedOf(program, candidate), ", "));
        for (const Assumption& assumption : candidate.judgement.assumptions)
            fmt::print("             assuming that {}\n", assumption.claim);
        for (const Caution& caution : candidate.judgement.cautions)
            fmt::print("             caution: {}\n", caution.text);
        if (!candidate.judgement.deadMachine.empty()) fmt::print("             {}\n", candidate.judgement.deadMachine);
        if (!candidate.otherKeys.empty())
            fmt::print("             also possible: on {}\n", fmt::join(otherKeysOf(candidate), ", on "));
    }
    for (const Candidate& refusal : found.refusals) {
        if (refusal.judgement.component != id) continue;
        printRefusal(program, refusal, allReasons);
    }
    for (const rewrite::Arrow& arrow : dependenciesOf(variant, found, id)) {
        fmt::print("  dependency: {}\n             {}\n", rewrite::toString(arrow, program), arrow.derivation);
    }
}

ExitStatus analyze(const AnalyzeOptions& options) {
    const Variant variant = loadVariant(options.program);
    const MemoryGuard guard(variant.folded().limits, "looking for steps");
    const Survey found = survey(variant);
    if (options.json) {
        printJson({{"candidates", toJson(variant.folded(), found.candidates)},
                   {"refusals", toJson(variant.folded(), found.refusals)},
                   {"dependencies", dependenciesAsJson(variant, found)}});
    } else {
        for (const ComponentId id : variant.folded().syntax.components.ids())
            printComponent(variant, found, id, options.program.allReasons);
    }
    return ExitStatus::Yes;
}

}  // namespace

Command addAnalyzeCommand(CLI::App& app) {
    const auto options = std::make_shared<AnalyzeOptions>();
    CLI::App* parser = addProgramCommand(app, "analyze", "List the steps that hold, the dependencies and the keys",
                                         "samples/voting.ded", options->program);
    addJsonFlag(*parser, options->json);
    return {parser, [options] { return analyze(*options); }};
}

}  // namespace perdix::cli
