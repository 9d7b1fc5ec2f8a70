#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "core/engine/word.h"

namespace perdix {

using RowNumber = std::uint32_t;
inline constexpr RowNumber noRow = std::numeric_limits<RowNumber>::max();
using Columns = std::vector<std::size_t>;

/// A set of fixed-width rows, in the order of their insertion, with hash indexes. Clearing keeps the memory, so a
/// steady load allocates nothing.
class Table {
public:
    explicit Table(std::size_t width, const std::vector<Columns>& indexes = {});

    std::size_t width() const { return width_; }
    RowNumber size() const { return size_; }
    bool empty() const { return size_ == 0; }
    /// Valid until the next insertion.
    Row operator[](RowNumber number) const { return {cells_.data() + (number * width_), width_}; }

    /// The row's number, whether it is new or not.
    RowNumber insert(Row row) {
        if (2 * std::size_t{size_} >= slots_.size()) grow();
        const std::uint32_t hash = hashOf(row);
        Slot& slot = slots_[slotFor(row, hash)];
        if (slot.row != noRow) return slot.row;
        slot = {hash, size_};
        Word* cell = cells_.data() + (size_ * width_);
        for (const Word word : row) *cell++ = word;
        return size_++;
    }

    RowNumber find(Row row) const { return empty() ? noRow : slots_[slotFor(row, hashOf(row))].row; }
    void clear();

    /// Walks the rows whose indexed columns equal `key`, and some that only hash alike. Indexes catch up with new
    /// rows here, so one that nothing probes costs nothing.
    RowNumber firstCandidate(std::size_t index, Row key);
    RowNumber nextCandidate(std::size_t index, RowNumber after) const { return indexes_[index].next[after]; }

private:
    struct Slot {
        std::uint32_t hash = 0;
        RowNumber row = noRow;
    };
    struct Index {
        Columns columns;
        std::vector<RowNumber> buckets;
        std::vector<RowNumber> next;
    };

    static std::uint64_t mix(std::uint64_t hash, Word word) {
        const std::uint64_t product = (hash ^ word) * 0x9E3779B97F4A7C15U;
        return product ^ (product >> 32U);
    }

    static std::uint32_t finish(std::uint64_t hash) { return static_cast<std::uint32_t>(mix(hash, 0)); }

    static std::uint32_t hashOf(Row row) {
        std::uint64_t hash = 0;
        for (const Word word : row) hash = mix(hash, word);
        return finish(hash);
    }

    bool holds(RowNumber number, Row row) const {
        const Word* cell = cells_.data() + (number * width_);
        for (const Word word : row) {
            if (word != *cell++) return false;
        }
        return true;
    }

    /// The slot that has the row, or the free one where it belongs.
    std::size_t slotFor(Row row, std::uint32_t hash) const {
        const std::size_t mask = slots_.size() - 1;
        std::size_t at = hash & mask;
        while (slots_[at].row != noRow && (slots_[at].hash != hash || !holds(slots_[at].row, row)))
            at = (at + 1) & mask;
        return at;
    }

    void grow();
    void catchUp(Index& index) const;

    std::size_t width_;
    RowNumber size_ = 0;
    /// Has room for as many rows as `slots_` may hold.
    std::vector<Word> cells_;
    /// Open addressing; a power of two, and at most half full.
    std::vector<Slot> slots_;
    std::vector<Slot> spareSlots_;
    std::vector<Index> indexes_;
};

}  // namespace perdix
