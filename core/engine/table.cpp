#include "core/engine/table.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace perdix {
namespace {

std::size_t slotsFor(std::size_t rows) {
    constexpr std::size_t fewest = 8;
    return std::max(fewest, std::bit_ceil((2 * rows) + 1));
}

}  // namespace

Table::Table(std::size_t width, const std::vector<Columns>& indexes) : width_(width) {
    for (const Columns& columns : indexes) indexes_.push_back({columns, {}, {}});
}

void Table::grow() {
    spareSlots_.swap(slots_);
    slots_.assign(slotsFor(size_), Slot());
    const std::size_t mask = slots_.size() - 1;
    for (const Slot& slot : spareSlots_) {
        if (slot.row == noRow) continue;
        std::size_t at = slot.hash & mask;
        while (slots_[at].row != noRow) at = (at + 1) & mask;
        slots_[at] = slot;
    }
    cells_.resize(std::max(cells_.size(), slots_.size() / 2 * width_));
}

void Table::clear() {
    if (empty()) return;
    // Wiping must cost what the table held, not the most that it ever held.
    slots_.assign(std::min(slots_.size(), 2 * slotsFor(size_)), Slot());
    size_ = 0;
    for (Index& index : indexes_) {
        index.buckets.clear();
        index.next.clear();
    }
}

void Table::catchUp(Index& index) const {
    if (index.buckets.size() <= size_) {
        index.buckets.assign(slotsFor(size_), noRow);
        index.next.clear();
    }
    for (auto number = static_cast<RowNumber>(index.next.size()); number < size_; ++number) {
        std::uint64_t hash = 0;
        for (const std::size_t column : index.columns) hash = mix(hash, (*this)[number][column]);
        RowNumber& bucket = index.buckets[finish(hash) & (index.buckets.size() - 1)];
        index.next.push_back(std::exchange(bucket, number));
    }
}

RowNumber Table::firstCandidate(std::size_t index, Row key) {
    if (empty()) return noRow;
    Index& chosen = indexes_[index];
    if (chosen.next.size() < size_) catchUp(chosen);
    return chosen.buckets[hashOf(key) & (chosen.buckets.size() - 1)];
}

}  // namespace perdix
