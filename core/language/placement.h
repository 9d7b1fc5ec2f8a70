// How steps have spread a program over nodes. A rule runs in the component that lists it; the placement says how each
// component is partitioned, and which channels connect the components. Steps edit it, the analyses and the cost model
// read it, and the expansion makes plain rules of it at the end.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/language/checked_program.h"

namespace perdix::language {

/// How a component's facts are divided among its partitions. `Component::partitions` is their number.
struct Partitioning {
    /// What decides which partition owns a relation's facts. A replicated input has a key too if it also depends on a
    /// keyed one. Each partition then takes only the facts that it owns.
    std::map<RelationUid, KeyFunction> keys;
    /// Set for a partial partitioning: the inputs that every partition gets.
    std::optional<std::set<RelationUid>> replicated;

    bool replicates(RelationUid input) const { return replicated && replicated->contains(input); }
};

enum class Ordering : std::uint8_t {
    /// Each fact is a message of its own, which may be delayed and overtaken.
    None,
    /// What the sender sends in one tick is one batch. The receiver applies each batch in one tick, once, and in order.
    Fifo,
    /// The same, and all partitions of the receiver apply each batch as if at one moment.
    Total,
};

enum class Acknowledgement : std::uint8_t {
    None,
    /// The sender's other messages wait until the receiver has applied all batches so far.
    Awaited,
};

class Placement {
public:
    /// A way from one component to another that a rewrite has made. A message that no channel carries goes to the
    /// address that its rule names.
    struct Channel {
        ComponentUid from;
        ComponentUid to;
        /// The routing: a message for an instance of the component with this name goes to the same instance of `to`.
        /// If that is partitioned, its `Partitioning` picks the partition.
        std::string addressed;
        Ordering ordering = Ordering::None;
        Acknowledgement acknowledgement = Acknowledgement::None;
        /// The message rules of `from` whose facts it carries.
        std::set<RuleUid> rules;
        /// With `Ordering::Total`: the rules of `to` that seal a bundle in answer to a batch. Each partition has only
        /// its share of the bundle, and sends that back for `from` to put together.
        std::set<RuleUid> gatheredSeals;
        /// With `Ordering::Total`: a batch can make some partitions write a log, and all must wait until they have.
        bool awaitsLogs = false;

        bool isBatched() const { return ordering != Ordering::None; }
    };

    /// Null if no step has partitioned the component.
    const Partitioning* partitioningOf(ComponentUid component) const;
    Partitioning* partitioningOf(ComponentUid component);
    void setPartitioning(ComponentUid component, std::optional<Partitioning> partitioning);
    bool hasPartitionings() const { return !partitionings_.empty(); }

    /// No two differ only in their rules, and none is without rules.
    const std::vector<Channel>& channels() const { return channels_; }
    /// The channel that takes the rule's messages for one component's addresses, or null.
    const Channel* channelFor(RuleUid rule, const std::string& addressed) const;
    /// Null unless the rule's facts travel in batches. Such a rule is on no other channel.
    const Channel* batchChannelOf(RuleUid rule) const;
    bool carries(RuleUid rule) const { return channelsByRule_.contains(rule); }

    /// Adds the channel. If one like it is there, that one takes its rules.
    void connect(Channel channel);
    /// Takes the rule off its channels, and returns them with that rule alone.
    std::vector<Channel> disconnect(RuleUid rule);
    /// Gives the rule's messages for `addressed` another receiver. They keep their ordering and acknowledgement.
    void redirect(RuleUid rule, ComponentUid from, const std::string& addressed, ComponentUid to);

private:
    void indexRulesOf(std::size_t channel);

    std::map<ComponentUid, Partitioning> partitionings_;
    std::vector<Channel> channels_;
    std::map<RuleUid, std::set<std::size_t>> channelsByRule_;
};

/// Empty for a program as written, and for one that has been expanded.
const Placement& placementOf(const CheckedProgram& program);
const Partitioning* partitioningOf(const CheckedProgram& program, ComponentId component);
bool isBatched(const CheckedProgram& program, const Rule& rule);
bool awaitsAcknowledgement(const CheckedProgram& program, const Rule& rule);
/// The name of the component that gets the rule's messages for this one.
const std::string& receiverOf(const CheckedProgram& program, const Rule& rule, const std::string& addressed);

/// The keys and the replicated inputs of a partitioning of the component, as relations of this program.
std::map<RelationId, KeyFunction> keysIn(const CheckedProgram& program, ComponentId component,
                                         const Partitioning& partitioning);
std::set<RelationId> replicatedIn(const CheckedProgram& program, ComponentId component,
                                  const Partitioning& partitioning);

}  // namespace perdix::language
