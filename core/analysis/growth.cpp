#include "core/analysis/growth.h"

#include <algorithm>

#include "core/analysis/count_bounds.h"
#include "core/language/check/binding.h"

namespace perdix::analysis {
namespace {

bool isPositive(const Term& term) {
    const std::optional<Value> value = constantOf(term);
    return value && std::holds_alternative<std::int64_t>(value->data) && std::get<std::int64_t>(value->data) > 0;
}

/// Whether the term never falls as the variable rises.
bool risesWith(const Term& term, const std::string& variable) {
    if (isVariable(term, variable) || !variablesOf(term).contains(variable)) return true;
    const auto& [op, operands] = *term.as<Operation>();
    const auto rises = [&](std::size_t side) { return risesWith(operands[side], variable); };
    switch (op) {
    case Operator::Min:
    case Operator::Max:
    case Operator::Add: return rises(0) && rises(1);
    case Operator::Subtract: return rises(0) && !variablesOf(operands[1]).contains(variable);
    case Operator::Multiply: return (rises(0) && isPositive(operands[1])) || (rises(1) && isPositive(operands[0]));
    case Operator::Divide: return rises(0) && isPositive(operands[1]);
    default: return false;
    }
}

/// Whether the comparison stays true as the variable rises, or with `falls` as it falls.
bool staysTrue(const Comparison& comparison, const std::string& variable, bool falls) {
    const bool greater =
        comparison.comparator == Comparator::Greater || comparison.comparator == Comparator::GreaterOrEqual;
    if (!greater && comparison.comparator != Comparator::Less && comparison.comparator != Comparator::LessOrEqual)
        return false;
    const bool onLeft = greater != falls;
    return risesWith(onLeft ? comparison.left : comparison.right, variable) &&
           !variablesOf(onLeft ? comparison.right : comparison.left).contains(variable);
}

bool accumulates(const Analyses& analyses, ComponentId component, RelationId relation, std::set<RelationId>& path) {
    const RelationUsage& usage = analyses.usage(component)[relation];
    if (usage.persisted) return true;
    if (usage.readers.empty() || usage.logged || !path.insert(relation).second) return false;
    const bool all = std::ranges::all_of(usage.readers, [&](RuleRef ref) {
        const Rule& rule = analyses.program().rule(ref);
        if (rule.kind == RuleKind::Message || rule.body.size() != 1 || !isLinear(analyses.program(), rule))
            return false;
        const Atom& atom = std::get<Atom>(rule.body.front());
        Names kept;
        for (const Term& argument : rule.head.arguments) kept.merge(patternVariables(argument));
        return std::ranges::all_of(atom.arguments, &Term::as<Variable>) && kept.size() == atom.arguments.size() &&
               accumulates(analyses, component, *rule.head.relation(), path);
    });
    path.erase(relation);
    return all;
}

}  // namespace

Growth::Growth(const Analyses& analyses, ComponentId component, std::set<RelationId> assumed)
    : analyses_(analyses),
      program_(analyses.program()),
      usage_(analyses.usage(component)),
      assumed_(std::move(assumed)),
      grows_(usage_.size()),
      rises_(usage_.size()) {
    const auto aggregates = [this](RuleRef ref) { return findAggregate(program_.rule(ref)) != nullptr; };
    for (const RelationId id : usage_.ids()) {
        grows_[id] = isKept(id) || (!usage_[id].isInput() && std::ranges::none_of(usage_[id].derivers, aggregates));
        rises_[id] = hasRisingForm(id);
    }
    const std::vector<RuleRef> rules = program_.rulesOf(component);
    for (std::set<RuleRef> waiting(rules.begin(), rules.end()); !waiting.empty();) {
        const RuleRef ref = waiting.extract(waiting.begin()).value();
        const RelationId head = *program_.rule(ref).head.relation();
        if (program_.rule(ref).kind == RuleKind::Message || isKept(head) || (!grows_[head] && !rises_[head]) ||
            faultsOf(ref).empty())
            continue;
        grows_[head] = false;
        rises_[head] = false;
        waiting.insert(usage_[head].readers.begin(), usage_[head].readers.end());
    }
}

bool Growth::hasRisingForm(RelationId relation) const {
    const RelationUsage& usage = usage_[relation];
    if (usage.isInput() || usage.carried || usage.derivers.size() != 1) return false;
    const Rule& rule = program_.rule(usage.derivers.front());
    return findAggregate(rule) && std::ranges::all_of(rule.head.arguments, [](const Term& term) {
               using enum AggregateKind;
               const auto* one = term.as<Aggregate>();
               return !one || one->kind == Count || one->kind == CountMatches || one->kind == Max || one->kind == Min;
           });
}

std::vector<Nonmonotonicity> Growth::faultsOf(RuleRef ref) const {
    const Rule& rule = program_.rule(ref);
    const RelationId head = *rule.head.relation();
    std::vector<Nonmonotonicity> faults;
    if (assumed_.contains(head) && carriesForward(rule)) return faults;
    for (const Atom* atom : program_.dynamicAtoms(rule)) {
        const RelationId read = *atom->relation();
        if (atom->negated) {
            faults.push_back({GrowthFault::Negates, read});
        } else if (!grows_[read] && !rises_[read]) {
            faults.push_back({GrowthFault::ReadsTransient, read});
        } else if (!grows_[read] && !isThreshold(rule, *atom)) {
            faults.push_back({GrowthFault::ReadsExactValue, read});
        }
    }
    if (findAggregate(rule) && (rule.kind != RuleKind::SameTick || !hasRisingForm(head)))
        faults.push_back({GrowthFault::Aggregates, head});
    return faults;
}

std::vector<Nonmonotonicity> Growth::faultsOfMoving(RuleRef ref) const {
    std::vector<Nonmonotonicity> faults = faultsOf(ref);
    if (isLinear(program_, program_.rule(ref)) && program_.rule(ref).kind != RuleKind::Message)
        std::erase_if(faults, [](const Nonmonotonicity& one) { return one.fault == GrowthFault::ReadsTransient; });
    return faults;
}

bool Growth::isThreshold(const Rule& reader, const Atom& atom) const {
    const Rule& aggregator = program_.rule(usage_[*atom.relation()].derivers.front());
    for (std::size_t column = 0; column < atom.arguments.size(); ++column) {
        if (aggregator.head.arguments[column].as<Aggregate>() && !isThreshold(reader, atom, column)) return false;
    }
    return true;
}

bool Growth::isThreshold(const Rule& reader, const Atom& atom, std::size_t column) const {
    const RuleRef aggregator = usage_[*atom.relation()].derivers.front();
    const Term& value = atom.arguments[column];
    if (value.as<Wildcard>() || countNeverExceeds(analyses_, aggregator, column, reader, value)) return true;
    if (!value.as<Variable>()) return false;
    const std::string& name = value.as<Variable>()->name;
    const bool falls = program_.rule(aggregator).head.arguments[column].as<Aggregate>()->kind == AggregateKind::Min;
    std::size_t otherUses = 0;
    const auto countUses = [&](const Term& term) { otherUses += &term != &value && isVariable(term, name) ? 1 : 0; };
    for (const Term* term : headTerms(reader)) forEachTerm(*term, countUses);
    for (const Literal& literal : reader.body) {
        const auto* comparison = std::get_if<Comparison>(&literal);
        const auto isAtMost = [&](const Term& side, const Term& limit) {
            return isEquation(*comparison) && isVariable(side, name) &&
                   countNeverExceeds(analyses_, aggregator, column, reader, limit);
        };
        if (comparison && (staysTrue(*comparison, name, falls) || isAtMost(comparison->left, comparison->right) ||
                           isAtMost(comparison->right, comparison->left)))
            continue;
        forEachTerm(literal, countUses);
    }
    return otherUses == 0;
}

bool isOnlyAccumulated(const Analyses& analyses, ComponentId component, RelationId relation) {
    std::set<RelationId> path;
    return accumulates(analyses, component, relation, path);
}

}  // namespace perdix::analysis
