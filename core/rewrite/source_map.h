#pragma once

#include <optional>
#include <vector>

#include "core/language/checked_program.h"

namespace perdix::rewrite {

/// Where each part of an expanded program is in the folded program that it was made from.
class SourceMap {
public:
    SourceMap(const CheckedProgram& folded, const CheckedProgram& expanded);

    /// A relay and a coordinator belong to the component that they serve.
    ComponentId foldedComponent(ComponentId expanded) const { return components_[expanded]; }
    /// These are unset for what only the expansion has. The expanded program's provenance says what that serves.
    std::optional<RuleRef> foldedRule(RuleRef expanded) const { return rules_[expanded.component][expanded.index]; }
    std::optional<RelationId> foldedRelation(RelationId expanded) const { return relations_[expanded]; }

private:
    void mapRules(const CheckedProgram& folded, const CheckedProgram& expanded);
    void mapRelations(const CheckedProgram& folded, const CheckedProgram& expanded);

    IdVector<ComponentId, ComponentId> components_;
    IdVector<ComponentId, std::vector<std::optional<RuleRef>>> rules_;
    IdVector<RelationId, std::optional<RelationId>> relations_;
};

struct Expansion {
    ProgramPtr program;
    SourceMap sourceMap;
};

}  // namespace perdix::rewrite
