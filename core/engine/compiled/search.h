#pragma once

#include "core/engine/compiled/built_ins.h"
#include "core/engine/compiled/search_function.h"
#include "core/engine/compiled/table_reader.h"
#include "core/engine/evaluate/aggregator.h"
#include "core/engine/evaluate/head.h"

namespace perdix::engine::compiled {

/// The node, as a generated search sees it. The RuleRunner has put into the registers what the search is for.
class Search : public BuiltIns {
public:
    /// The aggregator is null if the rule has none.
    Search(Registers& registers, Aggregator* aggregator)
        : BuiltIns(registers.store), registers_(registers), head_(registers), aggregator_(aggregator) {}

    /// The rows that an atom sees, by where it stands relative to the delta atom.
    template <class... Cells>
    TableReader<Cells...> read(TableOf<Cells...> table, Stance stance = Stance::Later) const {
        return {store(), registers_.rowsVisited, table.id, registers_.views[static_cast<std::size_t>(stance)]};
    }
    /// Those of the delta atom.
    template <class... Cells>
    TableReader<Cells...> changes(TableOf<Cells...> table, Stance stance = Stance::Later) const {
        return {store(), registers_.rowsVisited, table.id, registers_.views[static_cast<std::size_t>(stance)],
                registers_.deltaRows};
    }

    /// Constants and an aggregate's operands and results pass through the registers.
    template <class Cell>
    Cell slot(std::size_t position) const {
        return cellOf<Cell>(registers_.words[Slot(position)]);
    }
    void setSlot(std::size_t position, auto cell) { registers_.words[Slot(position)] = wordOf(cell); }
    /// The calculation has failed, and is taken for no match. The RuleRunner finds out whether that is an error.
    void note(const Calculation& failed) { registers_.fault = failed.fault; }

    /// These take a match. The first three are those of the Head.
    [[gnu::always_inline]] void append(auto... cells) { head_.append(rowOf(cells...)); }
    [[gnu::always_inline]] void insert(auto... cells) { head_.insert(rowOf(cells...)); }
    [[gnu::always_inline]] void support(auto... cells) { postponeOrSupport(rowOf(cells...)); }
    [[gnu::always_inline]] void supportRow(RowNumber row) { head_.supportRow(row); }
    [[gnu::always_inline]] void aggregate(auto... group) { aggregator_->take(rowOf(group...)); }

    /// Concludes what has been postponed. Call it after each search.
    void finish() {
        if (!postponed_.empty()) supportPostponed();
    }

private:
    static constexpr std::size_t mostPostponed = 32;

    static auto rowOf(auto... cells) { return std::array<Word, sizeof...(cells)>{wordOf(cells)...}; }

    /// Each insertion into a large table waits for memory. Those waits overlap if the rows are first only prefetched.
    /// No search sees the rows that it adds, so it cannot tell.
    template <std::size_t width>
    void postponeOrSupport(const std::array<Word, width>& row) {
        if (!head_.table().rows.prefetchRow(row)) return head_.support(row);
        postponed_.insert(postponed_.end(), row.begin(), row.end());
        if (postponed_.size() == mostPostponed * width) supportPostponed();
    }
    void supportPostponed();

    Registers& registers_;
    Head head_;
    Aggregator* aggregator_;
    std::vector<Word> postponed_;
};

}  // namespace perdix::engine::compiled
