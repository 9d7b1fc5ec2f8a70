#include "core/analysis/induction/symbolic_ticks.h"

#include <algorithm>

namespace perdix::analysis {
namespace {

/// The nearest to the question come first. The others may then hold any facts, which is still sound.
constexpr std::size_t mostCompletions = 80;

std::vector<const Aggregate*> aggregatesOf(const Rule& rule) {
    std::vector<const Aggregate*> aggregates;
    for (const Term& argument : rule.head.arguments) {
        if (const auto* aggregate = argument.as<Aggregate>()) aggregates.push_back(aggregate);
    }
    return aggregates;
}

/// The values of a fact that fill the head's aggregates, or else the others.
SymbolicValues partOf(const SymbolicValues& fact, const Rule& rule, bool aggregates) {
    SymbolicValues part;
    for (std::size_t column = 0; column < fact.size(); ++column) {
        if ((rule.head.arguments[column].as<Aggregate>() != nullptr) == aggregates) part.push_back(fact[column]);
    }
    return part;
}

bool isCount(const Aggregate& aggregate) {
    return aggregate.kind == AggregateKind::Count || aggregate.kind == AggregateKind::CountMatches;
}

bool isExtreme(const Aggregate& aggregate) {
    return aggregate.kind == AggregateKind::Min || aggregate.kind == AggregateKind::Max;
}

}  // namespace

smt::Numbers SymbolicTicks::Groups::resultOf(std::size_t aggregate, const smt::Numbers& group) const {
    smt::Numbers cells;
    for (const smt::Function& cell : results[aggregate]) cells.push_back(cell(group));
    return cells;
}

SymbolicValues SymbolicTicks::anyFact(RelationId relation) const {
    SymbolicValues fact;
    for (const Attribute& attribute : program_.relations[relation].attributes)
        fact.push_back(vocabulary_.anyValue(attribute.type));
    return fact;
}

FactReader SymbolicTicks::readerOf(TickId tick) {
    return [this, tick](RelationId relation, const smt::Numbers& cells) { return holds(tick, relation, cells); };
}

smt::Formula SymbolicTicks::read(Facts facts, const smt::Numbers& cells) {
    const auto [known, isNew] = predicates_.try_emplace(facts);
    if (isNew) known->second = problem_.addPredicate(cells.size());
    if (isNew && std::get<Source>(facts) >= Source::Derived) open_.push_back(facts);
    // A proof mostly asks what became of a fact of one tick in another.
    for (const TickId other :
         isNew&& std::get<Source>(facts) == Source::Derived ? ticks_.ids() : std::vector<TickId>()) {
        const auto twin = predicates_.find({Source::Derived, other, std::get<RelationId>(facts)});
        if (twin == predicates_.end() || twin == known) continue;
        problem_.associate(known->second, twin->second, cells.size());
        problem_.associate(twin->second, known->second, cells.size());
    }
    return known->second(cells);
}

smt::Formula SymbolicTicks::holds(TickId tick, RelationId relation, const smt::Numbers& cells) {
    if (program_.relations[relation].scope == Scope::Static) return read({Source::Fixed, {}, relation}, cells);
    const TickSetting& setting = ticks_[tick];
    if (setting.isIdle && (shape_.needsInputLater(relation) || setting.isEmpty(relation))) return smt::truth(false);
    if (setting.isIdle && shape_.staysWhenIdle(relation)) return holds(*setting.previous, relation, cells);
    return read({Source::Derived, tick, relation}, cells);
}

/// Of state that an aggregate gives, it is known that each group has one fact.
smt::Formula SymbolicTicks::readState(RelationId relation, const SymbolicValues& fact) {
    const Facts state{Source::Fixed, {}, relation};
    const bool isNew = !predicates_.contains(state);
    smt::Formula holds = read(state, cellsOf(fact));
    const Rule* rule = shape_.aggregateBehind(relation);
    if (!isNew || !rule) return holds;
    const smt::Numbers group = cellsOf(partOf(fact, *rule, false));
    const smt::Numbers results = cellsOf(partOf(fact, *rule, true));
    smt::Numbers ofGroup;
    while (ofGroup.size() < results.size()) ofGroup.push_back(problem_.addFunction(group.size())(group));
    problem_.add(smt::forAll(cellsOf(fact), smt::implies(holds, smt::equal(results, ofGroup)), holds));
    return holds;
}

smt::Formula SymbolicTicks::sourcesOf(TickId tick, RelationId relation, const SymbolicValues& fact) {
    const TickSetting& setting = ticks_[tick];
    const smt::Numbers cells = cellsOf(fact);
    const bool isState = shape_.environment().state.contains(relation);
    const bool isCarried = std::ranges::any_of(
        shape_.deriversOf(relation), [this](RuleRef ref) { return program_.rule(ref).kind == RuleKind::NextTick; });
    // What nothing fills may be `restarted()`.
    const bool mayStartFilled = shape_.environment().inputs.contains(relation) ||
                                (shape_.deriversOf(relation).empty() && !isState) || isCarried;

    std::vector<smt::Formula> sources{derive(tick, RuleKind::SameTick, relation, fact)};
    if (isState && !setting.missing.contains(relation)) sources.push_back(readState(relation, fact));
    if ((setting.isArbitrary && mayStartFilled) || shape_.environment().changing.contains(relation))
        sources.push_back(read({Source::Arriving, tick, relation}, cells));
    if (setting.previous && isCarried) sources.push_back(read({Source::Carried, *setting.previous, relation}, cells));
    return smt::anyOf(sources);
}

void SymbolicTicks::complete(Facts facts) {
    const auto [source, tick, relation] = facts;
    const SymbolicValues fact = anyFact(relation);
    const smt::Formula meaning =
        source == Source::Carried ? derive(tick, RuleKind::NextTick, relation, fact) : sourcesOf(tick, relation, fact);
    problem_.add(smt::forAll(cellsOf(fact), smt::iff(read(facts, cellsOf(fact)), meaning)));
}

bool SymbolicTicks::isKnownSilent(const Rule& rule, TickId tick) const {
    const TickSetting& setting = ticks_[tick];
    const auto isEmpty = [&](const Atom* atom) { return setting.isEmpty(*atom->relation()); };
    return setting.isIdle && (shape_.isSilent(rule) || std::ranges::any_of(requiredAtoms(program_, rule), isEmpty));
}

smt::Formula SymbolicTicks::derive(TickId tick, RuleKind kind, RelationId relation, const SymbolicValues& fact) {
    std::vector<smt::Formula> ways;
    for (const RuleRef ref : shape_.deriversOf(relation)) {
        const Rule& rule = program_.rule(ref);
        // What lies behind a rule that cannot fire would only distract the solver.
        if (rule.kind == kind && !isKnownSilent(rule, tick)) ways.push_back(derives(tick, ref, fact));
    }
    return smt::anyOf(ways);
}

smt::Formula SymbolicTicks::derives(TickId tick, RuleRef ref, const SymbolicValues& fact) {
    const Rule& rule = program_.rule(ref);
    if (!findAggregate(rule)) {
        SymbolicMatch match(program_, rule, vocabulary_, fact);
        return match.some(match.holds(readerOf(tick)));
    }
    const Groups& groups = groupsOf(tick, ref);
    const smt::Numbers group = cellsOf(partOf(fact, rule, false));
    std::vector<smt::Formula> parts{groups.exists(group)};
    for (const SymbolicValue& result : partOf(fact, rule, true))
        parts.push_back(smt::equal(result.cells, groups.resultOf(parts.size() - 1, group)));
    return smt::allOf(parts);
}

const SymbolicTicks::Groups& SymbolicTicks::groupsOf(TickId tick, RuleRef ref) {
    const auto [known, isNew] = groups_[ref].try_emplace(tick);
    if (!isNew) return known->second;
    const Rule& rule = program_.rule(ref);
    const SymbolicValues fact = anyFact(*rule.head.relation());
    const std::size_t width = cellsOf(partOf(fact, rule, false)).size();
    Groups& groups = known->second;
    groups.exists = problem_.addPredicate(width);
    for (const SymbolicValue& result : partOf(fact, rule, true)) {
        std::vector<smt::Function>& cells = groups.results.emplace_back();
        while (cells.size() < result.cells.size()) cells.push_back(problem_.addFunction(width));
    }
    describe(groups, tick, rule);
    conclude(groups, tick, rule);
    for (const auto& other : groups_[ref]) {
        if (other.first != tick) relate(rule, *known, other);
    }
    return groups;
}

/// A group exists if it has a match. A count is then positive, a `min`, `max` or `choose` is the value of a match, and
/// no match goes beyond a `min` or a `max`.
void SymbolicTicks::describe(const Groups& groups, TickId tick, const Rule& rule) {
    const SymbolicValues group = partOf(anyFact(*rule.head.relation()), rule, false);
    const smt::Numbers cells = cellsOf(group);
    SymbolicMatch any(program_, rule, vocabulary_, group);
    const smt::Formula matches = any.holds(readerOf(tick));
    std::vector<smt::Formula> ofEveryMatch{groups.exists(cells)};
    std::vector<smt::Formula> ofGroup;
    const std::vector<const Aggregate*> aggregates = aggregatesOf(rule);
    if (!isExtreme(*aggregates.front())) ofGroup.push_back(any.some(matches));
    for (std::size_t index = 0; index < aggregates.size(); ++index) {
        const Aggregate& aggregate = *aggregates[index];
        const smt::Numbers result = groups.resultOf(index, cells);
        if (isCount(aggregate)) ofGroup.push_back(smt::less({smt::constant(0)}, result));
        if (!isExtreme(aggregate) && aggregate.kind != AggregateKind::Choose) continue;
        const smt::Numbers value = any.valueOf(aggregate.operands.front()).cells;
        ofGroup.push_back(any.some(smt::allOf({matches, smt::equal(value, result)})));
        if (aggregate.kind == AggregateKind::Min) ofEveryMatch.push_back(!smt::less(value, result));
        if (aggregate.kind == AggregateKind::Max) ofEveryMatch.push_back(!smt::less(result, value));
    }
    problem_.add(smt::forAll(cells, any.every(smt::implies(matches, smt::allOf(ofEveryMatch)))));
    problem_.add(smt::forAll(cells, smt::implies(groups.exists(cells), smt::allOf(ofGroup))));
}

/// The completion implies this. It gives the solver the group's fact to think about, which it could not guess.
void SymbolicTicks::conclude(const Groups& groups, TickId tick, const Rule& rule) {
    SymbolicValues fact = anyFact(*rule.head.relation());
    const smt::Numbers group = cellsOf(partOf(fact, rule, false));
    for (std::size_t column = 0, aggregate = 0; column < fact.size(); ++column) {
        if (rule.head.arguments[column].as<Aggregate>()) fact[column].cells = groups.resultOf(aggregate++, group);
    }
    const Source source = rule.kind == RuleKind::SameTick ? Source::Derived : Source::Carried;
    const smt::Formula holds = read({source, tick, *rule.head.relation()}, cellsOf(fact));
    problem_.add(smt::forAll(group, smt::implies(groups.exists(group), holds), groups.exists(group)));
}

/// A group with the same matches in two ticks has the same results, and a count can rise only by a new match. An empty
/// group is taken to have the count 0. An `index` also depends on the other groups, so nothing is said of it.
void SymbolicTicks::relate(const Rule& rule, const std::pair<const TickId, Groups>& one,
                           const std::pair<const TickId, Groups>& other) {
    const SymbolicValues group = partOf(anyFact(*rule.head.relation()), rule, false);
    const smt::Numbers cells = cellsOf(group);
    SymbolicMatch match(program_, rule, vocabulary_, group);
    const smt::Formula here = match.holds(readerOf(one.first));
    const smt::Formula there = match.holds(readerOf(other.first));
    const auto add = [&](const smt::Formula& difference, const smt::Formula& cause) {
        problem_.add(smt::forAll(cells, smt::implies(difference, match.some(cause))));
    };
    const std::vector<const Aggregate*> aggregates = aggregatesOf(rule);
    for (std::size_t index = 0; index < aggregates.size(); ++index) {
        const smt::Numbers mine = one.second.resultOf(index, cells);
        const smt::Numbers theirs = other.second.resultOf(index, cells);
        if (isCount(*aggregates[index])) {
            add(smt::less(theirs, mine), smt::allOf({here, !there}));
            add(smt::less(mine, theirs), smt::allOf({there, !here}));
        } else if (aggregates[index]->kind != AggregateKind::Index && !isExtreme(*aggregates[index])) {
            add(!smt::equal(mine, theirs), !smt::iff(here, there));
        }
    }
}

bool SymbolicTicks::refutes(const smt::Formula& claim) {
    problem_.add(claim);
    for (std::size_t done = 0; !open_.empty() && done < mostCompletions; ++done) {
        complete(open_.front());
        open_.pop_front();
    }
    return problem_.isContradictory();
}

bool SymbolicTicks::neverFires(const Rule& rule, TickId tick) {
    if (isKnownSilent(rule, tick)) return true;
    SymbolicMatch match(program_, rule, vocabulary_);
    return refutes(
        match.some(match.holds(sealedAtom(rule) ? outsideSeal(rule) : literalsOf(rule.body), readerOf(tick))));
}

bool SymbolicTicks::firesAlike(const Rule& rule, TickId one, TickId other) {
    if (sealedAtom(rule)) return false;
    SymbolicMatch match(program_, rule, vocabulary_);
    const smt::Formula here = match.holds(readerOf(one));
    return refutes(match.some(!smt::iff(here, match.holds(readerOf(other)))));
}

bool SymbolicTicks::carriesAlike(RelationId relation, TickId one, TickId other) {
    const smt::Numbers fact = cellsOf(anyFact(relation));
    const smt::Formula here = read({Source::Carried, one, relation}, fact);
    return refutes(smt::exists(fact, !smt::iff(here, read({Source::Carried, other, relation}, fact))));
}

}  // namespace perdix::analysis
