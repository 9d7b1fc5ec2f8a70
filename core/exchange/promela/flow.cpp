#include "core/exchange/promela/flow.h"

#include <algorithm>

#include "core/language/graph.h"
#include "core/language/terms.h"

namespace perdix::exchange::promela {
namespace {

bool makesValues(const Rule& rule) {
    using enum AggregateKind;
    const auto hasAggregate = [&](AggregateKind kind) { return findAggregate(rule, kind) != nullptr; };
    const auto isCryptography = [](const Atom* atom) {
        return isBuiltIn(*atom, BuiltIn::Hash) || isBuiltIn(*atom, BuiltIn::Sign) || isBuiltIn(*atom, BuiltIn::Encrypt);
    };
    return hasArithmetic(rule) || std::ranges::any_of(atomsOf(rule.body), isCryptography) ||
           std::ranges::any_of(std::array{Count, CountMatches, Sum, Cert, Index}, hasAggregate);
}

/// The head's relation, and the marker of a bundle.
std::vector<std::size_t> relationsGivenBy(const Rule& rule, const CheckedProgram& program) {
    const RelationId head = *rule.head.relation();
    if (!sealedAtom(rule)) return {head.index};
    return {head.index, program.relations[head].sealing->marker.index};
}

}  // namespace

Flow::Flow(const CheckedProgram& program) : program_(program), cycles_(program.relations.size()) {
    std::vector<const Rule*> rules;
    for (const Component& component : program.syntax.components) {
        for (const Rule& rule : component.rules) rules.push_back(&rule);
    }
    findIdleRelations(rules);
    for (const Rule& rule : program.syntax.observer.rules) rules.push_back(&rule);
    language::Adjacency leadsTo(program.relations.size());
    for (const Rule* rule : rules) {
        for (const Atom* atom : program.dynamicAtoms(*rule))
            std::ranges::copy(relationsGivenBy(*rule, program), std::back_inserter(leadsTo[atom->relation()->index]));
    }

    std::vector<std::size_t> answers;
    for (const Rule* rule : rules) {
        if (rule->kind != RuleKind::Message || !mayStayTrue(*rule)) continue;
        for (const std::size_t message : relationsGivenBy(*rule, program))
            std::ranges::copy(leadsTo[message], std::back_inserter(answers));
    }
    followsRepeats_ = language::reachable(leadsTo, answers);

    // The client sends an input only once, so it passes on no repeats. But it does pass on values.
    for (const ClientInput& input : program.syntax.scenario) {
        for (const Atom* output : outputsOf(input))
            leadsTo[output->relation()->index].push_back(input.message.relation()->index);
    }
    const std::vector<std::vector<std::size_t>> cycles = language::stronglyConnected(leadsTo);
    for (std::size_t number = 0; number < cycles.size(); ++number) {
        for (const std::size_t relation : cycles[number]) cycles_[RelationId(relation)] = number;
    }
}

void Flow::findIdleRelations(const std::vector<const Rule*>& rules) {
    for (std::size_t before = SIZE_MAX; before != idle_.size();) {
        before = idle_.size();
        for (const Rule* rule : rules) {
            if (rule->kind == RuleKind::NextTick || (rule->kind == RuleKind::SameTick && mayStayTrue(*rule)))
                idle_.insert(*rule->head.relation());
        }
    }
}

bool Flow::grows(const Rule& rule) const {
    const auto comesBack = [&](std::size_t given) {
        return std::ranges::any_of(program_.dynamicAtoms(rule), [&](const Atom* atom) {
            return cycles_[*atom->relation()] == cycles_[RelationId(given)];
        });
    };
    return makesValues(rule) && std::ranges::any_of(relationsGivenBy(rule, program_), comesBack);
}

bool Flow::mayStayTrue(const Rule& rule) const {
    return std::ranges::all_of(program_.dynamicAtoms(rule), [&](const Atom* atom) {
        return atom->negated || atom == sealedAtom(rule) || idle_.contains(*atom->relation());
    });
}

}  // namespace perdix::exchange::promela
