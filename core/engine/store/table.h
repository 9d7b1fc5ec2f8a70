#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <memory>
#include <vector>

#include "core/engine/word.h"

namespace perdix::engine {

using RowNumber = std::uint32_t;
inline constexpr RowNumber noRow = std::numeric_limits<RowNumber>::max();
using Columns = std::vector<std::size_t>;

/// A row's flags. All but `deadRow` belong to the table's owner.
using Marks = Word;
inline constexpr Marks deadRow = 1;

/// Fixed-width rows in the order of their insertion, each with its marks and some extra words for the owner.
///
/// A row is never erased, only buried, and the dead are swept out together once they are the majority. Hash indexes
/// catch up with new rows when they are probed, so one that nothing probes costs nothing. Memory is kept, so a steady
/// load allocates nothing. `Cells` is a `Row`, or an array, whose fixed width unrolls the loops.
class Table {
public:
    /// For a loop over many rows, during which none is added: it needs no second look at the table.
    class Records {
    public:
        Records(Word* first, std::size_t stride, std::size_t width) : first_(first), stride_(stride), width_(width) {}
        Marks& marks(RowNumber row) const { return first_[row * stride_]; }
        Word* extras(RowNumber row) const { return &marks(row) + 1 + width_; }

    private:
        Word* first_;
        std::size_t stride_;
        std::size_t width_;
    };

    explicit Table(std::size_t width, std::size_t extras = 0, const std::vector<Columns>& indexes = {});

    std::size_t width() const { return width_; }
    /// Dead rows included.
    RowNumber size() const { return size_; }
    /// These are valid until the next insertion.
    Row operator[](RowNumber row) const { return {record(row) + 1, width_}; }
    Marks& marks(RowNumber row) { return *record(row); }
    Marks marks(RowNumber row) const { return *record(row); }
    Word* extras(RowNumber row) { return record(row) + 1 + width_; }

    Records records() { return {words_.get(), stride_, width_}; }

    /// Adds a row without asking whether it is there. A table is filled either this way or by `insert`.
    template <class Cells>
    [[gnu::always_inline]] RowNumber append(const Cells& cells, Marks marks = 0) {
        if (size_ == capacity_) [[unlikely]]
            growRows();
        Word* word = record(size_);
        *word++ = marks;
        for (const Word cell : cells) *word++ = cell;
        // Overshooting into the spare room is faster than a loop of unknown length.
        for (std::size_t extra = 0; extra < usualExtras; ++extra) word[extra] = 0;
        for (std::size_t extra = usualExtras; extra < extras_; ++extra) word[extra] = 0;
        return size_++;
    }

    /// The living row with these cells. A new one has `newMarks`, and zeros for its extras.
    template <class Cells>
    [[gnu::always_inline]] RowNumber insert(const Cells& cells, Marks newMarks = 0) {
        if (size_ >= slotRoom_) [[unlikely]]
            growSlots();
        const std::uint32_t hash = hashOf(cells);
        HashSlot& slot = slotFor(cells, hash);
        if (slot != freeSlot && (marks(rowIn(slot)) & deadRow) == 0) return rowIn(slot);
        const RowNumber row = append(cells, newMarks);
        slot = makeSlot(hash, row);
        hashed_ = size_;
        return row;
    }

    /// `noRow` if there is none. The row may be dead.
    template <class Cells>
    RowNumber find(const Cells& cells) {
        if (size_ == 0) return noRow;
        if (hashed_ < size_) hashNewRows();
        return rowIn(slotFor(cells, hashOf(cells)));
    }

    /// These walk the living rows whose indexed columns equal `key`, and some that only hash alike, newest first.
    template <class Cells>
    RowNumber firstCandidate(std::size_t index, const Cells& key) {
        if (size_ == 0) return noRow;
        Index& chosen = indexes_[index];
        if (chosen.next.size() < size_) catchUp(chosen);
        return follow(chosen, chosen.buckets[hashOf(key) & (chosen.buckets.size() - 1)]);
    }
    RowNumber nextCandidate(std::size_t index, RowNumber after) {
        return follow(indexes_[index], indexes_[index].next[after]);
    }

