#include "core/analysis/dependencies.h"

#include <algorithm>

#include "core/analysis/multiplicity.h"

namespace perdix {
namespace {

bool obeys(Equalities& equalities, const Rule& rule, const Equation& equation) {
    const Classes head = equalities.classesOf(argumentsOf(rule.head));
    return equalities.same(head[equation.column], equalities.apply(equation.function, head));
}

/// Whether the relation is written out as facts, of which no two agree on these columns.
bool factsDifferIn(const CheckedProgram& program, RelationId relation, const analysis::ColumnSet& columns) {
    std::set<std::vector<Value>> keys;
    for (const Rule& rule : program.syntax.statics.rules) {
        if (*rule.head.relation() != relation) continue;
        std::vector<Value> key;
        for (const std::size_t column : columns) {
            const std::optional<Value> value = constantOf(rule.head.arguments[column]);
            if (!value || !rule.body.empty()) return false;
            key.push_back(*value);
        }
        if (!keys.insert(std::move(key)).second) return false;
    }
    return true;
}

}  // namespace

Dependencies::Dependencies(const Analyses& analyses)
    : program_(analyses.program()), equations_(program_.relations.size()), rules_(equations_.size()) {
    // A relation has every dependency until a rule is found that can give it a fact.
    IdVector<RelationId, bool> derived(equations_.size());
    IdVector<RelationId, std::vector<RuleRef>> readers(equations_.size());
    std::set<RuleRef> waiting;
    for (const ComponentId component : program_.syntax.components.ids()) {
        for (const RelationId id : equations_.ids()) {
            const RelationUsage& usage = analyses.usage(component)[id];
            derived[id] = derived[id] || usage.fromClients || usage.timer || program_.relations[id].sealing ||
                          program_.relations[id].marks;
            readers[id].insert(readers[id].end(), usage.readers.begin(), usage.readers.end());
        }
        for (const RuleRef ref : program_.rulesOf(component)) {
            rules_[*program_.rule(ref).head.relation()].push_back(ref);
            waiting.insert(ref);
        }
    }
    for (const RelationId id : equations_.ids()) {
        if (program_.relations[id].scope == Scope::Static) findLookups(analyses, id);
    }
    while (!waiting.empty()) {
        const Rule& rule = program_.rule(waiting.extract(waiting.begin()).value());
        if (intersect(rule, derived))
            waiting.insert(readers[*rule.head.relation()].begin(), readers[*rule.head.relation()].end());
    }
}

void Dependencies::findLookups(const Analyses& analyses, RelationId relation) {
    const std::size_t arity = program_.relations[relation].arity();
    for (std::size_t output = 0; output < arity && arity > 1; ++output) {
        const auto tryInputs = [&](const analysis::ColumnSet& inputs) {
            // A look-up must find one fact at most, or adding it to a rule would change a count of its matches.
            if (!factsDifferIn(program_, relation, inputs) &&
                !analysis::atMostOneFact(analyses, {}, relation, inputs, [](RelationId) { return false; }))
                return false;
            KeyFunction lookup{{.kind = Symbol::Kind::Lookup,
                                .position = output,
                                .width = arity,
                                .relation = program_.relations[relation].name,
                                .inputs = {inputs.begin(), inputs.end()}},
                               {}};
            for (const std::size_t column : inputs) lookup.operands.push_back(KeyFunction::ofColumn(column));
            equations_[relation].push_back({output, std::move(lookup)});
            return true;
        };
        analysis::ColumnSet others;
        bool found = false;
        for (std::size_t input = 0; input < arity; ++input) {
            if (input == output) continue;
            others.insert(input);
            found = tryInputs({input}) || found;
        }
        if (!found && others.size() > 1) tryInputs(others);
    }
}

bool Dependencies::intersect(const Rule& rule, IdVector<RelationId, bool>& derived) {
    const RelationId head = *rule.head.relation();
    std::vector<Equation>& equations = equations_[head];
    const auto hasFacts = [&](const Atom* atom) { return derived[*atom->relation()]; };
    if ((derived[head] && equations.empty()) || !std::ranges::all_of(requiredAtoms(program_, rule), hasFacts))
        return false;
    Equalities equalities(rule, literalsOf(rule.body), [this](RelationId id) -> const auto& { return equations_[id]; });
    if (derived[head])
        return std::erase_if(equations, [&](const Equation& equation) { return !obeys(equalities, rule, equation); }) >
               0;
    const Classes columns = equalities.classesOf(argumentsOf(rule.head));
    for (std::size_t column = 0; column < columns.size(); ++column) {
        for (KeyFunction& function : equalities.express(columns[column], columns)) {
            if (!function.columns().contains(column)) equations.push_back({column, std::move(function)});
        }
    }
    derived[head] = true;
    return true;
}

std::vector<EquationSource> Dependencies::sourcesOf(RelationId relation, const Equation& equation) const {
    static const std::vector<Equation> none;
    std::vector<EquationSource> sources;
    for (const RuleRef ref : rules_[relation]) {
        const Rule& rule = program_.rule(ref);
        if (carriesForward(rule)) continue;
        const auto followsWith = [&](std::optional<RelationId> known) {
            Equalities equalities(rule, literalsOf(rule.body), [&](RelationId id) -> const auto& {
                return id == known || program_.relations[id].scope == Scope::Static ? equations_[id] : none;
            });
            return obeys(equalities, rule, equation);
        };
        EquationSource& source = sources.emplace_back(EquationSource{ref, std::nullopt});
        if (followsWith(std::nullopt)) continue;
        for (const Atom* atom : requiredAtoms(program_, rule)) {
            if (!source.inheritedFrom || followsWith(*atom->relation())) source.inheritedFrom = *atom->relation();
        }
    }
    return sources;
}

}  // namespace perdix
