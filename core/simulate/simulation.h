// All nodes of a program in one process, with a network that does only what it is told.
#pragma once

#include <map>
#include <set>

#include "core/engine/node.h"
#include "core/simulate/scenario.h"
#include "core/simulate/trace.h"

namespace perdix::simulate {

class Simulation {
public:
    /// Starts every node. Throws RuleFailure if a static rule fails; any other rule that fails stops its node, or at a
    /// limit all of them.
    Simulation(ProgramPtr program, SimulationOptions options);
    /// The run of the trace as it was after so many steps, ready to go on differently.
    Simulation(const Trace& trace, std::size_t steps);

    /// Why the event cannot happen now, if it cannot.
    std::optional<std::string> objectionTo(const Event& event) const;
    /// Throws std::invalid_argument with the objection, if there is one.
    void apply(const Event& event);
    /// The event that hands over one message, to the client or in a tick of its own.
    Event deliveryOf(MessageId id) const;

    const Trace& trace() const { return trace_; }
    const Executable& executable() const { return *trace_.executable; }
    /// Those that still run.
    const std::map<NodeId, engine::Node>& nodes() const { return nodes_; }
    const Message& message(MessageId id) const { return trace_.messages[id]; }
    const std::set<MessageId>& inFlight() const { return inFlight_; }
    /// The distinct facts that the clients have received.
    const std::set<Fact>& outputs() const { return outputs_; }
    /// The scenario's inputs that the client has not sent yet, whether it may or not.
    const std::vector<ScenarioInput>& unsent() const { return unsent_; }
    /// The ways to send one of them now.
    std::vector<SendEvent> waysToSend(const ScenarioInput& input) const;
    /// Sends each input that can be sent, in the first of its ways. Returns whether there was one.
    bool sendInputs();
    /// No message in flight can arrive, and the client can send nothing.
    bool drained() const;
    /// The nodes that have had to take input without settling.
    const std::set<NodeId>& unsettled() const { return unsettled_; }
    /// Of all nodes together.
    std::uint64_t ticks() const { return ticks_; }
    /// Every node has been stopped, and the trace's last failure says why.
    bool isPastLimit() const { return pastLimit_; }

private:
    class Recorder;

    Simulation(ExecutablePtr executable, SimulationOptions options);

    void perform(const SendEvent& event);
    void perform(const TickEvent& event);
    void perform(const ReceiveEvent& event);
    void perform(const DropEvent& event);
    void perform(const CrashEvent& event);
    std::optional<std::string> objectionToRestart(NodeId node) const;
    void stop(NodeId node);
    void restart(NodeId node);
    std::vector<Fact> loggedBy(NodeId node) const;
    void stopAllNodes();
    /// Throws LimitFailure.
    void spendMemoryOn(std::size_t values, NodeId node);
    void post(NodeId from, NodeId to, ChannelId channel, std::vector<Value> values);
    void end(MessageId id, Fate fate);
    void recordTick(NodeId node, TickRecord record, const engine::TickFacts& facts);
    bool isClient(NodeId node) const { return executable().deployment()[node].isClient(); }

    Trace trace_;
    std::map<NodeId, engine::Node> nodes_;
    /// For each node that has crashed, what it had carried forward of its logged relations.
    std::map<NodeId, std::vector<Fact>> carriedLogs_;
    std::set<MessageId> inFlight_;
    std::set<Fact> outputs_;
    std::vector<ScenarioInput> unsent_;
    std::set<NodeId> unsettled_;
    std::uint64_t ticks_ = 0;
    std::size_t uncheckedValues_ = 0;
    bool pastLimit_ = false;
};

/// Compiles a program for its scenario, with keys made from the seed.
ExecutablePtr compileForSimulation(ProgramPtr program, std::uint64_t seed);

}  // namespace perdix::simulate
