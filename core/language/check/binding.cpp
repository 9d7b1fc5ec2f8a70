#include "core/language/check/binding.h"

#include <algorithm>

namespace perdix {
namespace {

bool computable(const Term& term, const Names& bound) {
    return !hasWildcard(term) && containsAll(bound, variablesOf(term));
}

void bindFrom(const Atom& atom, Names& bound) {
    if (atom.negated) return;
    const std::size_t inputs = atom.builtIn() ? signatureOf(*atom.builtIn()).inputs : 0;
    for (std::size_t column = 0; column < atom.arguments.size(); ++column) {
        if (column >= inputs) {
            bound.merge(patternVariables(atom.arguments[column]));
        } else if (!computable(atom.arguments[column], bound)) {
            return;
        }
    }
}

void bindFrom(const Comparison& comparison, Names& bound) {
    if (comparison.comparator != Comparator::Bind) return;
    if (computable(comparison.right, bound)) bound.merge(patternVariables(comparison.left));
    if (computable(comparison.left, bound)) bound.merge(patternVariables(comparison.right));
}

}  // namespace

Literals literalsOf(const std::vector<Literal>& body) {
    Literals literals;
    for (const Literal& literal : body) literals.push_back(&literal);
    return literals;
}

Names patternVariables(const Term& term) {
    if (const auto* variable = term.as<Variable>()) return {variable->name};
    Names names;
    if (const auto* operation = term.as<Operation>(); operation && operation->op == Operator::MakeTuple) {
        for (const Term& item : operation->operands) names.merge(patternVariables(item));
    }
    return names;
}

Names boundVariables(const Literals& literals, Names bound) {
    std::size_t before = 0;
    do {
        before = bound.size();
        for (const Literal* literal : literals) std::visit([&](const auto& one) { bindFrom(one, bound); }, *literal);
    } while (bound.size() > before);
    return bound;
}

Names negationWildcards(const Rule& rule) {
    std::map<std::string, int> places;
    for (const Term* term : headTerms(rule)) {
        for (const std::string& name : variablesOf(*term)) ++places[name];
    }
    for (const Literal& literal : rule.body) {
        for (const std::string& name : variablesOf(literal)) ++places[name];
    }
    Names wildcards;
    for (const Atom* atom : atomsOf(rule.body)) {
        if (!atom->negated) continue;
        Atom positive = *atom;
        positive.negated = false;
        Names outside = variablesOf(*atom);
        std::erase_if(outside, [&](const std::string& name) { return places[name] == 1; });
        Names inside = outside;
        bindFrom(positive, inside);
        std::ranges::set_difference(inside, outside, std::inserter(wildcards, wildcards.end()));
    }
    return wildcards;
}

Literals selfContained(const Rule& rule, Literals literals) {
    const Names wildcards = negationWildcards(rule);
    for (;;) {
        const Names bound = boundVariables(literals, wildcards);
        const auto needsMore = [&](const Literal* literal) { return !containsAll(bound, variablesOf(*literal)); };
        if (std::erase_if(literals, needsMore) == 0) return literals;
    }
}

Literals outsideSeal(const Rule& rule) {
    Literals literals = literalsOf(rule.body);
    const Atom* sealed = sealedAtom(rule);
    std::erase_if(literals, [&](const Literal* literal) { return sealed && std::get_if<Atom>(literal) == sealed; });
    return selfContained(rule, std::move(literals));
}

}  // namespace perdix
