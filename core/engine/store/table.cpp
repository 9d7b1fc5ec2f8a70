#include "core/engine/store/table.h"

#include <algorithm>
#include <bit>
#include <new>
#include <utility>

#include "core/engine/store/width.h"

namespace perdix::engine {
namespace {

/// Hashes have 32 bits.
constexpr std::size_t mostRows = std::size_t{1} << 30U;

std::size_t slotsFor(std::size_t rows) {
    constexpr std::size_t fewest = 16;
    // Most probes of a sparse table end at the first slot, and a small one stays in the cache all the same.
    constexpr std::size_t smallTable = 1024;
    return std::max(fewest, std::bit_ceil((2 * (rows + std::min(rows, smallTable))) + 1));
}

}  // namespace

Table::Table(std::size_t width, std::size_t extras, const std::vector<Columns>& indexes)
    : width_(static_cast<std::uint32_t>(width)),
      extras_(static_cast<std::uint32_t>(extras)),
      stride_(1 + width_ + extras_) {
    for (const Columns& columns : indexes) indexes_.push_back({columns, {}, {}});
}

void Table::growRows() {
    constexpr std::size_t fewest = 8;
    const std::size_t rows = std::max(fewest, 2 * std::size_t{capacity_});
    void* larger =
        rows > mostRows ? nullptr : std::realloc(words_.get(), ((rows * stride_) + usualExtras) * sizeof(Word));
    if (!larger) throw std::bad_alloc();
    std::ignore = words_.release();
    words_.reset(static_cast<Word*>(larger));
    capacity_ = static_cast<RowNumber>(rows);
}

void Table::wipeSlots(std::size_t rows) {
    slots_.assign(slotsFor(rows), freeSlot);
    slotMask_ = static_cast<std::uint32_t>(slots_.size() - 1);
    slotRoom_ = static_cast<RowNumber>(slots_.size() / 2);
}

void Table::growSlots() {
    const std::vector<HashSlot> former = std::exchange(slots_, {});
    wipeSlots(size_);
    for (const HashSlot slot : former) {
        if (slot == freeSlot) continue;
        std::size_t at = slot >> 32U;
        while (slots_[at & slotMask_] != freeSlot) ++at;
        slots_[at & slotMask_] = slot;
    }
}

void Table::hashNewRows() {
    if (size_ >= slotRoom_) growSlots();
    withWidth(width_, [this](auto width) {
        for (; hashed_ < size_; ++hashed_) {
            const std::span<const Word, width> cells((*this)[hashed_]);
            const std::uint32_t hash = hashOf(cells);
            slotFor(cells, hash) = makeSlot(hash, hashed_);
        }
    });
}

void Table::catchUp(Index& index) {
    if (index.buckets.size() <= size_) {
        index.buckets.assign(slotsFor(size_), noRow);
        index.next.clear();
    }
    withWidth(index.columns.size(), [&](auto width) {
        const auto columns = several<width>(index.columns);
        Several<Word, width> key = columns;
        const std::size_t mask = index.buckets.size() - 1;
        for (auto row = static_cast<RowNumber>(index.next.size()); row < size_; ++row) {
            for (std::size_t i = 0; i < key.size(); ++i) key[i] = (*this)[row][columns[i]];
            index.next.push_back(std::exchange(index.buckets[hashOf(key) & mask], row));
        }
    });
}

void Table::forgetPositions(RowNumber formerSize) {
    // Wiping must cost what the table has held of late, not the most that it ever held.
    usualSize_ = std::max(formerSize, usualSize_ - ((usualSize_ + 7) / 8));
    if (std::exchange(hashed_, 0) > 0) wipeSlots(usualSize_);
    dead_ = 0;
    for (Index& index : indexes_) {
        index.buckets.clear();
        index.next.clear();
    }
}

void Table::clear() {
    if (size_ > 0) forgetPositions(std::exchange(size_, 0));
}

bool Table::compactIfWorthwhile() {
    constexpr RowNumber fewestWorthMoving = 4;
    if (dead_ == 0 || dead_ < size_ - dead_ || (dead_ < size_ && dead_ < fewestWorthMoving)) return false;
    const RowNumber living = size_ - dead_;
    for (RowNumber from = 0, to = 0; to < living; ++from) {
        if ((marks(from) & deadRow) != 0) continue;
        if (from != to) std::copy_n(record(from), stride_, record(to));
        ++to;
    }
    forgetPositions(std::exchange(size_, living));
    hashNewRows();
    return true;
}

}  // namespace perdix::engine
