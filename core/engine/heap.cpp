#include "core/engine/heap.h"

#include <xxhash.h>

#include <algorithm>
#include <utility>

namespace perdix {
namespace {

constexpr std::size_t firstSweep = 4096;
/// A freed entry keeps its buffer for the next value, unless the buffer is larger than this.
constexpr std::size_t largestKeptBuffer = 256;

}  // namespace

Heap::Heap() : handles_(0, Hasher{&entries_}, Matcher{&entries_}), sweepAt_(firstSweep) {}

Word Heap::intern(std::string_view bytes) {
    const Probe probe{bytes, XXH3_64bits(bytes.data(), bytes.size())};
    return *handles_.lazy_emplace(probe, [&](const auto& construct) {
        if (free_.empty()) {
            free_.push_back(static_cast<std::uint32_t>(entries_.size()));
            entries_.emplace_back();
        }
        const std::uint32_t handle = free_.back();
        free_.pop_back();
        entries_[handle].bytes.assign(bytes);
        entries_[handle].hash = probe.hash;
        construct(handle);
    });
}

void Heap::sweep() {
    handles_.clear();
    handles_.reserve(sweepAt_);
    free_.clear();
    for (auto handle = static_cast<std::uint32_t>(entries_.size()); handle-- > 0;) {
        Entry& entry = entries_[handle];
        if (std::exchange(entry.marked, false)) {
            handles_.insert(handle);
            continue;
        }
        if (entry.bytes.capacity() > largestKeptBuffer) std::string().swap(entry.bytes);
        free_.push_back(handle);
    }
    // A sweep visits every entry, so the next must wait for a fair share of that many new values.
    sweepAt_ = std::max({firstSweep, 2 * size(), entries_.size() / 2});
}

}  // namespace perdix
