// Follows the facts that `.never` lines read. Each distinct set of those that have held so far has a number.
#pragma once

#include <map>
#include <set>

#include "core/engine/query.h"

namespace perdix::verification {

using HeldId = Id<struct HeldTag>;
using WatchedFactId = Id<struct WatchedFactTag>;
using WatchedFacts = std::vector<WatchedFactId>;

struct Violation {
    const SafetyProperty* property = nullptr;
    engine::Match match;
};

class PropertyWatch {
public:
    /// The number 0 stands for the time before the first tick.
    explicit PropertyWatch(const ExecutablePtr& executable);

    /// Whether more facts can only break a property, and never mend it.
    bool monotone() const { return monotone_; }
    /// Adds those of the facts that a property reads.
    void pick(const std::vector<Fact>& facts, WatchedFacts& picked);
    /// A set that breaks a property stays as it is.
    HeldId extend(HeldId held, const WatchedFacts& facts);
    const std::optional<Violation>& violationOf(HeldId held) const { return sets_[held].violation; }

private:
    struct HeldSet {
        std::set<WatchedFactId> facts;
        std::optional<Violation> violation;
    };

    HeldId intern(std::set<WatchedFactId> facts);

    ExecutablePtr executable_;
    engine::Querier querier_;
    Names watched_;
    bool monotone_ = true;
    IdVector<WatchedFactId, Fact> facts_;
    std::map<Fact, WatchedFactId> factIds_;
    IdVector<HeldId, HeldSet> sets_;
    std::map<std::set<WatchedFactId>, HeldId> setIds_;
};

}  // namespace perdix::verification
