// Literals and heads, and the values in them.
#include <fmt/format.h>

#include "core/language/printer.h"
#include "core/simulate/proof/prover.h"

namespace perdix::simulate {
namespace {

void substitute(Term& term, const language::Bindings& bindings) {
    if (auto* operation = std::get_if<Operation>(&term.node)) {
        for (Term& operand : operation->operands) substitute(operand, bindings);
    } else if (std::optional<Value> value = language::evaluate(term, bindings)) {
        term.node = std::move(*value);
    }
}

}  // namespace

std::string spellWith(const Literal& literal, const language::Bindings& bindings) {
    Literal copy = literal;
    if (auto* atom = std::get_if<Atom>(&copy)) {
        for (Term& argument : atom->arguments) substitute(argument, bindings);
    } else {
        substitute(std::get<Comparison>(copy).left, bindings);
        substitute(std::get<Comparison>(copy).right, bindings);
    }
    return toString(copy);
}

const Term* selectedTerm(const Term& argument) {
    const auto* aggregate = argument.as<Aggregate>();
    if (!aggregate || aggregate->operands.size() != 1) return nullptr;
    const AggregateKind kind = aggregate->kind;
    const bool selects = kind == AggregateKind::Min || kind == AggregateKind::Max || kind == AggregateKind::Choose;
    return selects ? &aggregate->operands.front() : nullptr;
}

language::Bindings groupBindingsOf(const Rule& rule, const engine::Match& match) {
    Names group;
    for (const Term* term : headTerms(rule)) {
        if (!term->as<Aggregate>()) group.merge(variablesOf(*term));
    }
    language::Bindings bindings = match.bindings;
    std::erase_if(bindings, [&](const auto& binding) { return !group.contains(binding.first); });
    return bindings;
}

std::string toString(const language::Bindings& bindings) {
    std::string text;
    for (const auto& [name, value] : bindings)
        text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", name, toString(value));
    return text;
}

}  // namespace perdix::simulate
