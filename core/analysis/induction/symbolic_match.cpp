#include "core/analysis/induction/symbolic_match.h"

#include <algorithm>

namespace perdix::analysis {
namespace {

std::vector<const Term*> groupTermsOf(const Rule& rule) {
    std::vector<const Term*> terms = argumentsOf(rule.head);
    std::erase_if(terms, [](const Term* term) { return term->as<Aggregate>(); });
    return terms;
}

/// Those whose inputs always give just one cell of output.
bool isPlainFunction(BuiltIn builtIn) {
    return builtIn == BuiltIn::Self || builtIn == BuiltIn::Instance || builtIn == BuiltIn::Hash;
}

}  // namespace

SymbolicMatch::SymbolicMatch(const CheckedProgram& program, const Rule& rule, Vocabulary& vocabulary,
                             const SymbolicValues& group)
    : program_(program), rule_(rule), vocabulary_(vocabulary), onlyNegated_(negationWildcards(rule)) {
    const std::vector<const Term*> terms = groupTermsOf(rule);
    // The fewer unknowns there are, the less the solver has to guess.
    for (std::size_t at = 0; at < group.size(); ++at) {
        if (const auto* variable = terms[at]->as<Variable>()) variables_.try_emplace(variable->name, group[at]);
    }
    for (const auto& [name, type] : rule.variableTypes) {
        if (!variables_.contains(name) && !onlyNegated_.contains(name)) variables_.emplace(name, unknown(type));
    }
    if (!group.empty()) conditions_.push_back(smt::equal(cellsOf(this->group()), cellsOf(group)));
}

SymbolicValue SymbolicMatch::unknown(const Type& type) {
    SymbolicValue value = vocabulary_.anyValue(type);
    unknowns_.insert(unknowns_.end(), value.cells.begin(), value.cells.end());
    return value;
}

SymbolicValue SymbolicMatch::valueOf(const Term& term, const Type& expected) {
    if (const auto* value = term.as<Value>()) return vocabulary_.valueOf(*value);
    if (const auto* variable = term.as<Variable>()) {
        if (!variables_.contains(variable->name)) variables_.emplace(variable->name, unknown(expected));
        return variables_.at(variable->name);
    }
    if (const auto* operation = term.as<Operation>()) {
        const bool isPattern = operation->op == Operator::MakeTuple && expected.kind == TypeKind::Tuple;
        SymbolicValues operands;
        for (const Term& operand : operation->operands)
            operands.push_back(valueOf(operand, isPattern ? expected.parts.at(operands.size()) : Type()));
        return vocabulary_.resultOf(operation->op, operands);
    }
    if (!wildcards_.contains(&term)) wildcards_.emplace(&term, unknown(expected));
    return wildcards_.at(&term);
}

SymbolicValues SymbolicMatch::group() {
    SymbolicValues values;
    for (const Term* term : groupTermsOf(rule_)) values.push_back(valueOf(*term));
    return values;
}

SymbolicValues SymbolicMatch::factOf(const Atom& atom) {
    SymbolicValues values;
    for (const Attribute& attribute : program_.relations[*atom.relation()].attributes)
        values.push_back(valueOf(atom.arguments[values.size()], attribute.type));
    return values;
}

std::optional<smt::Formula> SymbolicMatch::builtInHolds(const Atom& atom) {
    const BuiltIn builtIn = *atom.builtIn();
    if (builtIn != BuiltIn::Range && !isPlainFunction(builtIn)) return std::nullopt;
    SymbolicValues inputs;
    for (const Term& argument : atom.arguments) inputs.push_back(valueOf(argument));
    const smt::Numbers output = inputs.back().cells;
    inputs.pop_back();
    if (builtIn != BuiltIn::Range) return vocabulary_.gives(builtIn, inputs, output.front());
    return smt::allOf({!smt::less(output, inputs.front().cells), smt::less(output, inputs.back().cells)});
}

std::optional<smt::Formula> SymbolicMatch::comparisonHolds(const Comparison& comparison) {
    const bool leftIsPattern = hasWildcard(comparison.left);
    const bool rightIsPattern = hasWildcard(comparison.right);
    if ((leftIsPattern || rightIsPattern) && (leftIsPattern == rightIsPattern || !isEquation(comparison)))
        return std::nullopt;
    const Type type = valueOf(leftIsPattern ? comparison.right : comparison.left).type;
    const smt::Numbers left = valueOf(comparison.left, type).cells;
    const smt::Numbers right = valueOf(comparison.right, type).cells;
    switch (comparison.comparator) {
    case Comparator::Bind:
    case Comparator::Equal: return smt::equal(left, right);
    case Comparator::NotEqual: return !smt::equal(left, right);
    case Comparator::Less: return smt::less(left, right);
    case Comparator::LessOrEqual: return !smt::less(right, left);
    case Comparator::Greater: return smt::less(right, left);
    case Comparator::GreaterOrEqual: break;
    }
    return !smt::less(left, right);
}

smt::Formula SymbolicMatch::holds(const Literal& literal, const FactReader& read) {
    const auto* atom = std::get_if<Atom>(&literal);
    std::optional<smt::Formula> formula;
    if (!atom) {
        formula = comparisonHolds(std::get<Comparison>(literal));
    } else if (!atom->negated) {
        formula = atom->relation() ? factHolds(*atom, read) : builtInHolds(*atom);
    } else {
        // The unknowns that only the negation has are bound inside it.
        SymbolicMatch inner = *this;
        inner.unknowns_.clear();
        formula = atom->relation() ? inner.factHolds(*atom, read) : inner.builtInHolds(*atom);
        if (formula) formula = !inner.some(*formula);
    }
    if (formula) return *formula;
    SymbolicValues values;
    for (const std::string& name : variablesOf(literal)) {
        if (!onlyNegated_.contains(name)) values.push_back(variables_.at(name));
    }
    return vocabulary_.holds(literal, cellsOf(values));
}

smt::Formula SymbolicMatch::holds(const Literals& literals, const FactReader& read) {
    std::vector<smt::Formula> parts = conditions_;
    for (const Literal* literal : literals) parts.push_back(holds(*literal, read));
    return smt::allOf(parts);
}

smt::Formula SymbolicMatch::some(const smt::Formula& formula) const {
    return smt::exists(unknowns_, formula);
}

smt::Formula SymbolicMatch::every(const smt::Formula& formula) const {
    return smt::forAll(unknowns_, formula);
}

}  // namespace perdix::analysis
