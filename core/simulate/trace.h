// The record of a simulated run.
//
//   event  one thing that the schedule decides
//   step   how many events have been applied; what nodes do when they start is at step 0
//   tick   counts from 0 on each node; the client has one for each thing that it sends or receives
#pragma once

#include <map>
#include <variant>
#include <vector>

#include "core/engine/executable.h"
#include "core/language/diagnostic.h"

namespace perdix {

using MessageId = Id<struct MessageTag>;
using Tick = std::uint64_t;

/// The client sends an input.
struct SendEvent {
    NodeId to;
    Fact fact;

    auto operator<=>(const SendEvent&) const = default;
};

/// A node takes these messages and timers in one tick. Unless it may take input at any tick, it then settles.
struct TickEvent {
    NodeId node;
    std::vector<MessageId> messages;
    std::vector<TimerId> timers;
};

/// The client receives an output.
struct ReceiveEvent {
    MessageId message;
};

struct DropEvent {
    MessageId message;
};

/// The node stops. What it has sent stays in flight.
struct CrashEvent {
    NodeId node;
    /// Its whole fault domain stops, unless it has already, and starts again from its logs. This is no event of its
    /// own, since a client of the library may visit each kind.
    bool restarts = false;
};

using Event = std::variant<SendEvent, TickEvent, ReceiveEvent, DropEvent, CrashEvent>;

/// At most so many messages between nodes are lost, so many nodes die for good, and so many restart.
struct FaultBounds {
    int drops = 0;
    int crashes = 0;
    int restarts = 0;

    bool any() const { return drops > 0 || crashes > 0 || restarts > 0; }
};

enum class Pacing : std::uint8_t {
    /// A node settles before it takes more input.
    Settling,
    AnyTick,
};

struct SimulationOptions {
    /// Decides the cryptographic keys, and a random schedule.
    std::uint64_t seed = 0;
    Pacing pacing = Pacing::Settling;
};

enum class Fate : std::uint8_t { InFlight, Received, Dropped };

struct Message {
    NodeId from;
    NodeId to;
    ChannelId channel;
    std::vector<Value> values;
    std::size_t sentStep = 0;
    Tick sentTick = 0;
    Fate fate = Fate::InFlight;
    /// When it was received or dropped.
    std::size_t endStep = 0;
    Tick receivedTick = 0;

    bool inFlightAt(std::size_t step) const { return sentStep <= step && (fate == Fate::InFlight || step < endStep); }
};

struct TickRecord {
    std::size_t step = 0;
    std::vector<MessageId> messages;
    std::vector<TimerId> timers;
};

/// Both ends are included.
struct TickSpan {
    Tick first = 0;
    Tick last = 0;
};

struct Restart {
    /// When the node stopped, and when it started again. They are equal unless it had crashed.
    std::size_t stoppedStep = 0;
    std::size_t step = 0;
    /// Its first tick afterwards.
    Tick tick = 0;
    /// What that tick got from the log. Sorted.
    std::vector<Fact> recovered;
};

struct NodeTrace {
    std::vector<TickRecord> ticks;
    /// When each fact held, in order. The span of a persisted fact reaches past the last tick, and no span crosses
    /// a restart.
    std::map<Fact, std::vector<TickSpan>> spans;
    /// The step at which it crashed, or a rule failed. A restart clears it.
    std::optional<std::size_t> stoppedStep;
    std::vector<Restart> restarts{};

    bool isDownAt(std::size_t step) const;
    /// Null unless that tick is the first after a restart.
    const Restart* restartAt(Tick tick) const;
    /// The first tick of the process that ran this one.
    Tick startBefore(Tick tick) const;
    std::optional<TickSpan> spanOf(const Fact& fact, Tick tick) const;
    /// Sorted, static ones aside; with a name, only that relation's.
    std::vector<Fact> factsAt(Tick tick, const std::string& relation = {}) const;
};

struct Trace {
    ExecutablePtr executable;
    SimulationOptions options;
    std::vector<Event> events;
    IdVector<MessageId, Message> messages;
    IdVector<NodeId, NodeTrace> nodes;
    /// The overflows and divisions by zero that stopped nodes.
    Diagnostics failures;

    const std::string& nameOf(NodeId node) const { return executable->deployment()[node].name; }
    std::vector<Fact> factsOf(MessageId id) const {
        return executable->factsOf(messages[id].channel, messages[id].values);
    }
    /// One fact for the whole message. A bundle is its `…Sealed` fact, with the set of sealed facts as a last value.
    Fact labelOf(MessageId id) const;
    /// Whether a copy takes the message's place if it is lost. One that its receiver does not read needs none.
    bool isResent(MessageId id) const;
};

using TracePtr = std::shared_ptr<const Trace>;

}  // namespace perdix
