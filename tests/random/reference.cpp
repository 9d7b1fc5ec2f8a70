#include "tests/random/reference.h"

#include <algorithm>

#include "core/engine/crypto.h"
#include "core/engine/encoding.h"

namespace perdix::test {
namespace {

using Row = std::vector<Value>;

std::int64_t numberOf(const Value& value) {
    return std::get<std::int64_t>(value.data);
}

Value resultOf(Operator function, const Value& left, const Value& right) {
    if (function == Operator::Min) return right < left ? right : left;
    if (function == Operator::Max) return left < right ? right : left;
    if (function == Operator::Concat) return {std::get<std::string>(left.data) + std::get<std::string>(right.data)};
    std::set<Value> items;
    for (const Value* set : {&left, &right}) {
        for (const Value& item : std::get<Set>(set->data).items) items.insert(item);
    }
    return function == Operator::Size ? Value{std::ssize(items)} : Value{Set{{items.begin(), items.end()}}};
}

std::optional<Value> calculate(Operator op, Row items) {
    if (op == Operator::MakeTuple) return Value{Tuple{std::move(items)}};
    if (op == Operator::MakeSet) return makeSet(std::move(items));
    if (isFunction(op)) return resultOf(op, items.front(), items.back());
    const std::int64_t left = numberOf(items.front());
    const std::int64_t right = numberOf(items.back());
    switch (op) {
    case Operator::Negate: return Value{-left};
    case Operator::Add: return Value{left + right};
    case Operator::Subtract: return Value{left - right};
    case Operator::Multiply: return Value{left * right};
    default:
        return right == 0 ? std::nullopt : std::optional(Value{op == Operator::Divide ? left / right : left % right});
    }
}

std::optional<Row> valuesOf(std::span<const Term> terms, const Assignment& values) {
    Row row;
    for (const Term& term : terms) {
        const std::optional<Value> value = valueOf(term, values);
        if (!value) return std::nullopt;
        row.push_back(*value);
    }
    return row;
}

bool compares(Comparator comparator, const Value& left, const Value& right) {
    switch (comparator) {
    case Comparator::NotEqual: return left != right;
    case Comparator::Less: return left < right;
    case Comparator::LessOrEqual: return left <= right;
    case Comparator::Greater: return left > right;
    case Comparator::GreaterOrEqual: return left >= right;
    default: return left == right;
    }
}

/// A solution in the making.
struct Guess : Solution {
    /// What terms must come to, once their variables are bound.
    std::vector<std::pair<const Term*, Value>> owed;

    bool unify(const Term& term, const Value& value) {
        if (const auto* variable = term.as<Variable>())
            return values.try_emplace(variable->name, value).first->second == value;
        const auto* operation = term.as<Operation>();
        if (operation && operation->op == Operator::MakeTuple)
            return unify(operation->operands, std::get<Tuple>(value.data).items);
        if (!term.as<Wildcard>()) owed.emplace_back(&term, value);
        return true;
    }

    bool unify(const std::vector<Term>& terms, const Row& row) {
        return std::ranges::equal(terms, row,
                                  [this](const Term& term, const Value& value) { return unify(term, value); });
    }

