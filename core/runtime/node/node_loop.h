#pragma once

#include <optional>
#include <vector>

#include "core/engine/node.h"
#include "core/runtime/net/message_loss.h"
#include "core/runtime/net/transport.h"
#include "core/runtime/node/fact_log.h"
#include "core/runtime/node/node_meter.h"
#include "core/runtime/node/throttle.h"
#include "core/runtime/node/tick_budget.h"
#include "core/runtime/node/tick_schedule.h"
#include "core/runtime/quiescence.h"
#include "core/runtime/wire/rows.h"

namespace perdix {

/// Drives one Node from the network and the clock. Each turn takes what has arrived, ticks, waits out the CPU share,
/// commits the log, and only then lets the messages leave. Much input is taken in slices, a part from each peer and a
/// tick for each slice, because the tables of a small tick stay in the processor's cache.
class NodeLoop : private FrameReceiver, private TickSink {
public:
    NodeLoop(Transport& transport, JoinToken token, const control::Setup& setup, ExecutablePtr executable);

    /// Reports Ready, and returns once the controller is gone. Throws what stops the node.
    void run();

private:
    void received(NodeId from, const Frame& frame) override;
    void disconnected(NodeId peer) override;
    void abandoned(NodeId peer) override;
    std::size_t firstRows(const Frame& frame, std::size_t wanted) override;
    void send(ChannelId channel, NodeId to, Row row, bool repeat) override;
    void log(RelationId relation, Row row) override;

    void receiveRows(NodeId from, const Frame& frame);
    Delivery takeInput(Instant now);
    void resizeSlice(Duration tick);
    void start();
    void turn(Instant now);
    void followOwnMessages(Instant turnStart);
    Instant nextTick() const;
    void advance();
    void sendHeartbeat(Instant now);
    void serveWindow();
    void adjustBudget(const Delivery& delivery, Instant turnStart);
    template <class Message>
    void tellController(const Message& message) {
        transport_.outboxes().tell(token_.controller, message);
    }

    static constexpr std::size_t smallestSlice = std::size_t{48} << 10;
    static constexpr std::size_t mostInTurn = std::size_t{16} << 20;
    static constexpr std::size_t rowsInChunk = 64;

    Transport& transport_;
    JoinToken token_;
    ExecutablePtr executable_;
    ComponentId component_;
    double cpuShare_;
    Node node_;
    Heap& heap_;
    TrafficCount& sent_;
    MessageLoss loss_;
    Duration heartbeatInterval_;
    Instant nextBeat_ = Instant::max();
    IdVector<ChannelId, RowCodec> codecs_;
    std::optional<FactLog> log_;
    std::optional<ActivityTracker> watch_;
    /// These two are set when the run starts.
    std::optional<Throttle> throttle_;
    std::optional<TimerSchedule> timers_;
    IdleBackoff pace_;
    /// Unset with a log: a flush costs a tick so much that it should take all there is.
    std::optional<TickBudget> budget_{std::in_place};
    Duration cpuAtLastLongTurn_{};
    /// In bytes.
    std::size_t slice_ = smallestSlice;
    /// Set while the controller measures.
    std::optional<NodeMeter> meter_;
    bool windowOpens_ = false;
    bool windowCloses_ = false;
    std::vector<Word> row_;
    bool hasNews_ = false;
    /// Repeats wait for the next tick, but bring on none sooner than an idle one, or a cycle of them would spin.
    bool hasRepeats_ = false;
    bool warnedOfClock_ = false;
    bool controllerGone_ = false;
};

}  // namespace perdix
