#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "core/runtime/compiled/cells.h"

namespace perdix::runtime::compiled {

/// A set of rows, in the order of their insertion. It is made for a handful, which lie within it and are searched one
/// by one. If there are many after all, it hashes them.
template <class... Cells>
class Few {
public:
    using Item = std::tuple<Cells...>;

    Few() = default;
    Few(const Few&) = delete;
    Few& operator=(const Few&) = delete;
    ~Few() = default;

    Item* begin() { return rows_; }
    Item* end() { return rows_ + size_; }
    const Item* begin() const { return rows_; }
    const Item* end() const { return rows_ + size_; }
    std::uint32_t size() const { return size_; }
    bool empty() const { return size_ == 0; }

    /// `size` if the row is not there.
    [[gnu::always_inline]] std::uint32_t positionOf(const Item& row) const {
        if (size_ > mostSearched) [[unlikely]]
            return std::min(slotFor(row) - 1, size_);
        std::uint32_t position = 0;
        while (position < size_ && rows_[position] != row) ++position;
        return position;
    }
    [[gnu::always_inline]] bool has(Cells... cells) const { return positionOf(Item(cells...)) < size_; }

    /// Whether the row is new.
    [[gnu::always_inline]] bool insert(Cells... cells) {
        if (has(cells...)) return false;
        append(Item(cells...));
        return true;
    }
    /// For a row that is known to be new.
    [[gnu::always_inline]] void append(const Item& row) {
        if (size_ >= inlineRows) [[unlikely]]
            return appendOutside(row);
        rows_[size_++] = row;
    }

    void clear() {
        size_ = 0;
        rows_ = inline_.data();
        if (outside_ && outside_->rows.size() > mostSearched) [[unlikely]]
            outside_.reset();
    }
    /// Takes the other's rows in place of its own, and leaves the other empty.
    void takeFrom(Few& other) {
        clear();
        for (const Item& row : other) append(row);
        other.clear();
    }

private:
    static constexpr std::uint32_t inlineRows = 4;
    static constexpr std::uint32_t mostSearched = 16;

    struct Outside {
        std::vector<Item> rows;
        /// Open addressing, at most half full: a row's position plus one, or zero.
        std::vector<std::uint32_t> slots;
    };

    /// The slot that has the row, or the free one where it belongs.
    [[gnu::noinline]] std::uint32_t& slotFor(const Item& row) const {
        std::vector<std::uint32_t>& slots = outside_->slots;
        for (std::uint32_t at = hashOfRow(row);; ++at) {
            std::uint32_t& slot = slots[at & (slots.size() - 1)];
            if (slot == 0 || rows_[slot - 1] == row) return slot;
        }
    }

    [[gnu::noinline]] void appendOutside(Item row) {
        if (!outside_) outside_ = std::make_unique<Outside>();
        if (size_ == inlineRows) outside_->rows.assign(inline_.begin(), inline_.end());
        outside_->rows.push_back(row);
        rows_ = outside_->rows.data();
        if (++size_ <= mostSearched) return;
        std::uint32_t hashed = size_ - 1;
        if (2 * std::size_t{size_} > outside_->slots.size()) {
            outside_->slots.assign(std::bit_ceil(4 * std::size_t{size_}), 0);
            hashed = 0;
        }
        for (; hashed < size_; ++hashed) slotFor(rows_[hashed]) = hashed + 1;
    }

    std::uint32_t size_ = 0;
    std::array<Item, inlineRows> inline_{};
    Item* rows_ = inline_.data();
    std::unique_ptr<Outside> outside_;
};

}  // namespace perdix::runtime::compiled
