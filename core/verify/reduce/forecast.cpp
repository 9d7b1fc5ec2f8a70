#include "core/verify/reduce/forecast.h"

#include "core/engine/interruption.h"

namespace perdix::verification {
namespace {

using language::Bindings;

/// In one pass. Any further shape may hold, so the time and the depth of the recursion are bounded.
constexpr std::size_t mostShapesTried = 300;

/// Calculations are not followed, since a recursion through one would have no end.
std::optional<Value> knownValueOf(const Term& term, const Bindings& bindings) {
    if (term.as<Operation>() && hasArithmetic(term)) return std::nullopt;
    return language::evaluate(term, bindings);
}

Shape shapeOf(const Atom& atom, const Bindings& bindings) {
    Shape shape{*atom.relation()};
    shape.values.reserve(atom.arguments.size() + 1);
    for (const Term& argument : atom.arguments) shape.values.push_back(knownValueOf(argument, bindings));
    return shape;
}

std::optional<Bindings> bindingsFor(const Atom& atom, const Shape& shape) {
    Bindings bindings;
    for (std::size_t column = 0; column < shape.values.size(); ++column) {
        const Term* term = &atom.arguments[column];
        const auto* aggregate = term->as<Aggregate>();
        // Two such aggregates may take their values from two matches.
        const auto isAggregate = [](const Term& one) { return one.as<Aggregate>() != nullptr; };
        if (aggregate && picksOneValue(*aggregate) && std::ranges::count_if(atom.arguments, isAggregate) == 1)
            term = &aggregate->operands.front();
        if (shape.values[column] && !language::unify(*term, *shape.values[column], bindings)) return std::nullopt;
    }
    return bindings;
}

Shape conclusionOf(const CheckedProgram& program, const Rulebook::Entry& entry, const Bindings& bindings) {
    const Rule& rule = *entry.rule;
    Shape shape = shapeOf(rule.head, bindings);
    if (entry.isWhole) shape.values.assign(program.relations[shape.relation].arity(), std::nullopt);
    shape.isSent = rule.destination.has_value();
    if (shape.isSent) shape.values.push_back(entry.isWhole ? std::nullopt : knownValueOf(*rule.destination, bindings));
    return shape;
}

bool hasRowOf(const engine::CarriedRows& rows, const Shape& shape) {
    const auto ofRelation = rows.find(shape.relation);
    if (ofRelation == rows.end()) return false;
    return std::ranges::any_of(ofRelation->second, [&](const std::vector<Value>& row) {
        return std::ranges::equal(shape.values, row,
                                  [](const auto& wanted, const Value& value) { return !wanted || *wanted == value; });
    });
}

bool mayBeTrue(const Comparison& comparison, const Bindings& bindings) {
    const std::optional<Value> left = knownValueOf(comparison.left, bindings);
    const std::optional<Value> right = left ? knownValueOf(comparison.right, bindings) : std::nullopt;
    if (!right) return true;
    switch (comparison.comparator) {
    case Comparator::Bind:
    case Comparator::Equal: return *left == *right;
    case Comparator::NotEqual: return *left != *right;
    case Comparator::Less: return *left < *right;
    case Comparator::LessOrEqual: return *left <= *right;
    case Comparator::Greater: return *left > *right;
    case Comparator::GreaterOrEqual: break;
    }
    return *left >= *right;
}

}  // namespace

Forecast::Forecast(const Rulebook& rules, engine::CarriedRows carried, std::vector<Shape> pendingInputs)
    : rules_(&rules), carried_(std::move(carried)), sure_(carried_), pendingInputs_(std::move(pendingInputs)) {
    std::erase_if(sure_, [&](const auto& entry) { return !rules[entry.first].isPersisted; });
}

bool Forecast::isSure(const Shape& shape) const {
    return !shape.isSent && std::ranges::all_of(shape.values, &std::optional<Value>::has_value) &&
           hasRowOf(sure_, shape);
}

/// Whether a persisted fact of the same group has a better value than the bindings give.
bool Forecast::isBeaten(const Rulebook::Entry& entry, const Bindings& bindings) const {
    if (!entry.watermark) return false;
    const Term& operand = entry.watermark->operands.front();
    const Atom& read = std::get<Atom>(entry.rule->body.front());
    const std::optional<Value> value = language::evaluate(operand, bindings);
    const auto rows = sure_.find(*read.relation());
    if (!value || rows == sure_.end()) return false;
    const Shape group = shapeOf(entry.rule->head, bindings);
    return std::ranges::any_of(rows->second, [&](const std::vector<Value>& row) {
        const std::optional<Bindings> rival = bindingsFor(read, {*read.relation(), {row.begin(), row.end()}});
        if (!rival || shapeOf(entry.rule->head, *rival) != group) return false;
        const Value theirs = *language::evaluate(operand, *rival);
        return entry.watermark->kind == AggregateKind::Max ? theirs > *value : theirs < *value;
    });
}

/// The least fixpoint, top down. A shape that is being asked about counts as false, so a pass is repeated until it
/// finds nothing more that may hold.
bool Forecast::mayMatch(const Rulebook::Entry& entry, const Bindings& bindings, const Atom* given) {
    do {
        hasGrown_ = false;
        tried_.clear();
        if (tryToMatch(entry, bindings, given)) return true;
    } while (hasGrown_);
    while (!tried_.empty()) mayHold_.emplace(std::move(tried_.extract(tried_.begin()).value()), false);
    return false;
}

bool Forecast::tryToMatch(const Rulebook::Entry& entry, const Bindings& bindings, const Atom* given) {
    return !isBeaten(entry, bindings) && std::ranges::all_of(entry.needed, [&](const Literal* literal) {
        const auto* atom = std::get_if<Atom>(literal);
        if (!atom) return mayBeTrue(std::get<Comparison>(*literal), bindings);
        return atom == given || !rules_->program().dynamicRelation(*atom) || tryToSatisfy(*atom, bindings);
    });
}

bool Forecast::tryToSatisfy(const Atom& atom, const Bindings& bindings) {
    if (!atom.negated) return tryToDerive(shapeOf(atom, bindings));
    if (!sure_.contains(*atom.relation())) return true;
    const Shape shape = shapeOf(atom, bindings);
    const auto isExact = [](const Term& term, const auto& value) { return value || term.as<Wildcard>(); };
    return !std::ranges::equal(atom.arguments, shape.values, isExact) || !hasRowOf(sure_, shape);
}

bool Forecast::tryToDerive(const Shape& shape) {
    const Rulebook::Uses& uses = (*rules_)[shape.relation];
    if (uses.mayArrive) return true;
    if (const auto known = mayHold_.find(shape); known != mayHold_.end()) return known->second;
    if (!tried_.insert(shape).second) return false;
    const auto derives = [&](const Rulebook::Entry* entry) {
        const std::optional<Bindings> bindings = bindingsFor(entry->rule->head, shape);
        return bindings && tryToMatch(*entry, *bindings, nullptr);
    };
    if (tried_.size() < mostShapesTried && !hasRowOf(carried_, shape) &&
        std::ranges::none_of(pendingInputs_, [&](const Shape& input) { return input.overlaps(shape); }) &&
        std::ranges::none_of(uses.derivers, derives))
        return false;
    mayHold_.emplace(shape, true);
    hasGrown_ = true;
    return true;
}

std::vector<Use> Forecast::usesOf(const Shape& fact) {
    std::vector<Use> uses;
    for (const Rulebook::Reading& reading : (*rules_)[fact.relation].readings) {
        const std::optional<Bindings> bindings = bindingsFor(*reading.atom, fact);
        if (!bindings || !mayMatch(*reading.entry, *bindings, reading.atom)) continue;
        Shape conclusion = conclusionOf(rules_->program(), *reading.entry, *bindings);
        const bool isHidden = isSure(conclusion);
        uses.push_back({&reading, reading.entry, std::move(conclusion), isHidden});
    }
    return uses;
}

bool Forecast::follow(const std::vector<Shape>& causes, const std::function<bool(const Use&)>& visit) {
    std::set<Shape> seen(causes.begin(), causes.end());
    std::vector<const Shape*> waiting;
    waiting.reserve(seen.size());
    for (const Shape& cause : seen) waiting.push_back(&cause);
    engine::Poller poller;
    for (std::size_t next = 0; next < waiting.size(); ++next) {
        poller.step();
        for (Use& use : usesOf(*waiting[next])) {
            if (!visit(use)) return false;
            if (use.isHidden || use.conclusion.isSent) continue;
            const auto [entry, added] = seen.insert(std::move(use.conclusion));
            if (added) waiting.push_back(&*entry);
        }
    }
    return true;
}

/// Two facts may each make the other needless, as when both block one rule. So a fact that seems needless is asked
/// about again, with a forecast that does not count on it.
engine::CarriedRows Forecast::carriedThat(const std::function<bool(Forecast&, const Shape&)>& matters) const {
    Forecast rest = *this;
    engine::CarriedRows kept;
    for (const auto& [relation, rows] : carried_) {
        for (const std::vector<Value>& row : rows) {
            const Shape shape{relation, {row.begin(), row.end()}};
            bool isKept = matters(rest, shape);
            if (!isKept && rest.sure_.contains(relation)) {
                std::erase(rest.sure_[relation], row);
                std::erase_if(rest.mayHold_, [](const auto& entry) { return !entry.second; });
                isKept = matters(rest, shape);
                if (isKept) rest.sure_[relation].push_back(row);
            }
            if (isKept) kept[relation].push_back(row);
        }
    }
    return kept;
}

}  // namespace perdix::verification
