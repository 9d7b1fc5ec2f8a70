#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/verify/tick_memo.h"

namespace perdix::verification {

/// The state of a whole run, as words that can be hashed and compared: what has held, each node's local state, and the
/// parcels that there are, in order, each with its number of copies.
class State {
public:
    using Words = std::span<const std::uint32_t>;

    explicit State(std::size_t nodeCount) : words_(1 + nodeCount), firstParcel_(words_.size()) {}
    State(std::size_t nodeCount, Words words) : words_(words.begin(), words.end()), firstParcel_(1 + nodeCount) {}

    /// The same, with so many nodes, whose local states are yet to be set.
    State withNodes(std::size_t nodeCount) const {
        State state(nodeCount);
        state.setHeld(held());
        state.words_.insert(state.words_.end(), words_.begin() + static_cast<std::ptrdiff_t>(firstParcel_),
                            words_.end());
        return state;
    }

    Words words() const { return words_; }
    bool operator==(const State&) const = default;

    HeldId held() const { return HeldId(words_.front()); }
    void setHeld(HeldId held) { words_.front() = held.index; }
    LocalId local(NodeId node) const { return LocalId(words_[1 + node.index]); }
    void setLocal(NodeId node, LocalId local) { words_[1 + node.index] = local.index; }

    std::size_t parcelCount() const { return words_.size() - firstParcel_; }
    ParcelId parcelAt(std::size_t position) const { return ParcelId(words_[firstParcel_ + position] >> countBits); }
    std::uint32_t copiesAt(std::size_t position) const {
        return words_[firstParcel_ + position] & ((1U << countBits) - 1);
    }

    std::uint32_t copiesOf(ParcelId parcel) const {
        const std::size_t at = positionOf(parcel);
        return at < parcelCount() && parcelAt(at) == parcel ? copiesAt(at) : 0;
    }

    void setCopies(ParcelId parcel, std::uint32_t copies) {
        const std::size_t at = positionOf(parcel);
        const bool present = at < parcelCount() && parcelAt(at) == parcel;
        const auto word = words_.begin() + static_cast<std::ptrdiff_t>(firstParcel_ + at);
        if (copies == 0) {
            if (present) words_.erase(word);
        } else if (present) {
            *word = parcel.index << countBits | copies;
        } else {
            words_.insert(word, parcel.index << countBits | copies);
        }
    }

private:
    static constexpr unsigned countBits = 8;

    std::size_t positionOf(ParcelId parcel) const {
        const Words parcels = words().subspan(firstParcel_);
        return static_cast<std::size_t>(std::ranges::lower_bound(parcels, parcel.index << countBits) - parcels.begin());
    }

    std::vector<std::uint32_t> words_;
    std::size_t firstParcel_;
};

}  // namespace perdix::verification
