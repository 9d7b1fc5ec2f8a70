// How generated C++ reads the engine's tables. A rule may add rows to the very table that it reads, so a loop holds a
// row's number, and the rule takes the cells that it needs before it goes on.
#pragma once

#include <tuple>

#include "core/engine/compiled/values.h"
#include "core/engine/store/store.h"

namespace perdix::engine::compiled {

/// Names one of a component's tables, and the types of its columns.
template <class... Cells>
struct TableOf {
    constexpr explicit TableOf(std::size_t position) : id(position) {}
    TableId id;
};

template <class... Cells>
struct StoredRow {
    const Word* cells;
    RowNumber number;

    template <std::size_t column>
    auto get() const {
        return cellOf<std::tuple_element_t<column, std::tuple<Cells...>>>(cells[column]);
    }
};

/// Reads the rows of one table that have certain marks. It counts each row as a step, and so may throw PastLimit.
template <class... Cells>
class TableReader {
public:
    using Found = StoredRow<Cells...>;

    /// With `listed`, `all` gives those rows, whatever their marks.
    TableReader(Store& store, std::uint64_t& visits, TableId table, Marks view, const Ledger::Rows* listed = nullptr)
        : store_(store), visits_(visits), table_(store.tables[table].rows), view_(listed ? 0 : view), listed_(listed) {}

    [[gnu::always_inline]] auto all() const {
        const std::size_t count = listed_ ? listed_->size() : table_.size();
        visits_ += count;
        return Loop(Scan{*this, count});
    }

    /// The rows that have the key in these columns, which are those of the table's index with that number.
    template <std::size_t... columns>
    [[gnu::always_inline]] auto matching(std::size_t index, const auto&... key) const {
        const std::array<Word, sizeof...(columns)> words{wordToFind(key)...};
        return Loop(Probe<columns...>{*this, index, words, table_.firstCandidate(index, words)});
    }

    /// `noRow` if the fact is not there.
    [[gnu::always_inline]] RowNumber find(const auto&... cells) const {
        const RowNumber row = lookUp(cells...);
        return row != noRow && isSeen(row) ? row : noRow;
    }
    [[gnu::always_inline]] bool has(const auto&... cells) const { return find(cells...) != noRow; }
    /// For a negated atom, which sees a row that has any of the marks.
    [[gnu::always_inline]] bool lacks(const auto&... cells) const {
        const RowNumber row = lookUp(cells...);
        return row == noRow || (table_.marks(row) & view_) == 0;
    }

private:
    struct Scan {
        TableReader reader;
        std::size_t count;
        std::size_t next = 0;
        RowNumber row = noRow;

        [[gnu::always_inline]] bool advance() {
            while (next < count) {
                row = reader.listed_ ? (*reader.listed_)[next] : static_cast<RowNumber>(next);
                ++next;
                reader.store_.effort.spend(1);
                if (reader.isSeen(row)) return true;
            }
            return false;
        }
        Found current() const { return {reader.table_[row].data(), row}; }
    };

    template <std::size_t... columns>
    struct Probe {
        TableReader reader;
        std::size_t index;
        std::array<Word, sizeof...(columns)> key;
        RowNumber candidate;
        bool hasBegun = false;

        [[gnu::always_inline]] bool advance() {
            if (std::exchange(hasBegun, true)) candidate = reader.table_.nextCandidate(index, candidate);
            for (; candidate != noRow; candidate = reader.table_.nextCandidate(index, candidate)) {
                ++reader.visits_;
                reader.store_.effort.spend(1);
                [[maybe_unused]] const Word* wanted = key.data();
                if (reader.isSeen(candidate) && ((reader.table_[candidate][columns] == *wanted++) && ...)) return true;
            }
            return false;
        }
        Found current() const { return {reader.table_[candidate].data(), candidate}; }
    };

    bool isSeen(RowNumber row) const { return (table_.marks(row) & view_) == view_; }

    [[gnu::always_inline]] RowNumber lookUp(const auto&... cells) const {
        // A table of one row, such as the size of a quorum, needs no hash.
        if (table_.size() > 1) return table_.find(std::array<Word, sizeof...(Cells)>{wordToFind(cells)...});
        if (table_.size() == 0 || (table_.marks(0) & deadRow) != 0) return noRow;
        [[maybe_unused]] const Word* stored = table_[0].data();
        return (isSame(*stored++, cells) && ...) ? 0 : noRow;
    }

    template <class Cell>
    bool isSame(Word stored, Cell cell) const {
        if constexpr (IsView<Cell>) {
            return areEqual(store_.heap.bytes(stored), cell.bytes);
        } else {
            return stored == wordOf(cell);
        }
    }

    template <class Cell>
    Word wordToFind(Cell cell) const {
        if constexpr (IsView<Cell>) {
            return store_.heap.find(cell.bytes);
        } else {
            return wordOf(cell);
        }
    }

    Store& store_;
    std::uint64_t& visits_;
    Table& table_;
    Marks view_;
    const Ledger::Rows* listed_;
};

}  // namespace perdix::engine::compiled
