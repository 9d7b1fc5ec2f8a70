// How many facts each rule of a variant derives and each message carries, and how long the rules take.
#pragma once

#include <optional>
#include <vector>

#include "core/optimize/lineage.h"
#include "core/optimize/observations.h"

namespace perdix::optimize {

/// The messages of one rule to one component, or the workload's commands. An unset end is the clients.
struct ChannelTraffic {
    std::optional<RuleRef> rule;
    std::optional<ComponentId> to;
    /// For a bundle, its marker.
    RelationId relation;
    /// Empty at the clients' end.
    Rates sent;
    Rates received;
    /// For each fact.
    double bytes = 0;
    /// Each instance sends only to its own other half.
    bool withinInstance = false;
};

/// The user's rules do what they did in the profile, wherever they now run, and a generated rule passes on what it
/// reads. Nothing here depends on partitions: a figure is for all of an instance's together.
class FactRates {
public:
    /// Both must outlive it.
    FactRates(const Variant& variant, const Observations& observations);

    const Analyses& analyses() const { return analyses_; }
    const Observations& observations() const { return observations_; }
    const Prices& prices() const { return observations_.prices; }
    const Lineage& lineage() const { return lineage_; }
    const ObservedComponent& observed(ComponentId component) const;

    const RuleRates& of(RuleRef rule) const { return *rules_[rule.component][rule.index]; }
    const std::vector<ChannelTraffic>& channels() const { return channels_; }
    /// The sampled facts of the relation's ancestor, wherever they were seen.
    const SampledRelation& sampleOf(ComponentId component, const Ancestor& ancestor) const;

private:
    const RuleRates& workOut(RuleRef ref);
    RuleRates ofSplitHalf(RuleRef ref) const;
    RuleRates ofGenerated(RuleRef ref);
    Rates factsOf(ComponentId component, RelationId relation);
    Rates fromPeers(ComponentId component, RelationId relation) const;
    void addChannels(RuleRef ref);
    double bytesOf(ComponentId component, RelationId relation) const;

    const Analyses& analyses_;
    const CheckedProgram& program_;
    const Observations& observations_;
    Lineage lineage_;
    IdVector<ComponentId, std::vector<std::optional<RuleRates>>> rules_;
    std::vector<ChannelTraffic> channels_;
};

}  // namespace perdix::optimize
