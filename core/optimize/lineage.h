// What the parts of a variant were in the original, which alone was measured.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/optimize/fact_sample.h"
#include "core/rewrite/variant.h"

namespace perdix {

/// The original's relation that has the same facts, or at least some of their columns.
struct Ancestor {
    std::string relation;
    /// For each column of the heir.
    std::vector<std::optional<std::size_t>> columns;
};

/// All ids that it takes are of the variant's folded program.
class Lineage {
public:
    /// The variant may come from another loading of the same text.
    Lineage(const Variant& variant, const CheckedProgram& original);

    ComponentId originOf(ComponentId component) const { return origins_[component]; }
    /// Unset for what a rewrite wrote from nothing.
    std::optional<RuleRef> originOf(RuleRef rule) const;
    std::optional<Ancestor> ancestorOf(ComponentId component, RelationId relation) const;

    /// The halves of a split rule, which both have it as their origin.
    bool isJoin(RuleRef rule) const;
    bool isBroadcast(RuleRef rule) const;
    /// Wherever they now run.
    std::vector<RuleRef> joinsOf(RuleRef broadcast) const;
    RuleRef broadcastOf(RuleRef join) const;

private:
    bool isSplit(ComponentId component, const std::string& relation) const;
    std::vector<RuleRef> rulesOfFamily(ComponentId component) const;

    const Analyses& analyses_;
    const CheckedProgram& program_;
    const CheckedProgram& original_;
    IdVector<ComponentId, ComponentId> origins_;
    /// The relations that splits made, by the original's components.
    std::set<std::pair<ComponentId, std::string>> splits_;
};

}  // namespace perdix
