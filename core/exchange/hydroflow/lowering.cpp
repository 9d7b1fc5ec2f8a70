#include "core/exchange/hydroflow/lowering.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/exchange/foreign_rules.h"
#include "core/language/spelling.h"

namespace perdix::exchange::hydroflow {
namespace {

bool isNatural(const Term& term) {
    const auto* value = term.as<Value>();
    const auto* number = value ? std::get_if<std::int64_t>(&value->data) : nullptr;
    return number && *number >= 0;
}

bool isPlain(const Term& term) {
    return term.as<Variable>() || term.as<Wildcard>();
}

bool isScanned(const Atom& atom) {
    return !atom.builtIn() || isTable(*atom.builtIn());
}

class Lowering {
public:
    Lowering(Rule& rule, ConstantTables& constants) : rule_(rule), constants_(constants), taken_(variablesOf(rule)) {}

    void run() {
        for (std::size_t position = rule_.body.size(); position-- > 0;) removeBinding(position);
        rewriteTerms(rule_, [this](Term& term) { lowerTerm(term); });
        for (Atom* atom : atomsOf(rule_.body)) {
            if (!isScanned(*atom)) continue;
            for (Term& argument : atom->arguments) lowerArgument(argument, atom->negated);
        }
        const auto isSource = [](const Atom* atom) { return !atom->negated && isScanned(*atom); };
        for (const auto& [value, name] : constantVariables_)
            rule_.body.emplace_back(makeAtom(constants_.tableOf({value}), {makeVariable(name)}));
        std::ranges::move(comparisons_, std::back_inserter(rule_.body));
        if (std::ranges::none_of(atomsOf(rule_.body), isSource))
            rule_.body.emplace_back(makeAtom(constants_.tableOf({}), {}));
    }

private:
    /// Those that the positive atoms give.
    Names scannedVariables() const {
        Names names;
        for (const Atom* atom : atomsOf(rule_.body)) {
            for (const Term& argument : atom->arguments) {
                if (!atom->negated && isScanned(*atom) && argument.as<Variable>())
                    names.insert(argument.as<Variable>()->name);
            }
        }
        return names;
    }

    /// `x = e` becomes a comparison if atoms give both sides. Otherwise `e` takes the place of `x`, where it can.
    void removeBinding(std::size_t position) {
        auto* binding = std::get_if<Comparison>(&rule_.body[position]);
        if (!binding || binding->comparator != Comparator::Bind || hasWildcard(binding->left) ||
            hasWildcard(binding->right))
            return;
        const Names scanned = scannedVariables();
        if (!containsAll(scanned, variablesOf(binding->right))) std::swap(binding->left, binding->right);
        if (!containsAll(scanned, variablesOf(binding->right))) return;
        if (containsAll(scanned, variablesOf(binding->left))) {
            binding->comparator = Comparator::Equal;
            return;
        }
        if (!binding->left.as<Variable>()) return;
        const std::string name = binding->left.as<Variable>()->name;
        const Term value = binding->right;
        if (!value.as<Variable>() && !value.as<Value>() && !onlyHeadComputesWith(name, position)) return;
        rule_.body.erase(rule_.body.begin() + static_cast<std::ptrdiff_t>(position));
        rewriteTerms(rule_, [&](Term& term) {
            if (isVariable(term, name)) term = value;
        });
    }

    /// Anywhere else, a calculation that fails might stop the node where it did not before.
    bool onlyHeadComputesWith(const std::string& name, std::size_t binding) const {
        for (std::size_t position = 0; position < rule_.body.size(); ++position) {
            if (position != binding && variablesOf(rule_.body[position]).contains(name)) return false;
        }
        const bool isDestination = rule_.destination && isVariable(*rule_.destination, name);
        return !isDestination && !findAggregate(rule_) && variablesOf(rule_.head).contains(name);
    }

    Term variableFor(const Value& value) {
        const auto [entry, added] = constantVariables_.try_emplace(value);
        if (added) entry->second = takeFreshName("c", taken_);
        return makeVariable(entry->second);
    }

    void lowerTerm(Term& term) {
        auto* operation = std::get_if<Operation>(&term.node);
        if (term.as<Value>() && !isNatural(term)) {
            term = variableFor(*term.as<Value>());
        } else if (operation && operation->op == Operator::Negate) {
            operation->op = Operator::Subtract;
            operation->operands.insert(operation->operands.begin(), makeValue({0}));
        } else if (auto* aggregate = std::get_if<Aggregate>(&term.node)) {
            for (Term& operand : aggregate->operands) {
                if (operand.as<Value>()) operand = variableFor(*operand.as<Value>());
            }
        }
    }

