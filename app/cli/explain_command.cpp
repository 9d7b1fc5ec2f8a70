#include <fmt/format.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "app/cli/memory_guard.h"
#include "app/cli/run_verdicts.h"
#include "app/cli/simulation_options.h"
#include "core/language/parse/lexer.h"
#include "core/language/printer.h"
#include "core/simulate/proof/outline.h"

namespace perdix::cli {
namespace {

struct ExplainOptions {
    ProgramOptions program;
    ScheduleOptions schedule;
    std::string fact;
    simulate::OutlineBounds bounds;
    bool json = false;
};

std::vector<simulate::ProofNode> schematicTrees(const ProgramPtr& program, const std::string& name) {
    std::vector<simulate::ProofNode> trees;
    for (const ComponentId id : program->syntax.components.ids()) {
        const std::optional<RelationId> relation = program->findRelation(id, name);
        const auto derivesIt = [&](const Rule& rule) { return rule.head.name == name; };
        if (relation && (std::ranges::any_of(program->component(id).rules, derivesIt) ||
                         program->clientInputs(id).contains(*relation)))
            trees.push_back(simulate::schematicTree(program, id, *relation));
    }
    if (!trees.empty()) return trees;
    std::vector<std::string> names;
    for (const RelationId id : program->relations.ids()) {
        const Relation& relation = program->relations[id];
        if (relation.name == name)
            return {simulate::schematicTree(program, relation.owner.value_or(ComponentId()), id)};
        names.push_back(relation.name);
    }
    throw CommandFailure{
        ExitStatus::BadInput,
        {{Severity::Error, {}, fmt::format("there is no relation `{}`{}", name, didYouMean(name, names))}}};
}

std::vector<simulate::ProofNode> proofTrees(const ProgramPtr& program, const ExplainOptions& options) {
    const language::FactPattern pattern =
        valueOf(language::parseFactPattern(*program, makeSource("FACT", options.fact)));
    const auto trace = std::make_shared<const Trace>(play(program, options.schedule).simulation.trace());
    for (const Diagnostics& flaws : {trace->failures, diagnosticsOf(simulate::judgeRun(*trace))}) {
        for (const Diagnostic& flaw : flaws) report({{Severity::Warning, flaw.range, flaw.message}});
    }
    return simulate::explainFact(trace, pattern);
}

std::string_view nameOf(simulate::ProofKind kind) {
    switch (kind) {
    case simulate::ProofKind::Derived: return "derived";
    case simulate::ProofKind::CarriedOver: return "carried-over";
    case simulate::ProofKind::Sent: return "sent";
    case simulate::ProofKind::Kept: return "kept";
    case simulate::ProofKind::ClientInput: return "client-input";
    case simulate::ProofKind::Timer: return "timer";
    case simulate::ProofKind::Recovered: return "recovered";
    case simulate::ProofKind::Static: return "static";
    case simulate::ProofKind::Condition: return "condition";
    case simulate::ProofKind::Absent: return "absent";
    case simulate::ProofKind::GroupMember: return "group-member";
    case simulate::ProofKind::Missing: return "missing";
    case simulate::ProofKind::FailedRule: return "failed-rule";
    case simulate::ProofKind::FailedCondition: return "failed-condition";
    case simulate::ProofKind::Undelivered: return "undelivered";
    case simulate::ProofKind::Relation: return "relation";
    case simulate::ProofKind::Rule: return "rule";
    case simulate::ProofKind::More: return "more";
    }
    return {};
}

/// Flat, since a tree can be deeper than a reader of JSON will go.
nlohmann::ordered_json jsonOf(const std::vector<simulate::OutlineEntry>& tree, const CheckedProgram& program) {
    nlohmann::ordered_json entries = nlohmann::ordered_json::array();
    for (const simulate::OutlineEntry& entry : tree) {
        const simulate::ProofNode& node = entry.node;
        nlohmann::ordered_json json = {
            {"depth", entry.depth}, {"kind", nameOf(node.kind)}, {"text", node.text}, {"reason", node.reason}};
        if (node.rule) json["rule"] = toString(program.rule(*node.rule));
        for (const auto& [name, value] : node.bindings) json["bindings"][name] = toString(value);
        if (entry.cutoff != simulate::Cutoff::None)
            json["cutoff"] = entry.cutoff == simulate::Cutoff::Repeated ? "repeated" : "too-deep";
        if (entry.label) json[entry.cutoff == simulate::Cutoff::Repeated ? "see" : "label"] = *entry.label;
        entries.push_back(std::move(json));
    }
    return entries;
}

void noteOmissions(const simulate::Outline& outline) {
    const auto note = [](const std::string& message) { report({{Severity::Note, {}, message}}); };
    if (outline.omittedTrees > 0) {
        note(fmt::format("only the first {} of {} matching facts are shown; ask about one of them, or use --all",
                         outline.trees.size(), outline.trees.size() + outline.omittedTrees));
    }
    if (outline.cutDepth) note(fmt::format("cut off at depth {}; a greater --depth shows more", *outline.cutDepth));
    if (outline.shortensLists) note("long lists are shortened; --all shows them whole");
}

ExitStatus explain(const ExplainOptions& options) {
    const ProgramPtr program = loadVariant(options.program).expanded();
    const std::vector<simulate::ProofNode> trees =
        language::isName(options.fact) ? schematicTrees(program, options.fact) : proofTrees(program, options);
    const MemoryGuard guard(program->limits, "explaining this");
    const simulate::Outline outline = simulate::outlineOf(trees, options.bounds);
    if (options.json) {
        nlohmann::ordered_json json;
        for (const std::vector<simulate::OutlineEntry>& tree : outline.trees)
            json["trees"].push_back(jsonOf(tree, *program));
        json["omitted_trees"] = outline.omittedTrees;
        if (outline.cutDepth) json["cut_at_depth"] = *outline.cutDepth;
        printJson(json);
    } else {
        fmt::print("{}", simulate::printOutline(outline, *program));
    }
    std::fflush(stdout);
    noteOmissions(outline);
    return ExitStatus::Yes;
}

}  // namespace

Command addExplainCommand(CLI::App& app) {
    const auto options = std::make_shared<ExplainOptions>();
    CLI::App* parser =
        addProgramCommand(app, "explain", "Print why a fact holds in a simulated run, or why it is missing",
                          "samples/voting.ded 'decided(1, _)' --seed 7", options->program);
    parser
        ->add_option("FACT", options->fact,
                     "A fact, with `_` for any value and perhaps `@node`; or a relation's name, for its schematic tree")
        ->required();
    parser
        ->add_option_function<int>(
            "--depth", [options](int levels) { options->bounds.depth = levels; },
            fmt::format("Show this many levels below each fact (default: as many as fit in {} entries)",
                        simulate::fittingEntries))
        ->transform(wholeNumber(0))
        ->type_name("N");
    parser->add_flag("--all", options->bounds.everything,
                     "Show every matching fact and every long list whole, and without --depth every level");
    addForceFlag(*parser, options->program);
    addScheduleOptions(*parser, options->schedule);
    addJsonFlag(*parser, options->json);
    return {parser, [options] { return explain(*options); }};
}

}  // namespace perdix::cli
