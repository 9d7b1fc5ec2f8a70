// Hashes that say what part each peer plays in a state, and that stay the same when peers are renamed.
#pragma once

#include "core/verify/hashing.h"
#include "core/verify/reduce/peers.h"
#include "core/verify/reduce/regions.h"

namespace perdix::verification {

struct Profile {
    /// Of the whole, with no peer told from another.
    std::uint64_t whole = 0;
    /// For each peer that it names: of the places where it does.
    std::map<PeerId, std::uint64_t> parts;

    /// As one more item of a set.
    void add(const Profile& item, std::uint64_t salt = 0);
};

struct RegionProfile {
    Profile locals;
    Profile inboxes;
};

class Profiles {
public:
    Profiles(const ReductionContext& context, const Peers& peers) : context_(context), peers_(peers) {}

    const Profile& of(ParcelId id);
    const Profile& of(LocalId id);
    const Profile& of(HeldId id);
    const RegionProfile& of(RegionId id);

private:
    Profile ofNode(NodeId node) const;
    Profile ofValue(const Value& value, std::optional<SortId> sort) const;
    Profile ofValues(const std::vector<Value>& values, std::optional<SortId> sort) const;
    void addFact(const std::string& relation, const std::vector<Value>& values, Profile& profile) const;

    ReductionContext context_;
    const Peers& peers_;
    absl::node_hash_map<ParcelId, Profile> parcels_;
    absl::node_hash_map<LocalId, Profile> locals_;
    absl::node_hash_map<HeldId, Profile> helds_;
    absl::node_hash_map<RegionId, RegionProfile> regions_;
};

}  // namespace perdix::verification
