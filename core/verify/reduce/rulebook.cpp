#include "core/verify/reduce/rulebook.h"

namespace perdix::verification {
namespace {

/// A calculation in the body may fail though the literals that it has a say in do not hold.
Literals neededBy(const Rule& rule) {
    Names computed;
    const auto isAffected = [&](const Literal* literal) {
        return hasArithmetic(*literal) ||
               std::ranges::any_of(variablesOf(*literal), [&](const auto& name) { return computed.contains(name); });
    };
    for (std::optional<std::size_t> before; before != computed.size();) {
        before = computed.size();
        for (const Literal& literal : rule.body) {
            if (isAffected(&literal)) computed.merge(variablesOf(literal));
        }
    }
    Literals needed = sealedAtom(rule) ? outsideSeal(rule) : literalsOf(rule.body);
    std::erase_if(needed, isAffected);
    return needed;
}

const Aggregate* watermarkOf(const CheckedProgram& program, const ComponentUsage& usage, const Rule& rule) {
    const Aggregate* aggregate = findAggregate(rule);
    const auto* atom = rule.body.size() == 1 ? std::get_if<Atom>(&rule.body.front()) : nullptr;
    if (!aggregate || !atom || atom->negated || rule.destination || !picksOneValue(*aggregate)) return nullptr;
    const auto isPlain = [&](const Term& term) {
        return term.as<Variable>() || term.as<Wildcard>() || term.as<Value>() || term.as<Aggregate>() == aggregate;
    };
    const std::optional<RelationId> read = program.dynamicRelation(*atom);
    // Symmetry may let `choose` take any value.
    const bool fits = aggregate->kind != AggregateKind::Choose && read && usage[*read].persisted &&
                      aggregate->operands.front().as<Variable>() && std::ranges::all_of(atom->arguments, isPlain) &&
                      std::ranges::all_of(rule.head.arguments, isPlain);
    return fits ? aggregate : nullptr;
}

bool isProjection(const Rule& rule) {
    const auto* atom = rule.body.size() == 1 ? std::get_if<Atom>(&rule.body.front()) : nullptr;
    bool onlyCopies = true;
    forEachTerm(rule, [&](const Term& term) {
        const auto* operation = term.as<Operation>();
        onlyCopies = onlyCopies && !term.as<Aggregate>() && (!operation || operation->op == Operator::MakeTuple);
    });
    return rule.kind == RuleKind::SameTick && atom && !atom->negated && onlyCopies;
}

std::vector<std::size_t> ignoredColumnsOf(const Atom& atom, const Rule& rule) {
    std::vector<std::size_t> columns;
    for (const AggregateKind seesMatches : {AggregateKind::CountMatches, AggregateKind::Sum, AggregateKind::Seal}) {
        if (findAggregate(rule, seesMatches)) return columns;
    }
    std::multiset<std::string> occurrences;
    forEachTerm(rule, [&](const Term& term) {
        if (const auto* variable = term.as<Variable>()) occurrences.insert(variable->name);
    });
    for (std::size_t column = 0; column < atom.arguments.size(); ++column) {
        const auto* variable = atom.arguments[column].as<Variable>();
        if (atom.arguments[column].as<Wildcard>() || (variable && occurrences.count(variable->name) == 1))
            columns.push_back(column);
    }
    return columns;
}

}  // namespace

bool picksOneValue(const Aggregate& aggregate) {
    const AggregateKind kind = aggregate.kind;
    return (kind == AggregateKind::Min || kind == AggregateKind::Max || kind == AggregateKind::Choose) &&
           aggregate.operands.size() == 1;
}

Shape Rulebook::Reading::seenPartOf(Shape fact) const {
    for (const std::size_t column : ignored) fact.values[column].reset();
    return fact;
}

bool Shape::overlaps(const Shape& other) const {
    return relation == other.relation && isSent == other.isSent &&
           std::ranges::equal(values, other.values,
                              [](const auto& one, const auto& two) { return !one || !two || *one == *two; });
}

Rulebook::Rulebook(const Analyses& analyses, ComponentId component)
    : program_(analyses.program()), uses_(program_.relations.size()) {
    const ComponentUsage& usage = analyses.usage(component);
    for (const RelationId relation : program_.relations.ids()) {
        uses_[relation].isPersisted = usage[relation].persisted;
        uses_[relation].mayArrive = usage[relation].timer || !usage[relation].senders.empty();
    }
    for (const RuleRef ref : program_.rulesOf(component)) {
        const Rule& rule = program_.rule(ref);
        if (isPersistence(rule)) continue;
        const Entry& entry = entries_.emplace_back(
            Entry{.ref = ref,
                  .rule = &rule,
                  .needed = neededBy(rule),
                  .watermark = watermarkOf(program_, usage, rule),
                  .mayFail = hasArithmetic(rule) || findAggregate(rule, AggregateKind::Sum),
                  .isProjection = isProjection(rule),
                  .isWhole = findAggregate(rule, AggregateKind::Index) || findAggregate(rule, AggregateKind::Seal)});
        if (!rule.destination) uses_[*rule.head.relation()].derivers.push_back(&entry);
        for (const Atom* atom : program_.dynamicAtoms(rule))
            uses_[*atom->relation()].readings.push_back({&entry, atom, ignoredColumnsOf(*atom, rule)});
    }
}

}  // namespace perdix::verification
