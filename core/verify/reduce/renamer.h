// Applies a permutation of peers to the parts of a state.
#pragma once

#include <absl/container/inlined_vector.h>

#include "core/verify/reduce/profiles.h"

namespace perdix::verification {

class Renamer {
public:
    Renamer(const ReductionContext& context, const Peers& peers, Profiles& profiles)
        : context_(context), memo_(context.question.memo), peers_(peers), profiles_(profiles) {}

    ParcelId renamed(ParcelId id, const Permutation& permutation);
    LocalId renamed(LocalId id, const Permutation& permutation);
    LabelId renamed(LabelId id, const Permutation& permutation);
    HeldId renamed(HeldId id, const Permutation& permutation);
    RegionId renamed(RegionId id, const Permutation& permutation);
    State renamed(const State& shared, const Permutation& permutation);
    ReducedState renamed(const ReducedState& state, const Permutation& permutation);

    /// Drops the renamed regions, whose configurations may have become simpler.
    void forget() { regions_.clear(); }

private:
    /// A thing's number, and then where the permutation takes the peers that it names. Large classes have too many
    /// permutations to be a key themselves.
    using Key = absl::InlinedVector<std::uint32_t, 8>;

    void addImages(const Profile& profile, const Permutation& permutation, Key& key) const;
    Key keyOf(std::uint32_t index, const Profile& profile, const Permutation& permutation) const;
    Fact renamed(Fact fact, const Permutation& permutation) const;
    WatchedFactId renamed(WatchedFactId id, const Permutation& permutation);

    ReductionContext context_;
    TickMemo& memo_;
    const Peers& peers_;
    Profiles& profiles_;
    absl::flat_hash_map<Key, ParcelId> parcels_;
    absl::flat_hash_map<Key, LocalId> locals_;
    absl::flat_hash_map<Key, HeldId> helds_;
    absl::flat_hash_map<Key, RegionId> regions_;
};

}  // namespace perdix::verification
