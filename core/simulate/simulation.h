// All nodes of a program in one process, with a network that does only what it is told.
#pragma once

#include <map>
#include <set>
#include <variant>
#include <vector>

#include "core/engine/node.h"
#include "core/simulate/scenario.h"

namespace perdix {

using MessageId = Id<struct MessageTag>;

struct Message {
    NodeId from;
    NodeId to;
    ChannelId channel;
    std::vector<Value> values;
};

/// The client sends an input.
struct SendEvent {
    NodeId to;
    Fact fact;
};

/// A node takes these messages and timers in one tick, and settles.
struct TickEvent {
    NodeId node;
    std::vector<MessageId> messages;
    std::vector<TimerId> timers;
};

/// The client receives an output.
struct ReceiveEvent {
    MessageId message;
};

using Event = std::variant<SendEvent, TickEvent, ReceiveEvent>;

class Simulation {
public:
    /// Starts every node. This and `apply` throw RuleFailure.
    explicit Simulation(ExecutablePtr executable);

    void apply(const Event& event);

    const Executable& executable() const { return *executable_; }
    const std::map<NodeId, Node>& nodes() const { return nodes_; }
    const Message& message(MessageId id) const { return messages_[id]; }
    const std::set<MessageId>& inFlight() const { return inFlight_; }
    /// The distinct facts that the client has received.
    const std::set<Fact>& outputs() const { return outputs_; }
    /// The nodes that have had to take input without settling.
    const std::set<NodeId>& unsettled() const { return unsettled_; }
    std::uint64_t ticks() const;

private:
    class Outbox;

    void perform(const SendEvent& event);
    void perform(const TickEvent& event);
    void perform(const ReceiveEvent& event);
    void post(Message message);

    ExecutablePtr executable_;
    std::map<NodeId, Node> nodes_;
    IdVector<MessageId, Message> messages_;
    std::set<MessageId> inFlight_;
    std::set<Fact> outputs_;
    std::set<NodeId> unsettled_;
};

/// Compiles a program for its scenario, with keys made from the seed.
ExecutablePtr compileForSimulation(ProgramPtr program, std::uint64_t seed);

}  // namespace perdix
