#pragma once

#include <absl/container/flat_hash_set.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/engine/word.h"

namespace perdix {

/// One node's strings, tuples and sets, each stored once. The bytes are alike on every node, so they can travel as they
/// are: a string's own, or for the others those of `encodeValue`. Comparing bytes compares the values.
class Heap {
public:
    Heap();
    Heap(const Heap&) = delete;
    Heap& operator=(const Heap&) = delete;
    ~Heap() = default;

    Word intern(std::string_view bytes);
    /// Valid until the next `intern` or `sweep`.
    std::string_view bytes(Word handle) const { return entries_[handle].bytes; }
    /// Alike in every process.
    std::uint64_t hash(Word handle) const { return entries_[handle].hash; }
    std::size_t size() const { return handles_.size(); }

    /// Whether enough has been added since the last sweep to pay for another.
    bool worthSweeping() const { return size() >= sweepAt_; }
    void mark(Word handle) { entries_[handle].marked = true; }
    /// Frees what was not marked since the last sweep. Marked handles keep their meaning.
    void sweep();

private:
    struct Entry {
        std::string bytes;
        std::uint64_t hash = 0;
        bool marked = false;
    };
    struct Probe {
        std::string_view bytes;
        std::uint64_t hash;
    };
    struct Hasher {
        using is_transparent = void;
        const std::vector<Entry>* entries;
        std::size_t operator()(std::uint32_t handle) const { return (*entries)[handle].hash; }
        std::size_t operator()(const Probe& probe) const { return probe.hash; }
    };
    struct Matcher {
        using is_transparent = void;
        const std::vector<Entry>* entries;
        bool operator()(std::uint32_t left, std::uint32_t right) const { return left == right; }
        bool operator()(std::uint32_t handle, const Probe& probe) const {
            return (*entries)[handle].bytes == probe.bytes;
        }
    };

    std::vector<Entry> entries_;
    std::vector<std::uint32_t> free_;
    absl::flat_hash_set<std::uint32_t, Hasher, Matcher> handles_;
    std::size_t sweepAt_;
};

}  // namespace perdix
