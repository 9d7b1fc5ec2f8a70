// One node as a state machine that does no I/O and reads no clock (sans-I/O). Its host gives it frames and the time,
// and carries out what it gives back. The host is a NodeLoop in a real process, and can as well be an event queue.
//
// A turn has four steps:
//
//   1. `receive` each frame that has arrived.
//   2. `tick`.
//   3. `endTurn`, and make the changes to the log that it returns durable.
//   4. Only then flush the outboxes, since a message may promise what those changes hold.
//
// The next turn is due when a frame arrives, or at the time that `endTurn` returned. A host may also add ticks to a
// turn, with `tickOnSlice` and `tickOnOwnMessages`. They only make the node faster.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/engine/node.h"
#include "core/runtime/compiled/compiled_program.h"
#include "core/runtime/driver/activity_tracker.h"
#include "core/runtime/driver/channel_facts.h"
#include "core/runtime/driver/cut_through.h"
#include "core/runtime/driver/fact_witness.h"
#include "core/runtime/driver/idle_backoff.h"
#include "core/runtime/driver/log_encoder.h"
#include "core/runtime/driver/log_printer.h"
#include "core/runtime/driver/message_loss.h"
#include "core/runtime/driver/resender.h"
#include "core/runtime/driver/tick_guard.h"
#include "core/runtime/driver/timer_schedule.h"
#include "core/runtime/wire/outboxes.h"
#include "core/runtime/wire/rows.h"

namespace perdix::runtime {

struct DriverOptions {
    NodeId self;
    /// The peer that gets the node's statuses and warnings.
    NodeId controller;
    /// Whether `.log` facts become changes to a log, and whether they are then given as text too.
    bool logs = true;
    bool printsLog = false;
    /// The controller will send probes, and they take the place of idle ticks.
    bool probed = false;
    /// The engine then reads clocks to time its rules. That changes nothing but the counters.
    bool timesRules = false;
    /// The share of messages to drop, by ChannelId. Empty if none is dropped.
    std::vector<double> losses;
    std::uint32_t lossSeed = 0;
    /// The relations whose facts the controller will ask for. The executable must then show every fact.
    Names watched;
    /// Messages between nodes can then be lost, even if none is dropped on purpose.
    bool peersMayRestart = false;
    /// With the node's id, it decides the periods of timers that have a range.
    std::uint32_t timerSeed = 0;
    /// The node goes on when a rule fails. See tick_guard.h. It rules out probes, losses, watching and printing.
    bool guardsTicks = false;
    /// Without this, the engine also takes the messages that the node only passes on. See engine/routes.h.
    bool followsRoutes = true;
    /// The program as C++, if the node is not to interpret it. It must outlive the driver.
    const compiled::CompiledProgram* code = nullptr;
};

/// A backpressured node starts no work of its own, so it fires no timer and takes no idle tick.
enum class Backpressure : std::uint8_t { Off, On };

struct TurnResult {
    /// They must be durable before any frame leaves the outboxes. Valid until the driver's next tick.
    std::string_view logChanges;
    /// A line for each new fact of a `.log` relation, if the options ask for that. Valid as long.
    std::string_view logText;
    /// When the node wants a turn even if no frame arrives. It may have passed, and is `Instant::max()` for never.
    Instant nextTurn = Instant::max();
};

/// The messages that went through the engine.
struct CodingCounts {
    std::uint64_t decodedRows = 0;
    /// The strings, tuples and sets in those.
    std::uint64_t decodedValues = 0;
    std::uint64_t decodedBytes = 0;
    std::uint64_t encodedRows = 0;
};

/// The work that a node has done since it began.
struct DriverCounters {
    std::uint64_t ticks = 0;
    std::vector<engine::RuleCounters> rules;
    IdVector<ChannelId, ChannelFacts> facts;
    /// The messages that it dropped on request.
    std::uint64_t dropped = 0;
    CodingCounts coding{};
};

/// Throws RuleFailure when the node cannot go on, and WireError at a frame that is malformed or out of turn. The host
/// must then discard what it has not flushed.
class NodeDriver final : private GuardedNode {
public:
    /// The node writes its messages straight into the outboxes, which must outlive it.
    NodeDriver(ExecutablePtr executable, const DriverOptions& options, Outboxes& outboxes);
    NodeDriver(const NodeDriver&) = delete;
    NodeDriver& operator=(const NodeDriver&) = delete;
    ~NodeDriver() override;