    /// These start to fetch what a search for the cells reads first, and say whether the table is large enough for it.
    template <class Cells>
    bool prefetchRow(const Cells& cells) const {
        if (hashed_ < mostRowsInCache) return false;
        __builtin_prefetch(&slots_[hashOf(cells) & slotMask_]);
        return true;
    }
    template <class Cells>
    bool prefetchCandidates(std::size_t index, const Cells& key) const {
        const Index& chosen = indexes_[index];
        if (chosen.next.size() < mostRowsInCache) return false;
        __builtin_prefetch(&chosen.buckets[hashOf(key) & (chosen.buckets.size() - 1)]);
        return true;
    }

    void bury(RowNumber row) {
        marks(row) = deadRow;
        ++dead_;
    }
    /// For rows whose marks the owner has set to `deadRow` itself.
    void noteBuried(RowNumber count) { dead_ += count; }
    /// Says whether it renumbered the rows.
    bool compactIfWorthwhile();
    void clear();

private:
    /// A hash in the upper half, and a row's number plus one in the lower.
    using HashSlot = std::uint64_t;
    static constexpr HashSlot freeSlot = 0;
    static constexpr std::size_t usualExtras = 3;
    static constexpr RowNumber mostRowsInCache = 8192;

    struct Index {
        Columns columns;
        std::vector<RowNumber> buckets;
        std::vector<RowNumber> next;
    };
    struct Free {
        void operator()(Word* words) const { std::free(words); }
    };

    static HashSlot makeSlot(std::uint32_t hash, RowNumber row) { return HashSlot{hash} << 32U | (row + 1); }
    static RowNumber rowIn(HashSlot slot) { return static_cast<RowNumber>(slot) - 1; }

    /// One unrelated odd number for each column, so that the products do not wait for each other.
    static constexpr std::array<std::uint64_t, 32> multipliers = [] {
        std::array<std::uint64_t, 32> numbers{};
        std::uint64_t state = 1;
        for (std::uint64_t& number : numbers) {
            state = (state ^ (state >> 29U)) * 0xBF58476D1CE4E5B9U + 0x9E3779B97F4A7C15U;
            number = state | 1U;
        }
        return numbers;
    }();

    template <class Cells>
    static std::uint32_t hashOf(const Cells& cells) {
        std::uint64_t sum = 0;
        std::size_t column = 0;
        for (const Word cell : cells) sum += cell * multipliers[column++ % multipliers.size()];
        return static_cast<std::uint32_t>(((sum ^ (sum >> 32U)) * 0x9E3779B97F4A7C15U) >> 32U);
    }

    Word* record(RowNumber row) const { return words_.get() + (std::size_t{row} * stride_); }

    /// The slot that has the row, or the free one where it belongs.
    template <class Cells>
    [[gnu::always_inline]] HashSlot& slotFor(const Cells& cells, std::uint32_t hash) {
        for (std::uint32_t at = hash;; ++at) {
            HashSlot& slot = slots_[at & slotMask_];
            if (slot == freeSlot) return slot;
            if (slot >> 32U != hash) continue;
            const Word* stored = record(rowIn(slot)) + 1;
            Word difference = 0;
            for (const Word cell : cells) difference |= cell ^ *stored++;
            if (difference == 0) return slot;
        }
    }

    /// Unlinks dead rows on the way, so that each is passed only once.
    RowNumber follow(Index& index, RowNumber& link) {
        while (link != noRow && (marks(link) & deadRow) != 0) link = index.next[link];
        return link;
    }

    void growRows();
    void growSlots();
    void wipeSlots(std::size_t rows);
    void hashNewRows();
    void catchUp(Index& index);
    void forgetPositions(RowNumber formerSize);

    std::uint32_t width_;
    std::uint32_t extras_;
    std::uint32_t stride_;
    RowNumber size_ = 0;
    RowNumber capacity_ = 0;
    RowNumber dead_ = 0;
    /// `realloc` moves a large table without copying it, and leaves spare room untouched.
    std::unique_ptr<Word, Free> words_;

    /// Open addressing over the first `hashed_` rows: a power of two, and at most half full.
    std::vector<HashSlot> slots_;
    std::uint32_t slotMask_ = 0;
    RowNumber slotRoom_ = 0;
    RowNumber hashed_ = 0;
    /// The most rows of late; it fades.
    RowNumber usualSize_ = 0;
    std::vector<Index> indexes_;
};

}  // namespace perdix::engine
