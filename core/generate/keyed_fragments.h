// Finds the fragments that can keep all their facts in one table, by their key, such as the counting of a quorum.
//
// Their rules are not maintained incrementally. A tick runs them afresh on each entry that has input, and on no other.
// That is right because the fragment is proved idle: a tick without input would send nothing and change nothing. It is
// fast because an entry has few rows.
#pragma once

#include "core/analysis/analyses.h"
#include "core/engine/plan.h"
#include "core/generate/fragment_keys.h"

namespace perdix::generate {

struct KeyedRelation {
    RelationId id;
    /// Its columns, parted into those of the key and the rest.
    engine::Columns key{};
    engine::Columns rest{};
    /// Set if it is received.
    std::optional<ChannelId> channel{};
    bool isKept = false;
    bool isLogged = false;
    /// Set if it is only received and copied into a kept relation: the rule that does so. It then needs no rows.
    std::optional<RuleRef> copier{};
};

struct KeyedRule {
    /// Its scans of static tables are the engine's. The others are of the fragment's relations.
    engine::RulePlan plan;
    /// For each column of the key, the slot of its variable. Unset where the rule has `_`.
    std::vector<std::optional<engine::Slot>> key{};
    /// Set if its head is a persisted relation that stays in the engine.
    std::optional<engine::TableId> outlet{};
};

struct KeyedFragment {
    /// By the ids of their tables in the plans.
    std::map<engine::TableId, KeyedRelation> relations{};
    /// In an order in which they can run. Copiers are left out.
    std::vector<KeyedRule> rules{};

    const KeyedRelation& relation(RelationId id) const;
};

/// No such fragment derives, reads or sends a fact of a watched relation, since only the engine can show those. It asks
/// the solver, and so may take a second.
std::vector<KeyedFragment> findKeyedFragments(const Executable& executable, const Analyses& analyses,
                                              ComponentId component, const Names& watched);

}  // namespace perdix::generate
