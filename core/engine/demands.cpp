#include "core/engine/demands.h"

#include <algorithm>

namespace perdix::engine {
namespace {

/// Binds the variables that the term has to have in order to be this value.
void bindTo(const Term& term, const Value& value, const Rule& rule, Bindings& bindings) {
    if (const auto* variable = term.as<Variable>()) {
        if (hasType(value, rule.variableTypes.at(variable->name))) bindings.try_emplace(variable->name, value);
        return;
    }
    const auto* operation = term.as<Operation>();
    const auto* tuple = std::get_if<Tuple>(&value.data);
    if (!operation || !tuple || operation->op != Operator::MakeTuple) return;
    for (std::size_t i = 0; i < std::min(operation->operands.size(), tuple->items.size()); ++i)
        bindTo(operation->operands[i], tuple->items[i], rule, bindings);
}

}  // namespace

Rule demanding(const Rule& rule, const std::vector<const Term*>& terms,
               const std::vector<std::optional<Value>>& values) {
    Rule probe = rule;
    for (std::size_t i = 0; i < terms.size(); ++i) {
        if (values[i] && !terms[i]->as<Aggregate>() && !terms[i]->as<Wildcard>())
            probe.body.emplace_back(Comparison{Comparator::Bind, *terms[i], {*values[i]}});
    }
    return probe;
}

Rule demanding(const Rule& rule, const Bindings& bindings) {
    Rule probe = rule;
    for (const auto& [name, value] : bindings)
        probe.body.emplace_back(Comparison{Comparator::Bind, makeVariable(name), {value}});
    return probe;
}

Bindings fixedBy(const Rule& rule, const Literals& literals) {
    Bindings fixed;
    std::size_t before = 0;
    do {
        before = fixed.size();
        for (const Literal* literal : literals) {
            const auto* equation = std::get_if<Comparison>(literal);
            if (!equation || !isEquation(*equation)) continue;
            if (const auto right = language::evaluate(equation->right, fixed))
                bindTo(equation->left, *right, rule, fixed);
            if (const auto left = language::evaluate(equation->left, fixed))
                bindTo(equation->right, *left, rule, fixed);
        }
    } while (fixed.size() > before);
    return fixed;
}

language::FactPattern patternOf(const Atom& atom, const Bindings& bindings) {
    language::FactPattern pattern{atom.name};
    for (const Term& argument : atom.arguments) pattern.values.push_back(language::evaluate(argument, bindings));
    return pattern;
}

Fact prefixOf(const language::FactPattern& pattern) {
    Fact prefix{pattern.relation, {}};
    for (const std::optional<Value>& value : pattern.values) {
        if (!value) break;
        prefix.values.push_back(*value);
    }
    return prefix;
}

bool beginsWith(const Fact& fact, const Fact& prefix) {
    return fact.relation == prefix.relation &&
           std::ranges::mismatch(prefix.values, fact.values).in1 == prefix.values.end();
}

}  // namespace perdix::engine
