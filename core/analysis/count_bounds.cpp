#include "core/analysis/count_bounds.h"

#include <algorithm>

namespace perdix::analysis {
namespace {

using Column = std::pair<RelationId, std::size_t>;

/// The values that an attribute can have: these constants, and those in these columns of static relations.
struct Domain {
    std::set<Value> constants;
    std::set<Column> columns;
};

/// The positive atoms of the body that have the variable as an argument, static ones first.
std::vector<Column> columnsBinding(const CheckedProgram& program, const Rule& rule, const std::string& variable) {
    std::vector<Column> found;
    for (const Atom* atom : atomsOf(rule.body)) {
        for (std::size_t column = 0; column < atom->arguments.size(); ++column) {
            if (atom->negated || !atom->relation() || !isVariable(atom->arguments[column], variable)) continue;
            found.insert(program.dynamicRelation(*atom) ? found.end() : found.begin(), {*atom->relation(), column});
        }
    }
    return found;
}

class DomainFinder {
public:
    explicit DomainFinder(const Analyses& analyses) : analyses_(analyses), program_(analyses.program()) {}

    /// False if the term's values cannot be bounded.
    bool addTerm(RuleRef ref, const Term& term) {
        if (const std::optional<Value> constant = constantOf(term)) {
            domain.constants.insert(*constant);
            return true;
        }
        const auto* variable = term.as<Variable>();
        if (!variable) return false;
        const Rule& rule = program_.rule(ref);
        for (const Atom* atom : atomsOf(rule.body)) {
            if (!isBuiltIn(*atom, BuiltIn::Self) || atom->negated ||
                !isVariable(atom->arguments.front(), variable->name))
                continue;
            const Component& component = program_.component(ref.component);
            for (int instance = 0; instance < component.instances; ++instance)
                domain.constants.insert({Address{component.identity(), instance}});
            return true;
        }
        const std::vector<Column> sources = columnsBinding(program_, rule, variable->name);
        return !sources.empty() && addColumn(ref.component, sources.front());
    }

    Domain domain;

private:
    bool addColumn(ComponentId component, Column column) {
        if (program_.relations[column.first].scope == Scope::Static) {
            domain.columns.insert(column);
            return true;
        }
        if (!seen_.emplace(component, column).second) return true;
        const RelationUsage& usage = analyses_.usage(component)[column.first];
        const auto add = [&](RuleRef ref) {
            return !sealedAtom(program_.rule(ref)) && addTerm(ref, program_.rule(ref).head.arguments[column.second]);
        };
        return !usage.fromClients && std::ranges::all_of(usage.derivers, add) &&
               std::ranges::all_of(usage.senders, add);
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    std::set<std::pair<ComponentId, Column>> seen_;
};

std::vector<const Rule*> staticRulesFor(const CheckedProgram& program, RelationId relation) {
    std::vector<const Rule*> rules;
    for (const Rule& rule : program.syntax.statics.rules) {
        if (*rule.head.relation() == relation) rules.push_back(&rule);
    }
    return rules;
}

/// Known for a list of instances, and for a relation that is written out as facts.
std::optional<std::set<Value>> valuesIn(const CheckedProgram& program, Column column) {
    std::set<Value> values;
    if (const std::optional<ComponentId> listed = program.relations[column.first].lists) {
        for (int instance = 0; instance < program.component(*listed).instances; ++instance)
            values.insert({Address{program.component(*listed).name, instance}});
    }
    for (const Rule* rule : staticRulesFor(program, column.first)) {
        const std::optional<Value> value = constantOf(rule->head.arguments[column.second]);
        if (!value || !rule->body.empty()) return std::nullopt;
        values.insert(*value);
    }
    return values;
}

/// A bound is a number, or the number of values in a static column: `n` in `size(n)`, given `size(count<m>) :-
/// member(m)`.
using Bound = std::variant<std::monostate, std::int64_t, Column>;

Bound boundOf(const CheckedProgram& program, const Rule& rule, const Term& term) {
    if (const std::optional<Value> constant = constantOf(term)) return std::get<std::int64_t>(constant->data);
    const std::vector<Column> sources =
        term.as<Variable>() ? columnsBinding(program, rule, term.as<Variable>()->name) : std::vector<Column>();
    if (sources.empty() || program.relations[sources.front().first].scope != Scope::Static) return {};
    const std::vector<const Rule*> rules = staticRulesFor(program, sources.front().first);
    if (rules.size() != 1) return {};
    const Rule& definition = *rules.front();
    const Term& given = definition.head.arguments[sources.front().second];
    if (constantOf(given)) return boundOf(program, definition, given);
    const auto* count = given.as<Aggregate>();
    const auto* atom = definition.body.size() == 1 ? std::get_if<Atom>(&definition.body.front()) : nullptr;
    if (!count || count->kind > AggregateKind::CountMatches || definition.head.arguments.size() != 1 || !atom ||
        atom->negated || !atom->relation())
        return {};
    const bool countsAll = atom->arguments.size() == 1 && !constantOf(atom->arguments.front()) &&
                           !atom->arguments.front().as<Operation>() &&
                           std::ranges::all_of(count->operands, &Term::as<Variable>);
    return countsAll ? Bound(Column{*atom->relation(), 0}) : Bound();
}

}  // namespace

bool countNeverExceeds(const Analyses& analyses, RuleRef counter, std::size_t column, const Rule& reader,
                       const Term& limit) {
    const CheckedProgram& program = analyses.program();
    const Aggregate& count = *program.rule(counter).head.arguments[column].as<Aggregate>();
    DomainFinder finder(analyses);
    if (count.kind != AggregateKind::Count || count.operands.size() != 1 ||
        !finder.addTerm(counter, count.operands.front()))
        return false;
    Domain& domain = finder.domain;
    const Bound most = boundOf(program, reader, limit);
    const auto* counted = std::get_if<Column>(&most);
    if (counted && domain.constants.empty() && domain.columns == std::set{*counted}) return true;
    for (const Column& source : domain.columns) {
        std::optional<std::set<Value>> values = valuesIn(program, source);
        if (!values) return false;
        domain.constants.merge(*values);
    }
    if (const auto* number = std::get_if<std::int64_t>(&most))
        return std::cmp_less_equal(domain.constants.size(), *number);
    const std::optional<std::set<Value>> values = counted ? valuesIn(program, *counted) : std::nullopt;
    return values && domain.constants.size() <= values->size();
}

}  // namespace perdix::analysis
