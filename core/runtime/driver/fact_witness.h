// A node's part in checking properties on a real run. It notes when each fact that a property reads first holds here,
// and each change of its present facts if a property reads those. It tells the controller at the end.
//
// Hosts share no clock, and yet a negated atom asks which of two facts came first. So the times are Lamport's logical
// ones: each turn has a time, a peer learns it ahead of the turn's messages, and its own turns then come later.
#pragma once

#include <set>

#include "core/engine/node.h"
#include "core/language/terms.h"
#include "core/runtime/wire/control.h"
#include "core/runtime/wire/outboxes.h"

namespace perdix::runtime {

class FactWitness {
public:
    /// The executable and the outboxes must outlive it.
    FactWitness(const Executable& executable, NodeId self, Names watched, Outboxes& outboxes);

    /// Takes a peer's LogicalTime.
    void heard(std::uint64_t time) { time_ = std::max(time_, time + 1); }
    /// Rows count from the next tick, even those that the node never reads.
    void received(const Frame& frame);
    /// An output counts from the tick that sends it.
    void sending(NodeId to, ChannelId channel, Row row, const engine::Heap& heap);
    void tickEnded(const engine::Node& node);
    /// The node has settled, or given up on it.
    void advanced(const engine::Node& node);

    /// Puts the present time ahead of what the peer is sent next.
    void stamp(NodeId peer);
    /// Answers a SightingsRequest.
    void testify(NodeId controller, std::uint64_t until);

private:
    bool isWatched(ChannelId channel) const;
    void note(control::Sight sight, NodeId at, const Fact& fact);
    void noteFirst(control::Sight sight, NodeId at, const std::vector<Fact>& facts);
    void notePresentFacts(const engine::Node& node);

    const Executable& executable_;
    NodeId self_;
    Names watched_;
    Outboxes& outboxes_;
    /// Of the running tick, or between ticks of the next one.
    std::uint64_t time_ = 0;
    std::uint64_t tick_ = 0;
    /// The last time that each peer was told.
    IdVector<NodeId, std::optional<std::uint64_t>> stamps_;
    std::vector<Fact> inputs_;
    /// With the node or the client that had it.
    std::set<std::pair<NodeId, Fact>> seen_;
    bool followsPresent_;
    bool isSettled_ = true;
    std::set<Fact> present_;
    /// In the order of their times.
    std::vector<control::Sighting> sightings_;
};

/// The fact that a node reports. Throws WireError if the report holds none.
Fact factOf(const control::Sighting& sighting);

}  // namespace perdix::runtime
