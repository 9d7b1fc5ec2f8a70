#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "core/engine/word.h"

namespace perdix::engine {

/// One node's strings, tuples and sets, each stored and hashed once. The bytes are alike on every node, so they can
/// travel as they are: a string's own, or for the others those of `encodeValue`. Comparing bytes compares the values.
class Heap {
public:
    Heap();
    Heap(const Heap&) = delete;
    Heap& operator=(const Heap&) = delete;
    ~Heap();

    Word intern(std::string_view bytes);
    /// `absent` if the value is not here.
    Word find(std::string_view bytes) const;
    static constexpr Word absent = ~Word{0};
    /// Whether `intern` is likely to wait for memory. Calling `prefetch` for many values first makes those waits
    /// overlap.
    bool isLarge() const { return entries_.size() > mostEntriesInCache; }
    void prefetch(std::string_view bytes) const;
    /// Valid until the next `sweep`.
    std::string_view bytes(Word handle) const { return {entries_[handle].data, entries_[handle].size}; }
    /// Alike in every process.
    std::uint64_t hash(Word handle) const { return entries_[handle].hash; }
    std::size_t size() const { return entries_.size() - free_.size(); }

    /// Whether enough has been added since the last sweep to pay for another.
    bool worthSweeping() const { return weight_ >= sweepAt_; }
    void mark(Word handle) {
        Entry& entry = entries_[handle];
        markedWeight_ += entry.marked ? 0 : entry.size + weightOfEntry;
        entry.marked = true;
        ++marksMade_;
    }
    /// Frees what was not marked since the last sweep. Marked handles keep their meaning.
    void sweep();

private:
    struct Entry {
        /// Null in a free entry.
        const char* data = nullptr;
        std::uint64_t hash = 0;
        std::uint32_t size = 0;
        bool marked = false;
    };
    class Arena;

    static constexpr std::size_t weightOfEntry = 48;
    static constexpr std::size_t mostEntriesInCache = 16384;

    /// The slot that has the value, or the free one where it belongs.
    std::size_t slotFor(std::string_view bytes, std::uint64_t hash) const;
    Word add(std::string_view bytes, std::uint64_t hash);
    void rehash(std::size_t values);
    void dropUnmarked();

    std::vector<Entry> entries_;
    std::vector<std::uint32_t> free_;
    /// Open addressing, at most half full: the upper half of a hash, and then a handle plus one. Zero is free.
    std::vector<std::uint64_t> slots_;
    /// A sweep copies the bytes that survive into the spare.
    std::unique_ptr<Arena> arena_;
    std::unique_ptr<Arena> spare_;
    /// About how many bytes the values take.
    std::size_t weight_ = 0;
    std::size_t sweepAt_;
    std::size_t markedWeight_ = 0;
    std::size_t marksMade_ = 0;
};

}  // namespace perdix::engine