    bool paid() const {
        return std::ranges::all_of(owed,
                                   [this](const auto& debt) { return valueOf(*debt.first, values) == debt.second; });
    }
};

Value fold(const Aggregate& aggregate, const std::vector<Solution>& group, const Solution& chosen, std::int64_t index) {
    std::set<Row> distinct;
    Row all;
    for (const Solution& solution : group) {
        const Row operands = *valuesOf(aggregate.operands, solution.values);
        distinct.insert(operands);
        all.insert(all.end(), operands.begin(), operands.end());
    }
    std::int64_t sum = 0;
    switch (aggregate.kind) {
    case AggregateKind::Count: return {std::ssize(distinct)};
    case AggregateKind::CountMatches: return {std::ssize(group)};
    case AggregateKind::Min: return distinct.begin()->front();
    case AggregateKind::Max: return distinct.rbegin()->front();
    case AggregateKind::Choose: return *valueOf(aggregate.operands.front(), chosen.values);
    case AggregateKind::Cert: return makeSet(all);
    case AggregateKind::Index: return {index};
    default:
        for (const Value& value : all) sum += numberOf(value);
        return {sum};
    }
}

/// The values of the head that are no aggregates, and last the destination.
Row groupOf(const Rule& rule, const Solution& solution) {
    Row group;
    for (const Term* term : headTerms(rule)) {
        if (!term->as<Aggregate>()) group.push_back(valueOf(*term, solution.values).value());
    }
    return group;
}

Conclusion conclude(const Rule& rule, std::vector<Solution> group, std::int64_t index) {
    const auto choices = [&](const Solution& solution) {
        Row row;
        for (const Term& term : rule.head.arguments) {
            const auto* aggregate = term.as<Aggregate>();
            if (aggregate && aggregate->kind == AggregateKind::Choose)
                row.push_back(*valueOf(aggregate->operands.front(), solution.values));
        }
        return row;
    };
    const Solution chosen = *std::ranges::min_element(group, {}, choices);
    Conclusion conclusion{{{rule.head.name, {}}}};
    for (const Term& term : rule.head.arguments) {
        const auto* aggregate = term.as<Aggregate>();
        conclusion.facts.front().values.push_back(aggregate ? fold(*aggregate, group, chosen, index)
                                                            : valueOf(term, chosen.values).value());
    }
    if (rule.destination) conclusion.to = std::get<Address>(valueOf(*rule.destination, chosen.values)->data);
    conclusion.support = std::move(group);
    return conclusion;
}

}  // namespace

std::optional<Value> valueOf(const Term& term, const Assignment& values) {
    if (const auto* value = term.as<Value>()) return *value;
    if (const auto* variable = term.as<Variable>())
        return values.contains(variable->name) ? std::optional(values.at(variable->name)) : std::nullopt;
    const auto* operation = term.as<Operation>();
    const std::optional<Row> items = operation ? valuesOf(operation->operands, values) : std::nullopt;
    return items ? calculate(operation->op, *items) : std::nullopt;
}

/// Tries every way to match the literals that can bind, first to last as far as their inputs allow, and then tests.
struct Moment::Search {
    const Moment& moment;
    std::vector<Solution> found;

    /// Unset while an input is not bound.
    std::optional<std::vector<Row>> rowsOf(const Atom& atom, const Assignment& values) const {
        std::vector<Row> rows;
        if (!atom.builtIn()) {
            for (Fact& fact : moment.factsNamed(atom)) rows.push_back(std::move(fact.values));
            return rows;
        }
        const std::optional<Row> in =
            valuesOf(std::span(atom.arguments).first(signatureOf(*atom.builtIn()).inputs), values);
        if (!in) return std::nullopt;
        for (const Value& answer : answersOf(*atom.builtIn(), *in)) rows.emplace_back(*in).push_back(answer);
        return rows;
    }

    Row answersOf(BuiltIn builtIn, const Row& in) const {
        const Deployment& deployment = moment.executable_.deployment();
        Row range;
        switch (builtIn) {
        case BuiltIn::Self: return {{deployment[deployment[moment.node_].self].address}};
        case BuiltIn::Client: return {{Address{std::string(clientName)}}};
        case BuiltIn::Element: return std::get<Set>(in[0].data).items;
        case BuiltIn::Instance: return {{std::int64_t{std::get<Address>(in[0].data).instance}}};
        case BuiltIn::Hash: return {{engine::digest(engine::encodeValue(in[0]))}};
        case BuiltIn::TickNumber: return {{static_cast<std::int64_t>(moment.tick_)}};
        case BuiltIn::Range:
            for (std::int64_t n = numberOf(in[0]); n < numberOf(in[1]); ++n) range.push_back({n});
            return range;
        default: throw std::logic_error("the reference evaluator lacks this built-in");
        }
    }

