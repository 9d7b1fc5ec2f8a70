#pragma once

#include "core/engine/evaluate/registers.h"

namespace perdix::engine {

/// The counter in which a rule's matches are tallied. Unset if they are not, because they expire or last for ever.
std::optional<Counter> counterOf(const RulePlan& plan, const Store& store);

/// Takes one rule's conclusions to its table. `Cells` is as for a Table. All of these throw PastLimit.
class Head {
public:
    explicit Head(Registers& registers)
        : registers_(registers),
          table_(registers.store.tables[registers.plan.target]),
          counter_(counterOf(registers.plan, registers.store)),
          support_(registers.plan.forNextTick ? mark::nextTick : mark::thisTick),
          isCyclic_(registers.plan.cyclic) {}

    Ledger& table() { return table_; }

    /// For a wiped table: the first if it is unchecked, and else the second.
    template <class Cells>
    [[gnu::always_inline]] void append(const Cells& cells) {
        ++registers_.conclusions;
        withinLimit(table_.rows.append(cells, mark::holds));
    }
    template <class Cells>
    [[gnu::always_inline]] void insert(const Cells& cells) {
        ++registers_.conclusions;
        withinLimit(table_.rows.insert(cells, mark::holds));
    }

    /// For any other table. They give the fact its support, or retract that.
    template <class Cells>
    [[gnu::always_inline]] void support(const Cells& cells) {
        if (matters()) adjust(withinLimit(table_.rows.insert(cells)));
    }
    [[gnu::always_inline]] void supportRow(RowNumber row) {
        if (matters()) adjust(row);
    }

private:
    /// Support that is not counted cannot be retracted.
    bool matters() const { return counter_ || registers_.direction == Direction::Gain; }

    [[gnu::always_inline]] void adjust(RowNumber row) {
        ++registers_.conclusions;
        if (counter_) table_.counter(row, *counter_) += static_cast<Word>(registers_.direction);
        table_.touch(row, counter_ ? 0 : support_);
        if (isCyclic_) table_.nominate(row);
    }

    RowNumber withinLimit(RowNumber row) const {
        if (table_.isPastLimit(row)) registers_.store.effort.pass(Limit::Facts);
        return row;
    }

    Registers& registers_;
    Ledger& table_;
    std::optional<Counter> counter_;
    Marks support_;
    bool isCyclic_;
};

}  // namespace perdix::engine
