// What the parts of a variant were in the original, which alone was measured.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/language/provenance.h"
#include "core/rewrite/variant.h"

namespace perdix::optimize {

/// The original's relation that has the same facts, or at least some of their columns.
struct Ancestor {
    std::string relation;
    /// For each column of the variant's relation.
    std::vector<std::optional<std::size_t>> columns;
};

/// All ids that it takes are of the variant's folded program.
class Lineage {
public:
    /// The variant may come from another loading of the same text, since that has the same uids.
    Lineage(const Variant& variant, const CheckedProgram& original);

    ComponentId originOf(ComponentId component) const { return origins_[component]; }
    /// Unset for what a rewrite wrote from nothing.
    std::optional<RuleRef> originOf(RuleRef rule) const;
    std::optional<Ancestor> ancestorOf(RelationId relation) const;

    /// The halves of a split rule, which both have it as their origin.
    bool isJoin(RuleRef rule) const { return sourceOf(rule).role == language::RuleRole::Join; }
    bool isBroadcast(RuleRef rule) const { return sourceOf(rule).role == language::RuleRole::Broadcast; }
    /// Wherever they now run.
    std::vector<RuleRef> joinsOf(RuleRef broadcast) const;
    RuleRef broadcastOf(RuleRef join) const;

private:
    const language::RuleSource& sourceOf(RuleRef rule) const { return provenance_.of(program_.rule(rule).uid); }
    std::vector<RuleRef> halvesAround(RuleRef half, language::RuleRole role) const;

    const CheckedProgram& program_;
    const language::Provenance& provenance_;
    IdVector<ComponentId, ComponentId> origins_;
    std::map<RuleUid, RuleRef> originalRules_;
    std::map<RelationUid, std::string> originalRelations_;
};

}  // namespace perdix::optimize
