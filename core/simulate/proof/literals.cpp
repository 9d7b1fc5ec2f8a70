// Rules and literals with values put in.
#include <fmt/format.h>

#include "core/language/printer.h"
#include "core/simulate/proof/prover.h"

namespace perdix::simulate {
namespace {

void substitute(Term& term, const engine::Bindings& bindings) {
    if (auto* operation = std::get_if<Operation>(&term.node)) {
        for (Term& operand : operation->operands) substitute(operand, bindings);
    } else if (std::optional<Value> value = engine::evaluate(term, bindings)) {
        term.node = std::move(*value);
    }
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

Rule demanding(const Rule& rule, const engine::Bindings& bindings) {
    Rule probe = rule;
    for (const auto& [name, value] : bindings)
        probe.body.emplace_back(Comparison{Comparator::Bind, makeVariable(name), {value}});
    return probe;
}

std::string spellWith(const Literal& literal, const engine::Bindings& bindings) {
    Literal copy = literal;
    if (auto* atom = std::get_if<Atom>(&copy)) {
        for (Term& argument : atom->arguments) substitute(argument, bindings);
    } else {
        substitute(std::get<Comparison>(copy).left, bindings);
        substitute(std::get<Comparison>(copy).right, bindings);
    }
    return toString(copy);
}

language::FactPattern patternOf(const Atom& atom, const engine::Bindings& bindings) {
    language::FactPattern pattern{atom.name};
    for (const Term& argument : atom.arguments) pattern.values.push_back(engine::evaluate(argument, bindings));
    return pattern;
}

std::string toString(const engine::Bindings& bindings) {
    std::string text;
    for (const auto& [name, value] : bindings)
        text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", name, toString(value));
    return text;
}

}  // namespace perdix::simulate
