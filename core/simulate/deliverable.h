#pragma once

#include <ext/pb_ds/assoc_container.hpp>
#include <set>

#include "core/simulate/simulation.h"

namespace perdix::simulate {

/// The messages in flight to nodes that still run, oldest first. It follows a simulation's events, so that a step of a
/// random schedule costs little however many there are.
class DeliverableMessages {
public:
    /// Both must outlive it. Held messages are left out.
    DeliverableMessages(const Simulation& simulation, const std::set<MessageId>& held);

    /// Takes in what has happened since the last call.
    void update();

    std::size_t size() const { return all_.size(); }
    MessageId operator[](std::size_t position) const { return *all_.find_by_order(position); }
    const std::set<MessageId>& to(NodeId node) const { return byReceiver_[node]; }

private:
    /// A std::set that also finds its nth item.
    using RankedSet = __gnu_pbds::tree<MessageId, __gnu_pbds::null_type, std::less<>, __gnu_pbds::rb_tree_tag,
                                       __gnu_pbds::tree_order_statistics_node_update>;

    void startAfresh();
    void remove(MessageId id);
    void removeIfStopped(NodeId node);

    const Trace& trace_;
    const std::set<MessageId>& held_;
    RankedSet all_;
    IdVector<NodeId, std::set<MessageId>> byReceiver_;
    std::size_t eventsSeen_;
    MessageId nextMessage_;
};

}  // namespace perdix::simulate
