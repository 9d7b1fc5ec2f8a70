#include "core/rewrite/explanations.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/analysis/multiplicity.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

std::vector<std::string> namesOf(const CheckedProgram& program, const Attributes& attributes) {
    std::vector<std::string> names;
    names.reserve(attributes.columns.size());
    for (const std::size_t column : attributes.columns)
        names.push_back(program.relations[attributes.relation].attributes[column].name);
    return names;
}

Arrow arrowFor(const Analyses& analyses, RelationId id, const Equation& equation) {
    const CheckedProgram& program = analyses.program();
    const Relation& relation = program.relations[id];
    Arrow arrow{ArrowKind::Function,
                {id, equation.function.columns()},
                {id, {equation.column}},
                toString(equation.function, attributeNames(relation))};
    std::vector<std::string> ways;
    for (const EquationSource& source : analyses.dependencies().sourcesOf(id, equation)) {
        arrow.rules.push_back(source.rule);
        const std::string rule = mention(program, source.rule);
        ways.push_back(source.inheritedFrom ? fmt::format("inherited from `{}` through {}",
                                                          program.relations[*source.inheritedFrom].name, rule)
                                            : "as worked out in " + rule);
    }
    arrow.derivation =
        fmt::format("In `{}`, `{}` is `{}`, {}", relation.name, relation.attributes[equation.column].name,
                    arrow.function, fmt::join(ways, ", and "));
    return arrow;
}

Arrow uniquenessOf(const Analyses& analyses, ComponentId component, RelationId id,
                   const analysis::ColumnSet& determinant) {
    const CheckedProgram& program = analyses.program();
    const std::vector<RuleRef>& derivers = analyses.usage(component)[id].derivers;
    Arrow arrow{ArrowKind::Unique, {id, determinant}, {id, {}}, {}, {}, derivers};
    for (std::size_t column = 0; column < program.relations[id].arity(); ++column) {
        if (!determinant.contains(column)) arrow.to.columns.insert(column);
    }
    arrow.derivation = fmt::format("{} gives one fact a tick{}", mention(program, derivers),
                                   determinant.empty() ? "" : " for each " + quotedList(namesOf(program, arrow.from)));
    return arrow;
}

void addCoPartitions(const CheckedProgram& program, ComponentId component, const std::vector<Key>& keys,
                     std::vector<Arrow>& arrows) {
    std::map<RelationId, const Key*> keyOf;
    for (const Key& key : keys) keyOf[key.relation] = &key;
    std::map<std::pair<RelationId, RelationId>, std::vector<RuleRef>> rulesByPair;
    for (const RuleRef ref : program.rulesOf(component)) {
        const Rule& rule = program.rule(ref);
        std::vector<RelationId> members;
        for (const Atom* atom : program.dynamicAtoms(rule)) members.push_back(*atom->relation());
        if (rule.kind != RuleKind::Message) members.push_back(*rule.head.relation());
        std::erase_if(members, [&](RelationId id) { return !keyOf.contains(id); });
        for (const RelationId other : std::set(members.begin(), members.end())) {
            if (other != members.front()) rulesByPair[{members.front(), other}].push_back(ref);
        }
    }
    for (const auto& [pair, rules] : rulesByPair) {
        const Key& from = *keyOf[pair.first];
        const Key& to = *keyOf[pair.second];
        const bool plain = from.function.isColumn() && to.function.isColumn();
        arrows.push_back(
            {ArrowKind::CoPartition,
             {from.relation, from.function.columns()},
             {to.relation, to.function.columns()},
             plain ? "" : fmt::format("{} = {}", functionText(program, from), functionText(program, to)),
             fmt::format("In {}, `{}` of `{}` equals `{}` of `{}`, so their facts share a partition",
                         mention(program, rules), functionText(program, from), program.relations[from.relation].name,
                         functionText(program, to), program.relations[to.relation].name),
             rules});
    }
}

}  // namespace

std::vector<Arrow> explainDependencies(const Analyses& analyses, ComponentId component, const std::vector<Key>& keys) {
    const std::map<RelationId, analysis::ColumnSet> determinants = analysis::determinantsIn(analyses, component);
    std::vector<Arrow> arrows;
    for (const RelationId id : analyses.program().relations.ids()) {
        const RelationUsage& usage = analyses.usage(component)[id];
        if (usage.readers.empty() && usage.derivers.empty()) continue;
        const std::vector<Equation>& equations = analyses.dependencies().of(id);
        for (const Equation& equation : equations) arrows.push_back(arrowFor(analyses, id, equation));
        if (!determinants.contains(id)) continue;
        Arrow unique = uniquenessOf(analyses, component, id, determinants.at(id));
        for (const Equation& equation : equations) unique.to.columns.erase(equation.column);
        if (!unique.to.columns.empty()) arrows.push_back(std::move(unique));
    }
    addCoPartitions(analyses.program(), component, keys, arrows);
    return arrows;
}

std::string toString(const Arrow& arrow, const CheckedProgram& program) {
    const auto list = [&](const Attributes& attributes) {
        return attributes.columns.empty() ? "nothing"
                                          : fmt::format("{}", fmt::join(namesOf(program, attributes), ", "));
    };
    const std::string& from = program.relations[arrow.from.relation].name;
    if (arrow.kind != ArrowKind::CoPartition)
        return fmt::format("{}: {} -> {}", from, list(arrow.from), list(arrow.to));
    return fmt::format("{}.{} -> {}.{}", from, list(arrow.from), program.relations[arrow.to.relation].name,
                       list(arrow.to));
}

}  // namespace perdix::rewrite
