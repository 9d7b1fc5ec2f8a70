#pragma once

#include "core/engine/routes.h"
#include "core/engine/rule_meter.h"
#include "core/runtime/wire/outboxes.h"

namespace perdix::runtime {

/// Follows one route: it copies each row's bytes from a frame to the outboxes, and reads only the key.
class CutThrough {
public:
    /// `peers` has the process behind each address.
    CutThrough(engine::Route route, const Executable& executable, const IdVector<NodeId, NodeId>& peers);

    const engine::Route& route() const { return route_; }
    /// As if the route's rule had run once for each frame.
    const engine::RuleCounters& counters() const { return counters_; }

    /// Returns the number of rows. Throws WireError if one is cut short.
    std::size_t forward(const Frame& frame, Outboxes& outboxes);

private:
    struct Target {
        NodeId first;
        int partitions = 1;
    };

    engine::Route route_;
    std::vector<TypeKind> columns_;
    std::vector<Target> targets_;
    engine::RuleCounters counters_;
};

}  // namespace perdix::runtime
