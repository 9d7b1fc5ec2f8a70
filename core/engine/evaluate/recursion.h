#pragma once

#include "core/engine/evaluate/rule_runner.h"

namespace perdix::engine {

/// Brings a stratum's cyclic rules to their fixpoint, after its other rules have run.
///
/// Facts that support each other in a ring cannot be told from well-founded ones by counting. So it first removes,
/// round by round, every fact that lost some support and has none from outside the recursion. Those that still have a
/// match then come back, with all that is new. This is delete-and-rederive, with counters in place of the search for
/// other derivations. Where all of the stratum's tables are wiped for each tick, there is nothing to remove.
class Recursion {
public:
    Recursion(std::vector<RuleRunner*> rules, const std::vector<TableId>& tables, Store& store);

    /// `fromScratch` if the tables have nothing from an earlier tick's recursion.
    void run(bool fromScratch);

private:
    struct Part {
        TableId id;
        Ledger& table;
        /// The rows that this round adds or removes.
        Ledger::Rows frontier;
        /// Of a wiped table, those that have been in a frontier.
        RowNumber rowsSeen = 0;
    };

    void spread(Direction direction);
    static void findFrontier(Part& part, Direction direction);

    std::vector<RuleRunner*> rules_;
    std::vector<Part> parts_;
};

}  // namespace perdix::engine
