#include "core/teaching/lineage.h"

#include <algorithm>

#include "core/language/provenance.h"

namespace perdix::teaching {

std::optional<RuleUid> ancestorAmong(const std::set<RuleUid>& rules, const CheckedProgram& program, RuleUid rule) {
    while (!rules.contains(rule)) {
        const language::RuleSource& source = language::provenanceOf(program).of(rule);
        if (!source.rule || (source.isGenerated() && source.role != language::RuleRole::Mirror)) return std::nullopt;
        rule = *source.rule;
    }
    return rule;
}

std::vector<RuleRef> rulesFrom(RuleUid rule, const CheckedProgram& program) {
    std::vector<RuleRef> found;
    for (const ComponentId component : program.syntax.components.ids()) {
        for (const RuleRef ref : program.rulesOf(component)) {
            const RuleUid uid = program.rule(ref).uid;
            if (uid == rule || (!language::isGenerated(program, ref) && ancestorAmong({rule}, program, uid)))
                found.push_back(ref);
        }
    }
    return found;
}

std::vector<RuleRef> rulesLater(const std::vector<RuleRef>& rules, const CheckedProgram& earlier,
                                const CheckedProgram& later) {
    std::vector<RuleRef> found;
    for (const RuleRef sought : rules) {
        for (const RuleRef ref : rulesFrom(earlier.rule(sought).uid, later)) {
            if (std::ranges::count(found, ref) == 0) found.push_back(ref);
        }
    }
    return found;
}

RelationUid writtenRelationOf(const CheckedProgram& program, RelationUid relation) {
    const language::RelationSource& source = language::provenanceOf(program).of(relation);
    return source.relation && !source.columns ? writtenRelationOf(program, *source.relation) : relation;
}

const Relation* findRelation(const CheckedProgram& program, RelationUid relation) {
    const auto found = std::ranges::find(program.relations, relation, &Relation::uid);
    return found == program.relations.end() ? nullptr : &*found;
}

const Rule* findRule(const CheckedProgram& program, RuleUid rule) {
    for (const Component& component : program.syntax.components) {
        const auto found = std::ranges::find(component.rules, rule, &Rule::uid);
        if (found != component.rules.end()) return &*found;
    }
    return nullptr;
}

}  // namespace perdix::teaching
