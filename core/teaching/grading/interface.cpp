#include "core/teaching/grading/interface.h"

#include <fmt/format.h>

#include "core/analysis/value_flow.h"
#include "core/language/located.h"
#include "core/language/printer.h"

namespace perdix::teaching {
namespace {

/// The relations and the components' lists that properties read.
Names namesReadByProperties(const Program& program) {
    Names names;
    const auto add = [&](const std::vector<Literal>& body) {
        for (const Atom* atom : atomsOf(body)) names.insert(language::unlocatedName(atom->name));
    };
    for (const SafetyProperty& property : program.properties) add(property.body);
    for (const Rule& rule : program.observer.rules) add(rule.body);
    return names;
}

std::string objectionToComponent(const Component& wanted, const Program& answer) {
    const std::optional<ComponentId> id = answer.findComponent(wanted.name);
    if (!id) return fmt::format("it has no component `{}`", wanted.name);
    const Component& theirs = answer.components[*id];
    if (theirs.instances != wanted.instances)
        return fmt::format("`{}` must have {}, and has {}", wanted.name, counted(wanted.instances, "instance"),
                           theirs.instances);
    return theirs.standsFor == wanted.standsFor
               ? ""
               : fmt::format("`{}` must be declared as `{}`", wanted.name, directiveOf(wanted));
}

/// The lines that Perdix takes on trust, and those that change which faults can happen.
Names claimsOf(const Program& program) {
    Names claims;
    for (const Component& component : program.components) {
        for (const Declaration& one : component.declarations) {
            if (isAboutFacts(one.kind) && one.kind != DeclarationKind::Log) claims.insert(directiveOf(one));
        }
    }
    for (const DomainClause& clause : program.domainClauses) claims.insert(directiveOf(clause));
    for (const ForcedStep& forced : program.forcedSteps) claims.insert(directiveOf(forced));
    return claims;
}

/// The relations of which a rule gives some node new facts.
Names madeOnNodes(const CheckedProgram& program) {
    const ValueFlow flow(program);
    Names names;
    for (const ComponentId component : program.syntax.components.ids()) {
        for (const RuleRef ref : program.rulesOf(component)) {
            const Rule& rule = program.rule(ref);
            const bool isForClients =
                rule.kind == RuleKind::Message &&
                std::ranges::all_of(flow.addressed(ref), [](const std::string& to) { return to == clientName; });
            if (!isForClients && !carriesForward(rule)) names.insert(rule.head.name);
        }
    }
    return names;
}

std::string objectionToClientRelations(const CheckedProgram& answer, const CheckedProgram& reference) {
    const Names read = namesReadByProperties(reference.syntax);
    const Names theirs = madeOnNodes(answer);
    const Names ours = madeOnNodes(reference);
    std::set<RelationId> inputs;
    for (const ComponentId component : reference.syntax.components.ids())
        inputs.merge(reference.clientInputs(component));
    for (const RelationId id : reference.relations.ids()) {
        const Relation& relation = reference.relations[id];
        if (!read.contains(relation.name) || !(relation.output || inputs.contains(id))) continue;
        const auto isThatOutput = [&](const Relation& one) { return one.name == relation.name && one.output; };
        if (relation.output && std::ranges::none_of(answer.relations, isThatOutput))
            return fmt::format("`{}` must be declared as an `.output`", relation.name);
        if (theirs.contains(relation.name) && !ours.contains(relation.name))
            return fmt::format(relation.output ? fmt::runtime("`{}` is an output, so rules may send it only to clients")
                                               : fmt::runtime("`{}` is an input, so only clients may send it"),
                               relation.name);
    }
    return {};
}

}  // namespace

std::string objectionToInterface(const CheckedProgram& answer, const CheckedProgram* given,
                                 const CheckedProgram& reference, const Check& check) {
    // Students cannot know the components of a solution, unless the properties that they were told of name them.
    const Names read = namesReadByProperties(reference.syntax);
    for (const Component& component : (given ? *given : reference).syntax.components) {
        if (!given && !read.contains(component.name)) continue;
        if (std::string objection = objectionToComponent(component, answer.syntax); !objection.empty())
            return objection;
    }
    if (given) {
        const Names allowed = claimsOf(given->syntax);
        for (const std::string& claim : claimsOf(answer.syntax)) {
            if (!allowed.contains(claim)) return fmt::format("it has the line `{}`, which was not given", claim);
        }
    }
    // A comparison sees what clients really send and get.
    if (check.compares) return {};
    // A property would take its facts for those of the component that it stands for.
    for (const Component& component : answer.syntax.components) {
        if (component.standsFor && !reference.syntax.findComponent(component.name))
            return fmt::format("it has the line `{}`, which was not given", directiveOf(component));
    }
    return objectionToClientRelations(answer, reference);
}

}  // namespace perdix::teaching
