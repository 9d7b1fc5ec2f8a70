// Which facts each rule needs on one partition. co_partitioning.cpp has the glossary.
#pragma once

#include <optional>
#include <set>

#include "core/analysis/idleness.h"

namespace perdix::analysis {

/// What is asked of a partitioning.
struct KeyDemand {
    ComponentId component;
    /// Whether functions of attributes may be keys.
    bool functions = false;
    /// Set for a partial partitioning: the inputs that every partition gets.
    std::optional<std::set<RelationId>> replicated;
    /// Whether the rules that send it batches must keep the keys apart too. Then a batch is as good as one for each
    /// key.
    bool withFeeders = false;
};

/// Why a rule, taken alone, leaves no choice of key.
enum class KeyObstacle : std::uint8_t {
    /// It needs no keyed fact to fire, so it would fire on every partition.
    FiresEverywhere,
    /// It reads a relation that has no attributes.
    NoAttributes,
    Index,
    /// Its atoms share no term.
    JoinsOnNothing,
    /// No term of the join is in the aggregate's group.
    GroupsAcrossKeys,
    /// No term of the join is in the head.
    HeadDropsKey,
    /// A shared input makes it fire on several partitions, which could each send the same message.
    MessageDropsKey,
    /// The rule is a seal that the component receives, and its key must be outside the sealed facts.
    BundleHasNoKey,
};

/// On which partitions a rule may fire.
enum class Firing : std::uint8_t {
    /// Wherever its body holds.
    Anywhere,
    /// Its body may hold on all, so only the owner of the first member's key may.
    Owner,
    /// Its body holds on all or none, and one speaks for them.
    One,
    /// Each seals its share, and the coordinator puts the bundle together.
    Shares,
};

struct Member {
    RelationId relation;
    std::vector<const Term*> terms;
    /// What it means if this one cannot have the key of those before it.
    KeyObstacle obstacle = KeyObstacle::JoinsOnNothing;
};

/// The members must have equal keys in every match of the rule.
struct CoPartitioning {
    RuleRef rule;
    Firing firing = Firing::Anywhere;
    std::vector<Member> members;
    /// For an aggregate: the terms that form its group.
    std::optional<std::vector<const Term*>> group;
    /// The literals that hold whenever the members match together.
    Literals literals;
    /// Set if no key could help, with the relation that it is about.
    std::optional<KeyObstacle> obstacle;
    RelationId culprit;
};

/// The component, and those at the other end of a batched channel whose order would be lost unless they kept its keys
/// apart.
std::set<ComponentId> componentsBoundBy(const Analyses& analyses, const KeyDemand& demand);

class CoPartitioningFinder {
public:
    /// For one of the components that the demand binds.
    CoPartitioningFinder(const Analyses& analyses, const KeyDemand& demand, ComponentId component);

    bool isReplicated(RelationId relation) const;
    bool needsKey(RelationId relation) const;
    /// Whether one tick of the original may make the rule fire on several partitions.
    bool isShared(const Rule& rule) const { return sharing_ && !sharing_->triggerOf(rule); }
    /// A rule by which such a tick can add to a keyed relation, and so on some partitions only.
    std::optional<RuleRef> sharedWriterOf(RelationId relation) const;
    /// Whether a replicated input can add to a log that is keyed.
    bool logsReplicatedInputByKey() const;
    CoPartitioning constraintOf(RuleRef ref) const;

private:
    std::vector<const Atom*> keyedAmong(std::vector<const Atom*> atoms) const;
    bool batchesToUnbound(RuleRef ref) const;
    bool headNeedsKey(RuleRef ref) const;
    bool sealsShares(const Rule& rule) const;
    void decideFiring(const Rule& rule, bool anchored, CoPartitioning& constraint) const;

    const CheckedProgram& program_;
    const ComponentUsage& usage_;
    const Lifetimes& lifetimes_;
    std::set<ComponentId> bound_;
    std::optional<std::set<RelationId>> replicated_;
    /// In a partial partitioning, the relations that depend on a keyed input.
    std::vector<bool> keyed_;
    /// With only the inputs that are not shared as inputs. Unset if no tick is shared.
    std::optional<Idleness> sharing_;
    std::optional<Idleness> idleness_;
    /// The messages that a shared tick can give on several partitions, and of those the ones that are sealed in shares.
    std::set<RelationId> spreadMessages_;
    std::set<RelationId> sharedSeals_;
};

}  // namespace perdix::analysis
