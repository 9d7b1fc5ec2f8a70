// Picks one of the states that differ only in which peer is which.
//
// Both ways look at the inboxes last. So states that differ only in them mostly get the same names, and one can be seen
// to cover the other.
#pragma once

#include "core/verify/reduce/renamer.h"

namespace perdix::verification {

class NormalForm {
public:
    /// All must outlive it.
    NormalForm(const ReductionContext& context, const Peers& peers, Profiles& profiles, Renamer& renamer);

    /// Renames the state, and says how, unless it stays as it is.
    std::optional<Permutation> normalise(ReducedState& state);
    void forget() { images_.clear(); }

private:
    struct Image {
        /// The least among the region's roots.
        LocalId local;
        RegionId region;
    };

    /// Tries every permutation, and takes the least result.
    std::optional<Permutation> pickLeast(ReducedState& state);
    /// Sorts the peers by their profiles. Peers with equal ones are nearly always interchangeable in that very state.
    /// Where they are not, two twins are both kept, which costs time and changes no verdict.
    std::optional<Permutation> sortByProfile(ReducedState& state);
    const std::vector<Image>& imagesOf(RegionId region);

    ReductionContext context_;
    const Peers& peers_;
    Profiles& profiles_;
    Renamer& renamer_;
    /// Empty unless they are few.
    std::vector<Permutation> permutations_;
    /// Under each of them.
    absl::node_hash_map<RegionId, std::vector<Image>> images_;
};

}  // namespace perdix::verification
