#pragma once

#include "core/engine/evaluate/rule_runner.h"

namespace perdix::engine {

/// Materialised rules, none of them cyclic, that share one counter of one table, and so can start from scratch only
/// together.
///
/// Following a change costs about twice what finding a match does: once as it comes, and once as it goes. Where most of
/// the state turns over in each tick, as with votes that are soon decided, it is cheaper to recompute all conclusions.
/// Either way the work stays in proportion to what changed.
class MaterialisedRules {
public:
    MaterialisedRules(Ledger& target, std::optional<Counter> counter) : target_(target), counter_(counter) {}

    void add(RuleRunner& rule) { rules_.push_back(&rule); }
    /// `fromScratch` if no earlier tick has left conclusions to build on.
    void run(bool fromScratch);

private:
    bool isCheaperToRecompute(std::size_t losses) const;
    /// Gives the number of rows that it visited.
    std::uint64_t deriveAll(bool mustRetract);

    Ledger& target_;
    std::optional<Counter> counter_;
    std::vector<RuleRunner*> rules_;
    /// After a fresh start that proved dear: how many changes to follow before trying another.
    std::uint64_t patience_ = 0;
};

}  // namespace perdix::engine
