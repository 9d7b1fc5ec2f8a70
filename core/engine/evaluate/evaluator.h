#pragma once

#include <memory>
#include <vector>

#include "core/engine/compiled/search_function.h"
#include "core/engine/rule_meter.h"
#include "core/engine/store/store.h"

namespace perdix::engine {

/// Runs strata on one node. It visits only those that a change has woken, and only the tables that they touched, so a
/// rule without work costs nothing. A tick is `beginTick`, any input, `run` and `rollOver`.
class Evaluator {
public:
    Evaluator(const std::vector<StratumPlan>& strata, Store& store, RuleMeter& meter,
              compiled::SearchFunctions compiled = {});
    Evaluator(const Evaluator&) = delete;
    Evaluator& operator=(const Evaluator&) = delete;
    ~Evaluator();

    void beginTick();
    /// The table has been touched from outside.
    void wake(TableId table) { wake(homes_[table]); }
    /// Throws RuleFailure.
    void run();
    /// Whether the next tick starts with other facts than this one did. Outboxes are left to their owners.
    bool rollOver();

    /// For when the tables have been replaced: the next tick builds on nothing.
    void startFromScratch();
    /// Keeps the rules' own values through a sweep of the heap.
    void markValues();

private:
    class StratumRunner;

    void wake(std::size_t stratum) { awake_[stratum / bitsInWord] |= Word{1} << (stratum % bitsInWord); }
    void runStratum(std::size_t stratum);
    void activate(TableId table);

    static constexpr std::size_t bitsInWord = 64;

    Store& store_;
    RuleMeter& meter_;
    const std::vector<StratumPlan>& plans_;
    std::vector<std::unique_ptr<StratumRunner>> strata_;
    /// For each table: the stratum that completes it, and the later ones that its changes wake.
    IdVector<TableId, std::size_t> homes_;
    IdVector<TableId, std::vector<std::size_t>> readers_;
    std::vector<std::size_t> restless_;
    std::vector<Word> awake_;
    /// The tables that this tick has touched.
    std::vector<TableId> active_;
    IdVector<TableId, std::uint8_t> isActive_;
    bool fromScratch_ = true;
};

}  // namespace perdix::engine
