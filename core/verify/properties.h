// Follows the facts that have held so far, as far as some properties read them, and judges each set of them once.
#pragma once

#include "core/simulate/property_check.h"
#include "core/verify/held_sets.h"

namespace perdix::verification {

class PropertyWatch {
public:
    PropertyWatch(const ExecutablePtr& executable, const simulate::Properties& properties);

    /// The relations that any of the properties reads.
    const Names& watched() const { return check_.watched(); }
    /// Whether more facts can only break a property, and never mend it.
    bool monotone() const { return monotone_; }

    const simulate::Properties& properties() const { return properties_; }
    const Fact& operator[](WatchedFactId fact) const { return facts_[fact]; }
    const std::set<WatchedFactId>& operator[](HeldId held) const { return sets_[held]; }

    WatchedFactId idOf(const Fact& fact);
    /// Adds those of the facts that a property reads.
    void pick(const std::vector<Fact>& facts, NodeId at, WatchedFacts& picked);
    void pickCrash(NodeId node, WatchedFacts& picked);
    /// A set that breaks a property stays as it is. Throws LimitFailure.
    HeldId extend(HeldId held, const WatchedFacts& facts);
    /// The first property that the set breaks, or that cannot be evaluated on it.
    const std::optional<simulate::PropertyResult>& violationOf(HeldId held) const { return violations_[held]; }
    /// Judges the property no more. All numbers of sets are then void.
    void forget(const SafetyProperty& property);

private:
    void startAfresh();
    std::optional<simulate::PropertyResult> judge(HeldId held) const;

    simulate::PropertyCheck check_;
    simulate::Properties properties_;
    bool monotone_ = true;
    IdVector<WatchedFactId, Fact> facts_;
    std::map<Fact, WatchedFactId> factIds_;
    HeldSets sets_;
    IdVector<HeldId, std::optional<simulate::PropertyResult>> violations_;
};

}  // namespace perdix::verification
