#pragma once

#include "core/engine/evaluate/rule_runner.h"

namespace perdix {

/// Standing rules, none of them cyclic, that share one counter of one table, and so can start afresh only together.
///
/// Following a change costs about twice what finding a match does: once as it comes, and once as it goes. Where most of
/// the state turns over in each tick, as with votes that are soon decided, it is cheaper to draw all conclusions again.
/// Either way the work stays in proportion to what changed.
class StandingRules {
public:
    StandingRules(Ledger& target, std::optional<Counter> counter) : target_(target), counter_(counter) {}

    void add(RuleRunner& rule) { rules_.push_back(&rule); }
    /// `afresh` if no earlier tick has left conclusions to build on.
    void run(bool afresh);

private:
    bool isCheaperAfresh(std::size_t losses) const;
    /// Gives the number of rows that it visited.
    std::uint64_t drawAll(bool mustTakeBack);

    Ledger& target_;
    std::optional<Counter> counter_;
    std::vector<RuleRunner*> rules_;
    /// After a fresh start that proved dear: how many changes to follow before trying another.
    std::uint64_t patience_ = 0;
};

}  // namespace perdix