    void lowerArgument(Term& argument, bool isNegated) {
        if (isNegated && argument.as<Value>()) argument = variableFor(*argument.as<Value>());
        if (isNegated || !(argument.as<Value>() || isArithmetic(argument))) return;
        const Term column = makeVariable(takeFreshName("v", taken_));
        comparisons_.emplace_back(Comparison{Comparator::Equal, column, std::exchange(argument, column)});
    }

    Rule& rule_;
    ConstantTables& constants_;
    Names taken_;
    std::map<Value, std::string> constantVariables_;
    std::vector<Literal> comparisons_;
};

void addGapsOf(const Term& term, std::set<std::string>& gaps) {
    if (const auto* operation = term.as<Operation>()) {
        if (operation->op == Operator::Divide) gaps.insert("division");
        if (operation->op == Operator::MakeTuple) gaps.insert("tuples");
        if (operation->op == Operator::MakeSet) gaps.insert("sets");
        if (isFunction(operation->op))
            gaps.insert(fmt::format("the function `{}`", language::spell(language::functionSpellings, operation->op)));
    } else if (const auto* aggregate = term.as<Aggregate>()) {
        if (aggregate->kind == AggregateKind::Seal) gaps.insert("`seal`");
        if (!std::ranges::all_of(aggregate->operands, isPlain)) gaps.insert("an aggregate over an expression");
    }
}

}  // namespace

const std::string& ConstantTables::tableOf(const std::vector<Value>& row) {
    const auto [entry, added] = tables_.try_emplace(row);
    if (added) {
        entry->second = takeFreshName(row.empty() ? "always" : "constant", taken_);
        rows_[entry->second] = row;
    }
    return entry->second;
}

const std::vector<Value>* ConstantTables::rowOf(const std::string& table) const {
    const auto found = rows_.find(table);
    return found == rows_.end() ? nullptr : &found->second;
}

std::vector<Fact> ConstantTables::facts() const {
    std::vector<Fact> all;
    all.reserve(rows_.size());
    for (const auto& [table, row] : rows_) all.push_back({table, row});
    return all;
}

Rule lower(Rule rule, ConstantTables& constants) {
    if (rule.origin != RuleOrigin::PersistDirective) Lowering(rule, constants).run();
    return rule;
}

bool isTable(BuiltIn builtIn) {
    return builtIn == BuiltIn::Self || builtIn == BuiltIn::Client || builtIn == BuiltIn::PhysicalAddress ||
           builtIn == BuiltIn::Instance || builtIn == BuiltIn::PartitionsOf;
}

bool isLessThan(const Atom& atom, const Rule& rule) {
    if (!isBuiltIn(atom, BuiltIn::Range) || atom.negated || constantOf(atom.arguments[0]) != Value{0} ||
        !atom.arguments[1].as<Variable>() || !atom.arguments[2].as<Variable>())
        return false;
    int uses = 0;
    for (const Literal& literal : rule.body)
        forEachTerm(literal, [&](const Term& term) {
            uses += isVariable(term, atom.arguments[2].as<Variable>()->name) ? 1 : 0;
        });
    return uses == 1;
}

std::set<std::string> gapsIn(const Rule& rule) {
    std::set<std::string> gaps;
    forEachTerm(rule, [&](const Term& term) { addGapsOf(term, gaps); });
    for (const Literal& literal : rule.body) {
        const auto* atom = std::get_if<Atom>(&literal);
        if (!atom) {
            if (std::get<Comparison>(literal).comparator == Comparator::Bind) gaps.insert("binding with `=`");
        } else if (!isScanned(*atom)) {
            if (isLessThan(*atom, rule)) continue;
            gaps.insert(isBuiltIn(*atom, BuiltIn::Range)
                            ? "a `range` that starts above 0, or whose values the body uses"
                            : fmt::format("`{}`", atom->name));
        } else if (std::ranges::any_of(atom->arguments, isArithmetic)) {
            gaps.insert("arithmetic in a negation");
        }
    }
    return gaps;
}

}  // namespace perdix::exchange::hydroflow
