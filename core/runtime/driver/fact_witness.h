// A node's part in checking properties on a real run. It notes when each fact that a property reads first holds here,
// and tells the controller at the end.
//
// Hosts share no clock, and yet a negated atom asks which of two facts came first. So the times are Lamport's logical
// ones: each turn has a time, a peer learns it ahead of the turn's messages, and its own turns then come later.
#pragma once

#include <map>

#include "core/engine/node.h"
#include "core/language/terms.h"
#include "core/runtime/wire/control.h"
#include "core/runtime/wire/outboxes.h"

namespace perdix::runtime {

class FactWitness {
public:
    /// The executable and the outboxes must outlive it.
    FactWitness(const Executable& executable, Names watched, Outboxes& outboxes);

    /// Takes a peer's LogicalTime.
    void heard(std::uint64_t time) { time_ = std::max(time_, time + 1); }
    /// Rows count from the next tick, even those that the node never reads.
    void received(const Frame& frame);
    /// Call it before the row goes into the outbox. An output counts from the tick that sends it.
    void sending(NodeId to, ChannelId channel, Row row, const engine::Heap& heap);
    void tickEnded(const engine::Node& node);
    /// The node has settled, or given up on it.
    void advanced();

    /// Puts the present time ahead of what the peer is sent next.
    void stamp(NodeId peer);
    /// Answers a SightingsRequest.
    void testify(NodeId controller, std::uint64_t until);

private:
    struct FirstTime {
        std::uint64_t time = 0;
        std::uint64_t tick = 0;
    };

    bool isWatched(ChannelId channel) const;
    void note(std::vector<Fact> facts);

    const Executable& executable_;
    Names watched_;
    Outboxes& outboxes_;
    /// Of the running tick, or between ticks of the next one.
    std::uint64_t time_ = 0;
    std::uint64_t tick_ = 0;
    /// The last time that each peer was told.
    IdVector<NodeId, std::optional<std::uint64_t>> stamps_;
    std::vector<Fact> inputs_;
    std::map<Fact, FirstTime> sightings_;
};

/// The fact that a node reports. Throws WireError if the report holds none.
Fact factOf(const control::Sighting& sighting);

}  // namespace perdix::runtime
