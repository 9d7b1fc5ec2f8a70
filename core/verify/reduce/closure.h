#pragma once

#include <absl/container/flat_hash_set.h>

#include "core/verify/reduce/node_graph.h"

namespace perdix::verification {

/// The configurations that silent moves lead to from some roots, without those that an earlier one covers.
class Closure {
public:
    using Discovery = std::function<void(ConfigurationId from, const Edge& edge)>;

    /// With a focus, which is sorted, the node takes only those parcels.
    explicit Closure(NodeGraph& nodes, const std::vector<ParcelId>* focus = nullptr) : nodes_(nodes), focus_(focus) {}

    const std::vector<ConfigurationId>& members() const { return members_; }
    bool isInFocus(const Edge& edge) const;
    /// False if a member stands for it.
    bool add(ConfigurationId id);
    /// Adds all that the members lead to, and tells by which edge it found each. Throws Irreducible if they are many.
    void complete(const Discovery& discovery = {});

private:
    NodeGraph& nodes_;
    const std::vector<ParcelId>* focus_;
    std::vector<ConfigurationId> members_;
    std::size_t completed_ = 0;
    absl::flat_hash_set<ConfigurationId> seen_;
    absl::flat_hash_map<LocalId, std::vector<ConfigurationId>> byLocal_;
};

}  // namespace perdix::verification