    /// The guesses that a literal leads to. Unset if it cannot bind, or not yet.
    std::optional<std::vector<Guess>> bind(const Literal& literal, const Guess& guess) const {
        std::vector<Guess> next;
        if (const auto* comparison = std::get_if<Comparison>(&literal)) {
            const std::optional<Value> left = valueOf(comparison->left, guess.values);
            const std::optional<Value> known = left ? left : valueOf(comparison->right, guess.values);
            if (comparison->comparator != Comparator::Bind || !known) return std::nullopt;
            if (!next.emplace_back(guess).unify(left ? comparison->right : comparison->left, *known)) next.clear();
            return next;
        }
        const Atom& atom = std::get<Atom>(literal);
        const std::optional<std::vector<Row>> rows = atom.negated ? std::nullopt : rowsOf(atom, guess.values);
        if (!rows) return std::nullopt;
        for (const Row& row : *rows) {
            if (!atom.builtIn()) next.emplace_back(guess).facts.push_back({atom.name, row});
            if (atom.builtIn()) next.push_back(guess);
            if (!next.back().unify(atom.arguments, row)) next.pop_back();
        }
        return next;
    }

    bool passes(const Literal& literal, const Guess& guess) const {
        if (const auto* comparison = std::get_if<Comparison>(&literal)) {
            const std::optional<Value> left = valueOf(comparison->left, guess.values);
            const std::optional<Value> right = valueOf(comparison->right, guess.values);
            return left && right && compares(comparison->comparator, *left, *right);
        }
        const Atom& atom = std::get<Atom>(literal);
        const std::optional<std::vector<Row>> rows = rowsOf(atom, guess.values);
        return atom.negated && rows && std::ranges::none_of(*rows, [&](const Row& row) {
                   Guess inner{{guess.values, {}}, {}};
                   return inner.unify(atom.arguments, row) && inner.paid();
               });
    }

