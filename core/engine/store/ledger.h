// One relation's facts on one node, with why each holds, and what has changed since the last tick.
//
//   support   a reason for a fact to hold: a mark where it expires by itself, and a counter where a rule retracts it
//   touched   its support may have changed. Only touched rows are ever looked at, so a tick costs what changed
//   resolve   once the relation's same-tick rules have run, decide which touched rows hold
//   roll over once all rules have run, turn this tick into the last one
#pragma once

#include "core/engine/plan.h"

namespace perdix::engine {

namespace mark {

/// In the last tick, and in this one.
inline constexpr Marks held = 1U << 1U;
inline constexpr Marks holds = 1U << 2U;
/// The same for the round of a recursion.
inline constexpr Marks beforeRound = 1U << 3U;
inline constexpr Marks afterRound = 1U << 4U;
/// Support for this tick, for the next, and from the last.
inline constexpr Marks thisTick = 1U << 5U;
inline constexpr Marks nextTick = 1U << 6U;
inline constexpr Marks carried = 1U << 7U;
/// The row is in the list of that name.
inline constexpr Marks touched = 1U << 8U;
inline constexpr Marks nominated = 1U << 9U;
/// For messages: it stays touched, and it held when the node last settled.
inline constexpr Marks pinned = 1U << 10U;
inline constexpr Marks standing = 1U << 11U;

}  // namespace mark

/// A tracked row's extra words: how many matches of materialised rules give it.
enum class Counter : std::uint8_t { SameTick, NextTick, Cyclic };

class Ledger {
public:
    using Rows = std::vector<RowNumber>;

    /// `factsLimit` is the most facts that one tick may add.
    Ledger(const TablePlan& plan, RowNumber factsLimit);

    Table rows;
    /// Valid from `resolve` until the next tick begins. A wiped table has neither.
    Rows gained;
    Rows lost;
    /// The rows that the next round of a recursion must look at.
    Rows nominees;

    const TablePlan& plan() const { return plan_; }
    const Rows& touched() const { return touched_; }
    /// How many facts hold, and held in the last tick.
    RowNumber holding() const { return holding_; }
    RowNumber held() const { return held_; }
    /// Whether one tick has added too many rows.
    bool isPastLimit(RowNumber row) const { return row >= rowLimit_; }

    Word& counter(RowNumber row, Counter which) { return rows.extras(row)[static_cast<std::size_t>(which)]; }

    void touch(RowNumber row, Marks support = 0) {
        const Marks before = rows.marks(row);
        rows.marks(row) = before | support | mark::touched;
        if ((before & mark::touched) == 0) touched_.push_back(row);
    }

    void nominate(RowNumber row) {
        if ((rows.marks(row) & mark::nominated) == 0) nominees.push_back(row);
        rows.marks(row) |= mark::nominated;
    }

    /// Support that does not come round from the relation's own recursion.
    bool hasOutsideSupport(RowNumber row) {
        return (rows.marks(row) & (mark::thisTick | mark::carried)) != 0 || count(row, Counter::SameTick) != 0;
    }
    bool hasCyclicSupport(RowNumber row) { return count(row, Counter::Cyclic) != 0; }

    /// Facts that hold for this tick. `cells` has so many rows, one after the other.
    void add(Row cells, std::size_t count = 1);
    void withderiveAll(Counter which);

    /// Whether the table's readers have work to do.
    bool resolve();
    /// Whether the next tick starts with other facts than this one did. Rows that it may change stay touched.
    bool rollOver();
    /// Drops what only the last tick needed. Row numbers may change.
    void beginTick();
    void clear();

private:
    Word count(RowNumber row, Counter which) { return isTracked_ ? counter(row, which) : 0; }
    template <bool isTracked>
    bool rollOverTouched();

    const TablePlan& plan_;
    bool isTracked_;
    Rows touched_;
    RowNumber holding_ = 0;
    RowNumber held_ = 0;
    RowNumber factsLimit_;
    RowNumber rowLimit_;
};

}  // namespace perdix::engine
