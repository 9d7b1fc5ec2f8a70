#include "core/analysis/equalities.h"

#include <algorithm>

namespace perdix {
namespace {

/// Functions nest no deeper, and no more of them are found for one value.
constexpr int deepestFunction = 3;
constexpr std::size_t mostFunctions = 6;

using Kind = Symbol::Kind;

/// The built-ins that have one answer for every input, the same on every node.
bool isTotalFunction(BuiltIn builtIn) {
    return builtIn == BuiltIn::Hash || builtIn == BuiltIn::Instance || builtIn == BuiltIn::Encrypt;
}

bool canFail(const KeyFunction& function) {
    const Symbol& symbol = function.symbol;
    if (symbol.kind != Kind::Operation || symbol.op >= Operator::MakeTuple) return false;
    if (symbol.op != Operator::Divide && symbol.op != Operator::Remainder) return true;
    const Symbol& divisor = function.operands.back().symbol;
    return divisor.kind != Kind::Constant || divisor.constant <= Value{0};
}

}  // namespace

Equalities::Equalities(const Rule& rule, const Literals& literals, const EquationsOf& equationsOf) {
    const Names wildcards = negationWildcards(rule);
    for (const Literal* literal : literals) {
        if (const auto* atom = std::get_if<Atom>(literal)) {
            addAtom(*atom, equationsOf, wildcards);
        } else if (const auto& comparison = std::get<Comparison>(*literal); isEquation(comparison)) {
            merge(add(comparison.left), add(comparison.right));
        }
    }
    classesOf(headTerms(rule));
    close();
}

void Equalities::addAtom(const Atom& atom, const EquationsOf& equationsOf, const Names& wildcards) {
    const Classes columns = classesOf(argumentsOf(atom));
    if (const BuiltIn* builtIn = atom.builtIn()) {
        if (!atom.negated && isTotalFunction(*builtIn))
            merge(columns[1], add({.kind = Kind::Call, .builtIn = *builtIn}, {columns[0]}));
        return;
    }
    // Of a fact that is missing nothing is known, but what it would have in the one open column that an equation gives.
    for (const Equation& equation : equationsOf(*atom.relation())) {
        const Term& term = atom.arguments[equation.column];
        const bool open = term.as<Wildcard>() || (term.as<Variable>() && wildcards.contains(term.as<Variable>()->name));
        if (atom.negated && !open) continue;
        merge(columns[equation.column], apply(equation.function, columns));
        if (atom.negated) return;
    }
}

ClassId Equalities::fresh() {
    return parents_.add(ClassId(parents_.size()));
}

ClassId Equalities::find(ClassId id) const {
    while (parents_[id] != id) id = parents_[id];
    return id;
}

void Equalities::merge(ClassId left, ClassId right) {
    parents_[std::max(find(left), find(right))] = std::min(find(left), find(right));
}

ClassId Equalities::add(Symbol symbol, Classes operands) {
    for (ClassId& operand : operands) operand = find(operand);
    const auto [entry, added] = applications_.try_emplace({std::move(symbol), std::move(operands)});
    if (added) entry->second = fresh();
    return entry->second;
}

ClassId Equalities::add(const Term& term) {
    const auto known = [this](auto& classes, const auto& key) {
        const auto [entry, added] = classes.try_emplace(key);
        if (added) entry->second = fresh();
        return entry->second;
    };
    if (const auto* variable = term.as<Variable>()) return known(variables_, variable->name);
    if (const auto* value = term.as<Value>()) return add({.kind = Kind::Constant, .constant = *value}, {});
    const auto* operation = term.as<Operation>();
    if (!operation) return known(unnamed_, &term);
    Classes operands;
    for (const Term& operand : operation->operands) operands.push_back(add(operand));
    const ClassId whole = add({.kind = Kind::Operation, .op = operation->op}, operands);
    for (std::size_t i = 0; operation->op == Operator::MakeTuple && i < operands.size(); ++i)
        applications_.try_emplace({{.kind = Kind::Item, .position = i, .width = operands.size()}, {find(whole)}},
                                  operands[i]);
    return whole;
}

Classes Equalities::classesOf(const std::vector<const Term*>& terms) {
    Classes classes;
    for (const Term* term : terms) classes.push_back(add(*term));
    return classes;
}

ClassId Equalities::apply(const KeyFunction& function, const Classes& columns) {
    if (function.isColumn()) return columns[function.symbol.position];
    Classes operands;
    for (const KeyFunction& operand : function.operands) operands.push_back(apply(operand, columns));
    return add(function.symbol, std::move(operands));
}

void Equalities::close() {
    for (bool merged = true; merged;) {
        merged = false;
        for (auto old = std::exchange(applications_, {}); !old.empty();) {
            auto entry = old.extract(old.begin());
            for (ClassId& operand : entry.key().second) operand = find(operand);
            const ClassId value = entry.mapped();
            const ClassId twin = applications_.insert(std::move(entry)).position->second;
            merged = merged || !same(value, twin);
            merge(value, twin);
        }
    }
}

Classes Equalities::calculated() const {
    std::set<ClassId> values;
    for (const auto& [application, value] : applications_) {
        if (!application.second.empty()) values.insert(find(value));
    }
    return {values.begin(), values.end()};
}

std::vector<KeyFunction> Equalities::express(ClassId value, const Classes& columns) const {
    std::vector<KeyFunction> functions = express(value, columns, deepestFunction, true);
    std::erase_if(functions, [](const KeyFunction& function) { return function.columns().empty(); });
    return functions;
}

/// Only `partition` makes a failed calculation harmless, so none may stand within another built-in or a look-up.
std::vector<KeyFunction> Equalities::express(ClassId value, const Classes& columns, int depth, bool mayFail) const {
    std::vector<KeyFunction> found;
    for (std::size_t column = 0; column < columns.size(); ++column) {
        if (same(columns[column], value)) found.push_back(KeyFunction::ofColumn(column));
    }
    if (!found.empty() && depth < deepestFunction) return found;
    for (const auto& [application, result] : applications_) {
        const auto& [symbol, operands] = application;
        if (!same(result, value) || (depth == 0 && !operands.empty())) continue;
        std::vector<KeyFunction> ways{{symbol, {}}};
        for (const ClassId operand : operands) {
            std::vector<KeyFunction> longer;
            for (const KeyFunction& part :
                 express(operand, columns, depth - 1, mayFail && symbol.kind == Kind::Operation)) {
                for (std::size_t i = 0; i < ways.size() && longer.size() < mostFunctions; ++i)
                    longer.emplace_back(ways[i]).operands.push_back(part);
            }
            ways = std::move(longer);
            if (ways.empty()) break;
        }
        std::ranges::copy_if(ways, std::back_inserter(found),
                             [&](const KeyFunction& way) { return mayFail || !canFail(way); });
    }
    std::multimap<std::size_t, KeyFunction> bySize;
    for (KeyFunction& function : std::exchange(found, {})) bySize.emplace(function.size(), std::move(function));
    for (auto entry = bySize.begin(); entry != bySize.end() && found.size() < mostFunctions; ++entry)
        found.push_back(entry->second);
    return found;
}

}  // namespace perdix