    void extend(const Literals& waiting, const Guess& guess) {
        for (const Literal* literal : waiting) {
            const std::optional<std::vector<Guess>> next = bind(*literal, guess);
            if (!next) continue;
            Literals rest = waiting;
            std::erase(rest, literal);
            for (const Guess& one : *next) extend(rest, one);
            return;
        }
        if (guess.paid() && std::ranges::all_of(waiting, [&](const Literal* one) { return passes(*one, guess); }))
            found.push_back({guess.values, guess.facts});
    }
};

Moment::Moment(const Executable& executable, NodeId node, Tick tick, const std::vector<Fact>& facts)
    : executable_(executable), node_(node), tick_(tick), facts_(facts.begin(), facts.end()) {
    const Program& program = executable.program().syntax;
    for (const Relation& relation : executable.program().relations) {
        for (int i = 0; relation.lists && i < program.components[*relation.lists].instances; ++i)
            statics_.insert({relation.name, {{Address{program.components[*relation.lists].name, i}}}});
    }
    close(program.statics.rules, statics_);
}

bool Moment::canRun(const CheckedProgram& program) {
    // Its facts go by name, so it cannot tell a marker from a relation that hides it.
    for (const Relation& relation : program.relations) {
        if (relation.marks && std::ranges::count(program.relations, relation.name, &Relation::name) > 1) return false;
    }
    const auto isUnknown = [](const Atom* atom) {
        return std::ranges::any_of(
            std::array{BuiltIn::Sign, BuiltIn::Verify, BuiltIn::VerifyBy, BuiltIn::Encrypt, BuiltIn::Decrypt,
                       BuiltIn::Partition, BuiltIn::PartitionsOf, BuiltIn::PhysicalAddress},
            [&](BuiltIn builtIn) { return isBuiltIn(*atom, builtIn); });
    };
    const auto usesOne = [&](const Section& section) {
        return std::ranges::any_of(
            section.rules, [&](const Rule& rule) { return std::ranges::any_of(atomsOf(rule.body), isUnknown); });
    };
    return !usesOne(program.syntax.statics) && std::ranges::none_of(program.syntax.components, usesOne);
}

void Moment::derive() {
    close(executable_.program().component(*executable_.deployment()[node_].component).rules, facts_);
}

void Moment::close(const std::vector<Rule>& rules, Facts& into) const {
    // A relation lies no lower than what it reads, and higher than what it negates or aggregates.
    std::map<std::string, std::size_t> levels;
    for (std::size_t round = 0; round < rules.size(); ++round) {
        for (const Rule& rule : rules) {
            if (rule.kind != RuleKind::SameTick) continue;
            std::size_t& level = levels[rule.head.name];
            for (const Atom* atom : atomsOf(rule.body))
                level = std::max(level, levels[atom->name] + (atom->negated || findAggregate(rule) ? 1 : 0));
        }
    }
    for (std::size_t level = 0; level <= rules.size();) {
        const std::size_t before = into.size();
        for (const Rule& rule : rules) {
            if (rule.kind != RuleKind::SameTick || levels[rule.head.name] != level) continue;
            for (const Conclusion& conclusion : conclusionsOf(rule)) into.insert(conclusion.facts.front());
        }
        if (into.size() == before) ++level;
    }
}

std::vector<Fact> Moment::factsNamed(const Atom& atom) const {
    const Relation& relation = executable_.program().relations[*atom.relation()];
    const Facts& all = relation.scope == Scope::Static ? statics_ : facts_;
    std::vector<Fact> named;
    for (auto fact = all.lower_bound({relation.name, {}}); fact != all.end() && fact->relation == relation.name; ++fact)
        named.push_back(*fact);
    return named;
}

std::vector<Solution> Moment::solve(const Literals& literals, const Assignment& given) const {
    Search search{*this, {}};
    search.extend(literals, {{given, {}}, {}});
    return std::move(search.found);
}

std::vector<Conclusion> Moment::conclusionsOf(const Rule& rule) const {
    if (sealedAtom(rule)) return bundlesOf(rule);
    std::vector<Conclusion> conclusions;
    std::map<Row, std::vector<Solution>> groups;
    for (Solution& solution : solve(literalsOf(rule.body))) {
        if (findAggregate(rule)) {
            groups[groupOf(rule, solution)].push_back(std::move(solution));
        } else {
            conclusions.push_back(conclude(rule, {std::move(solution)}, 0));
        }
    }
    for (auto& [key, group] : groups) conclusions.push_back(conclude(rule, std::move(group), std::ssize(conclusions)));
    return conclusions;
}

std::vector<Conclusion> Moment::bundlesOf(const Rule& rule) const {
    const IdVector<RelationId, Relation>& relations = executable_.program().relations;
    const Sealing& sealing = *relations[*rule.head.relation()].sealing;
    std::vector<Conclusion> bundles;
    for (const Solution& outer : solve(outsideSeal(rule))) {
        Row tag = groupOf(rule, outer);
        Conclusion& bundle = bundles.emplace_back(Conclusion{{}, std::get<Address>(tag.back().data), {outer}});
        tag.pop_back();
        Facts sealed;
        for (const Solution& whole : solve(literalsOf(rule.body), outer.values))
            sealed.insert(*std::ranges::find(whole.facts, sealedAtom(rule)->name, &Fact::relation));
        for (const Fact& fact : sealed) {
            Row& values = bundle.facts.emplace_back(Fact{rule.head.name, tag}).values;
            values.insert(values.begin() + static_cast<std::ptrdiff_t>(sealing.first), fact.values.begin(),
                          fact.values.end());
            bundle.support.front().facts.push_back(fact);
        }
        bundle.facts.push_back({relations[sealing.marker].name, tag});
    }
    return bundles;
}

}  // namespace perdix::test
