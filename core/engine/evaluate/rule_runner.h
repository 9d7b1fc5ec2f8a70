#pragma once

#include "core/engine/compiled/search.h"
#include "core/engine/evaluate/aggregator.h"
#include "core/engine/rule_meter.h"

namespace perdix::engine {

/// A fresh start may read this many unchanged rows for each loss that it spares following.
inline constexpr std::size_t rowsForLoss = 6;

/// How many rows of a materialised rule's inputs have changed in this tick.
struct InputChanges {
    std::size_t all = 0;
    /// Those that can take matches away.
    std::size_t losing = 0;
};

/// One rule on one node. Every search throws RuleFailure.
///
/// A match that has come or gone is found from the first of its atoms that changed: the atoms before that one are read
/// as they were in both ticks, and those after it as they were in the tick of the match. So each is found exactly once,
/// and no search sees a mixture of ticks that never held.
class RuleRunner {
public:
    /// `compiled` has this rule's functions, or none.
    RuleRunner(const RulePlan& plan, Store& store, RuleMeter& meter, compiled::SearchFunctions compiled = {});

    const RulePlan& plan() const { return registers_.plan; }
    std::uint64_t rowsVisited() const { return registers_.rowsVisited; }
    InputChanges inputChanges() const;
    /// About how many rows `deriveAll` would read that have not just come.
    std::size_t unchangedRows() const;
    /// Whether `update` can deal with this tick's changes.
    bool canUpdate() const;

    /// Finds every match. `mustRetract` if an update with losses is likely to follow.
    void deriveAll(bool mustRetract = false);
    /// Finds the matches that this tick's changes bring and end.
    void update();

    /// The parts of an update, for a recursion: what comes of changes in lower strata, and of one round's rows.
    void followInputs(Direction direction);
    void followRound(Direction direction, TableId table, const Ledger::Rows& rows);
    /// Throws if a calculation that failed in these was an error.
    void judgeFault();

    /// Keeps constants and groups through a sweep of the heap.
    void markValues();

private:
    const Ledger& table(TableId id) const { return registers_.store.tables[id]; }
    bool isTriggered(Direction direction) const;
    std::optional<std::size_t> smallestDelta() const;
    void search(std::optional<std::size_t> delta, Direction direction, const Views& views, const Ledger::Rows* rows);
    void finish();
    Pipe& resultsOfAggregates();
    void runCompiled(compiled::SearchFunction function);
    template <class Work>
    void metered(std::size_t position, const Work& work);

    Registers registers_;
    RuleMeter& meter_;
    /// Nothing that it gives can be retracted.
    bool ignoresLosses_;
    PipePtr conclusion_;
    PipePtr seal_;
    std::optional<Pipeline> reader_;
    std::optional<Aggregator> aggregator_;
    /// For each delta rule, and last the whole one. Each is made when first needed.
    std::vector<std::optional<Pipeline>> pipelines_;
    compiled::SearchFunctions compiled_;
    std::optional<compiled::Search> search_;
    PipePtr compiledReader_;
};

}  // namespace perdix::engine
