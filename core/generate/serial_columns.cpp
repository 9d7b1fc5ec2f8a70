#include "core/generate/serial_columns.h"

#include <algorithm>

#include "core/language/terms.h"

namespace perdix::generate {
namespace {

/// Those that the rule's body reads from the columns.
Names variablesIn(const SerialColumns& columns, const CheckedProgram& program, const Rule& rule) {
    Names names;
    for (const Atom* atom : program.dynamicAtoms(rule)) {
        for (std::size_t column = 0; column < atom->arguments.size() && !atom->negated; ++column) {
            const auto* variable = atom->arguments[column].as<Variable>();
            if (variable && columns.contains({*atom->relation(), column})) names.insert(variable->name);
        }
    }
    return names;
}

/// Whether the term is one of the variables, or a sum with one.
bool follows(const Term& term, const Names& names) {
    if (const auto* variable = term.as<Variable>()) return names.contains(variable->name);
    const auto* operation = term.as<Operation>();
    return operation && operation->op == Operator::Add &&
           std::ranges::any_of(operation->operands, [&](const Term& operand) { return follows(operand, names); });
}

/// Whether it has a variable that the body reads from facts that can change, other than a position.
bool hasBase(const Term& term, const Names& ofPositions, const CheckedProgram& program, const Rule& rule) {
    return std::ranges::any_of(variablesOf(term), [&](const std::string& name) {
        const auto binds = [&](const Atom* atom) { return !atom->negated && variablesOf(*atom).contains(name); };
        return !ofPositions.contains(name) && std::ranges::any_of(program.dynamicAtoms(rule), binds);
    });
}

}  // namespace

SerialColumns serialColumnsOf(const CheckedProgram& program) {
    // A position starts from zero in each tick. It becomes a serial number when it is added to a base that moves on.
    SerialColumns positions;
    SerialColumns serials;
    const auto spreadThrough = [&](const Rule& rule) {
        const Names ofPositions = variablesIn(positions, program, rule);
        const Names ofSerials = variablesIn(serials, program, rule);
        const std::vector<const Term*> terms = headColumns(rule);
        for (std::size_t column = 0; column < terms.size(); ++column) {
            const Term& term = *terms[column];
            const auto* aggregate = term.as<Aggregate>();
            const bool isPosition = aggregate ? aggregate->kind == AggregateKind::Index : follows(term, ofPositions);
            if (follows(term, ofSerials) || (isPosition && hasBase(term, ofPositions, program, rule))) {
                serials.emplace(*rule.head.relation(), column);
            } else if (isPosition) {
                positions.emplace(*rule.head.relation(), column);
            }
        }
    };
    std::size_t before = 0;
    do {
        before = positions.size() + serials.size();
        for (const Component& component : program.syntax.components)
            std::ranges::for_each(component.rules, spreadThrough);
    } while (positions.size() + serials.size() > before);
    return serials;
}

}  // namespace perdix::generate
