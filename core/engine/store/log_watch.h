#pragma once

#include "core/engine/store/ledger.h"
#include "core/engine/tick_sink.h"

namespace perdix::engine {

/// Reports what each tick does to one logged relation. It looks only at rows that the tick has touched, so its cost
/// does not depend on the size of the relation.
class LogWatch {
public:
    LogWatch(const LogPlan& plan, const Ledger& table, bool feedsWriteAheadLog)
        : relation_(plan.relation),
          table_(table),
          skipsRecovered_(feedsWriteAheadLog),
          reportsCarrying_(feedsWriteAheadLog && plan.durability == Durability::Carried) {}

    /// All the rows so far came from the log, and the first tick is still to run.
    void noteRecovery() { recovered_ = skipsRecovered_ ? table_.rows.size() : 0; }

    void beforeRollOver() {
        if (!reportsCarrying_) return;
        carried_.clear();
        notCarried_.clear();
        for (const RowNumber row : table_.touched())
            (row < recovered_ || isCarried(row) ? carried_ : notCarried_).push_back(row);
    }

    /// After the roll-over. A row that it has buried keeps its cells until the next tick begins.
    void report(TickSink& sink) {
        for (const RowNumber row : table_.gained) {
            if (row >= recovered_) sink.log(relation_, table_.rows[row]);
        }
        // A fact that only passes through is new each time.
        if (table_.plan().retention == Retention::Wiped) {
            for (RowNumber row = recovered_; row < table_.rows.size(); ++row) sink.log(relation_, table_.rows[row]);
        }
        for (const RowNumber row : carried_) {
            if (!isCarried(row)) sink.carry(relation_, table_.rows[row], false);
        }
        for (const RowNumber row : notCarried_) {
            if (isCarried(row)) sink.carry(relation_, table_.rows[row], true);
        }
        recovered_ = 0;
    }

private:
    bool isCarried(RowNumber row) const { return (table_.rows.marks(row) & mark::carried) != 0; }

    RelationId relation_;
    const Ledger& table_;
    bool skipsRecovered_;
    bool reportsCarrying_;
    /// In the first tick, the rows before this one are in the log already.
    RowNumber recovered_ = 0;
    /// The touched rows, by whether the last tick carried them.
    Ledger::Rows carried_;
    Ledger::Rows notCarried_;
};

}  // namespace perdix::engine
