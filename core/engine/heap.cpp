#include "core/engine/heap.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <new>
#include <utility>

#include "core/engine/partition_hash.h"

namespace perdix::engine {
namespace {

/// Small enough that the values of a node that keeps nothing stay in the cache.
constexpr std::size_t firstSweep = std::size_t{24} << 10U;
constexpr std::uint64_t upperHalf = ~std::uint64_t{0} << 32U;

Word handleIn(std::uint64_t slot) {
    return (slot & ~upperHalf) - 1;
}

}  // namespace

/// Bytes that never move. Its first blocks are used again after a reset, so a steady load allocates nothing.
class Heap::Arena {
public:
    const char* copy(std::string_view bytes) {
        if (bytes.size() >= room_) startBlock(bytes.size() + 1);
        if (bytes.empty()) return next_;
        char* start = std::exchange(next_, next_ + bytes.size());
        room_ -= bytes.size();
        std::memcpy(start, bytes.data(), bytes.size());
        return start;
    }

    void reset() {
        blocks_.resize(std::min(blocks_.size(), keptBlocks));
        std::erase_if(blocks_, [](const std::vector<char>& block) { return block.size() > blockSize; });
        used_ = room_ = 0;
    }

private:
    static constexpr std::size_t blockSize = std::size_t{16} << 10U;
    static constexpr std::size_t keptBlocks = 32;

    void startBlock(std::size_t bytes) {
        if (used_ == blocks_.size()) blocks_.emplace_back();
        std::vector<char>& block = blocks_[used_++];
        // Many heaps hold a few values only, so the first block is small.
        block.resize(std::max({block.size(), bytes, used_ == 1 ? blockSize / 32 : blockSize}));
        next_ = block.data();
        room_ = block.size();
    }

    std::vector<std::vector<char>> blocks_;
    std::size_t used_ = 0;
    char* next_ = nullptr;
    std::size_t room_ = 0;
};

Heap::Heap() : arena_(std::make_unique<Arena>()), spare_(std::make_unique<Arena>()), sweepAt_(firstSweep) {
    rehash(0);
}

Heap::~Heap() = default;

inline std::size_t Heap::slotFor(std::string_view bytes, std::uint64_t hash) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = (hash >> 32U) & mask;
    for (; slots_[at] != 0; at = (at + 1) & mask) {
        if (((slots_[at] ^ hash) & upperHalf) == 0 && this->bytes(handleIn(slots_[at])) == bytes) break;
    }
    return at;
}

Word Heap::find(std::string_view bytes) const {
    const std::uint64_t slot = slots_[slotFor(bytes, hashOfBytes(bytes))];
    return slot == 0 ? absent : handleIn(slot);
}

Word Heap::intern(std::string_view bytes) {
    const std::uint64_t hash = hashOfBytes(bytes);
    const std::size_t at = slotFor(bytes, hash);
    if (slots_[at] != 0) return handleIn(slots_[at]);
    const Word handle = add(bytes, hash);
    slots_[at] = (hash & upperHalf) | (handle + 1);
    if (2 * size() > slots_.size()) rehash(size());
    return handle;
}

void Heap::prefetch(std::string_view bytes) const {
    __builtin_prefetch(&slots_[(hashOfBytes(bytes) >> 32U) & (slots_.size() - 1)]);
}

inline Word Heap::add(std::string_view bytes, std::uint64_t hash) {
    constexpr std::size_t most = std::numeric_limits<std::int32_t>::max();
    if (bytes.size() > most || entries_.size() > most) throw std::bad_alloc();
    weight_ += bytes.size() + weightOfEntry;
    const Word handle = free_.empty() ? entries_.size() : free_.back();
    if (free_.empty()) {
        entries_.emplace_back();
    } else {
        free_.pop_back();
    }
    // Field by field, since copying an entry that was just put together stalls the processor.
    Entry& entry = entries_[handle];
    entry.data = arena_->copy(bytes);
    entry.hash = hash;
    entry.size = static_cast<std::uint32_t>(bytes.size());
    return handle;
}

void Heap::rehash(std::size_t values) {
    constexpr std::size_t fewest = 16;
    // Most probes of a sparse table end at the first slot, and a small one stays in the cache all the same.
    constexpr std::size_t smallHeap = 1024;
    slots_.assign(std::max(fewest, std::bit_ceil((2 * (values + std::min(values, smallHeap))) + 1)), 0);
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t handle = 0; handle < entries_.size(); ++handle) {
        if (!entries_[handle].data) continue;
        std::size_t at = (entries_[handle].hash >> 32U) & mask;
        while (slots_[at] != 0) at = (at + 1) & mask;
        slots_[at] = (entries_[handle].hash & upperHalf) | (handle + 1);
    }
}

void Heap::dropUnmarked() {
    const std::size_t formerSize = size();
    std::swap(arena_, spare_);
    while (!entries_.empty() && !entries_.back().marked) entries_.pop_back();
    free_.clear();
    for (auto handle = static_cast<std::uint32_t>(entries_.size()); handle-- > 0;) {
        Entry& entry = entries_[handle];
        entry.data = entry.marked ? arena_->copy(bytes(handle)) : nullptr;
        if (!entry.marked) free_.push_back(handle);
    }
    spare_->reset();
    rehash(formerSize);
}

void Heap::sweep() {
    const std::size_t living = std::exchange(markedWeight_, 0);
    if (4 * living < 3 * weight_) {
        dropUnmarked();
        weight_ = living;
    }
    for (Entry& entry : entries_) entry.marked = false;
    // A sweep visits every entry and every cell, so the next must wait for a fair share of that many new bytes.
    const std::size_t visits = entries_.size() + std::exchange(marksMade_, 0);
    sweepAt_ = weight_ + std::max({firstSweep, weight_, visits * sizeof(Word)});
}

}  // namespace perdix::engine
