#include <fmt/format.h>

#include "app/cli/simulation_options.h"
#include "core/language/lexer.h"
#include "core/simulate/proof/proof.h"

namespace perdix::cli {
namespace {

struct ExplainOptions {
    ProgramOptions program;
    ScheduleOptions schedule;
    std::string fact;
};

std::vector<ProofNode> schematicTrees(const ProgramPtr& program, const std::string& name) {
    std::vector<ProofNode> trees;
    for (const ComponentId id : program->syntax.components.ids()) {
        const std::optional<RelationId> relation = program->findRelation(id, name);
        const auto derivesIt = [&](const Rule& rule) { return rule.head.name == name; };
        if (relation && (std::ranges::any_of(program->component(id).rules, derivesIt) ||
                         program->clientInputs(id).contains(*relation)))
            trees.push_back(schematicTree(program, id, *relation));
    }
    if (!trees.empty()) return trees;
    std::vector<std::string> names;
    for (const RelationId id : program->relations.ids()) {
        const Relation& relation = program->relations[id];
        if (relation.name == name) return {schematicTree(program, relation.owner.value_or(ComponentId()), id)};
        names.push_back(relation.name);
    }
    throw CommandFailure{
        ExitStatus::BadInput,
        {{Severity::Error, {}, fmt::format("there is no relation `{}`{}", name, didYouMean(name, names))}}};
}

std::vector<ProofNode> proofTrees(const ProgramPtr& program, const ExplainOptions& options) {
    const FactPattern pattern = valueOf(parseFactPattern(*program, makeSource("FACT", options.fact)));
    const auto trace = std::make_shared<const Trace>(play(program, options.schedule).simulation.trace());
    for (const Diagnostic& failure : trace->failures) report({{Severity::Warning, failure.range, failure.message}});
    return explainFact(trace, pattern);
}

ExitStatus explain(const ExplainOptions& options) {
    const ProgramPtr program = loadVariant(options.program).expanded();
    const std::vector<ProofNode> trees =
        isName(options.fact) ? schematicTrees(program, options.fact) : proofTrees(program, options);
    for (const ProofNode& tree : trees)
        fmt::print("{}{}", &tree == trees.data() ? "" : "\n", printProof(tree, *program));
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
    addForceFlag(*parser, options->program);
    addScheduleOptions(*parser, options->schedule);
    return {parser, [options] { return explain(*options); }};
}

}  // namespace perdix::cli