    /// Whether the node can have anything to log.
    bool logs() const { return log_.has_value(); }
    /// A probed node ticks once in a turn, so its host should not slice its input.
    bool isProbed() const { return activity_.has_value(); }

    /// Before the first frame: the node has restarted, and its log holds these facts.
    void recover(const std::vector<Fact>& facts);
    /// The next `tick` sends the messages that stay true again, since the peer has lost them.
    void peerRestarted() { owesRepeats_ = true; }
    /// Nothing more is kept for it. A peer of the node's own fault domain never comes back.
    void peerDied(NodeId peer) { resender_.giveUp(peer); }

    /// Takes rows, a Receipt, a LogicalTime, or the controller's Start, Probe or SightingsRequest. The first frame
    /// starts the node and its timers, since a peer's message can overtake the Start. The payload is needed during the
    /// call only.
    void receive(NodeId from, const Frame& frame, Instant now);
    /// Fires the timers that are due, and runs the engine until it settles if there is anything to do. Returns whether
    /// there was.
    bool tick(Instant now, Backpressure backpressure = Backpressure::Off);
    [[nodiscard]] TurnResult endTurn();

    /// Whether the turn may have one of the two further kinds of tick now.
    bool allowsExtraTick() const { return !activity_ && node_.settled(); }
    /// Whether a message other than a repeat has been received since the last `tick` or `tickOnOwnMessages`.
    bool hasNews() const { return hasNews_; }
    /// Before `tick`, works off the part of a large input that has been received so far.
    void tickOnSlice() { advance(); }
    /// After `tick`, works off the messages that the node has just sent to itself, once it has received them.
    void tickOnOwnMessages();

    DriverCounters counters() const;

private:
    void send(ChannelId channel, NodeId to, Row row, bool repeat) override;
    void log(RelationId relation, Row row) override;
    void carry(RelationId relation, Row row, bool isCarried) override;
    void tickEnded() override;

    engine::Node& node() override { return node_; }
    std::size_t feed(ChannelId channel, std::string_view rows) override;
    void fire(TimerId timer) override;
    void workOffInput() override { workOffInput(*this); }
    void workOffInputUnheard() override;
    NodeState saveState() const override;
    void renewFrom(const NodeState& state) override;
    void markResults() override;
    void discardResults() override;

    void start(Instant now);
    void receiveRows(NodeId from, const Frame& frame);
    bool mayCutThrough(const Frame& frame) const;
    void makeCutThroughs();
    void makeHandlers();
    void workOffInput(engine::TickSink& sink);
    void advance();
    Instant nextTick() const;

    /// Rows go to the engine so many at a time.
    static constexpr std::size_t rowsInChunk = 64;

    ExecutablePtr executable_;
    NodeId self_;
    NodeId controller_;
    ComponentId component_;
    Outboxes& outboxes_;
    compiled::CompiledComponent code_;
    engine::NodeOptions engineOptions_;
    engine::Node node_;
    engine::Heap* heap_;
    MessageLoss loss_;
    Resender resender_{outboxes_, loss_};
    /// That of the present turn.
    Instant now_;
    IdVector<ChannelId, RowCodec> codecs_;
    IdVector<ChannelId, ChannelFacts> facts_;
    CodingCounts coding_;
    std::vector<Word> chunk_;
    /// The process behind each address. The controller plays every client.
    IdVector<NodeId, NodeId> peers_;
    /// For the channels whose messages the node only passes on.
    IdVector<ChannelId, std::optional<CutThrough>> cutThroughs_;
    std::optional<LogEncoder> log_;
    std::optional<LogPrinter> printer_;
    std::optional<ActivityTracker> activity_;
    std::optional<FactWitness> witness_;
    std::optional<TickGuard> guard_;
    /// Null unless the component is compiled, and has some.
    std::unique_ptr<compiled::Handlers> handlers_;
    /// The times that only the handlers had input, so that the engine did not tick.
    std::uint64_t handlerTicks_ = 0;
    bool engineHasInput_ = false;
    Outboxes::Mark outboxesMark_;
    std::size_t logMark_ = 0;
    /// Set when the node starts.
    std::optional<TimerSchedule> timers_;
    std::uint64_t timerSeed_;
    IdleBackoff backoff_;
    bool hasNews_ = false;
    /// Repeats wait for the next tick, but bring on none sooner than an idle one, or a cycle of them would spin.
    bool hasRepeats_ = false;
    bool owesRepeats_ = false;
    bool warnedOfClock_ = false;
};

}  // namespace perdix::runtime
