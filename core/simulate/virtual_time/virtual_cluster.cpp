#include "core/simulate/virtual_time/virtual_cluster.h"

#include <algorithm>

#include "core/engine/interruption.h"
#include "core/runtime/log/log_reader.h"
#include "core/simulate/virtual_time/links.h"
#include "core/simulate/virtual_time/virtual_node.h"

namespace perdix::simulate {

class VirtualCluster::State {
public:
    State(ExecutablePtr executable, VirtualClusterOptions options)
        : outboxes(executable->deployment().nodes().size()),
          executable_(std::move(executable)),
          deployment_(executable_->deployment()),
          options_(std::move(options)),
          client_(deployment_.clients().front()),
          machine_{options_.costs, options_.cpuShare},
          links_(options_.network, deployment_, options_.linkDelay),
          hosts_(deployment_.nodes().size()) {
        for (const NodeId id : hosts_.ids()) {
            if (!deployment_[id].isClient()) start(id);
        }
    }

    void exchange(Instant deadline) {
        outboxes.flush([this](NodeId to, std::size_t /*offset*/) {
            send(client_, {to, now, std::string(outboxes.queue(to).bytes())});
            outboxes.queue(to).clear();
        });
        while (!events_.empty() && events_.front().time <= (forClient_.empty() ? deadline : now)) {
            std::ranges::pop_heap(events_, isLater);
            Event event = std::move(events_.back());
            events_.pop_back();
            now = event.time;
            if (event.incarnation == hosts_[event.node].incarnation) happen(std::move(event));
        }
        if (forClient_.empty()) now = std::max(now, deadline);
    }

    void deliver(const FrameHandler& handler) {
        for (const auto& [from, bytes] : std::exchange(forClient_, {})) {
            std::string_view rest = bytes;
            while (const std::optional<runtime::Frame> frame = runtime::firstFrame(rest)) {
                handler(from, *frame);
                rest.remove_prefix(frame->size());
            }
        }
    }

    void kill(NodeId id) {
        Host& host = hosts_[id];
        host = {.log = std::move(host.log), .incarnation = host.incarnation + 1};
        for (Host& other : hosts_) {
            if (other.node) other.node->driver().peerDied(id);
        }
    }

    void setPaused(NodeId id, bool isPaused) {
        hosts_[id].isPaused = isPaused;
        planTurn(id);
    }

    void restart(NodeId id) {
        const std::vector<NodeId> domain = deployment_.domainOf(id);
        for (const NodeId member : domain) kill(member);
        for (const NodeId member : domain)
            plan({.time = now + restartTime, .kind = EventKind::Restart, .node = member});
    }

    void openWindow() {
        for (Host& host : hosts_) {
            if (host.node) host.node->openWindow();
        }
    }

    const VirtualNode* nodeAt(NodeId id) const { return hosts_[id].node.get(); }

    /// Far from the clock's zero, which the driver takes for long ago.
    Instant now{std::chrono::hours(1)};
    runtime::Outboxes outboxes;

private:
    /// At one time, bytes arrive before any turn begins.
    enum class EventKind : std::uint8_t { Restart, AtInterface, Readable, Turn };

    struct Event {
        Instant time;
        EventKind kind = EventKind::Turn;
        NodeId node;
        NodeId from{};
        std::string bytes{};
        /// Of the node, when the event was planned. It is void for any later one.
        std::uint32_t incarnation = 0;
        std::uint64_t number = 0;
    };

    struct Host {
        /// Null while it is dead.
        std::unique_ptr<VirtualNode> node{};
        /// Kept only where there are restarts.
        std::string log{};
        std::uint32_t incarnation = 0;
        bool isPaused = false;
        /// An event for a turn at another time is void.
        Instant plannedTurn = Instant::max();
    };

    static bool isLater(const Event& left, const Event& right) {
        return std::tie(left.time, left.kind, left.number) > std::tie(right.time, right.kind, right.number);
    }

    void plan(Event event) {
        event.incarnation = hosts_[event.node].incarnation;
        event.number = ++eventCount_;
        events_.push_back(std::move(event));
        std::ranges::push_heap(events_, isLater);
    }

    void planTurn(NodeId id) {
        Host& host = hosts_[id];
        const Instant next = host.node && !host.isPaused ? host.node->nextTurn(now) : Instant::max();
        if (next >= host.plannedTurn) return;
        host.plannedTurn = next;
        plan({.time = next, .node = id});
    }

    void send(NodeId from, Packet packet) {
        if (packet.bytes.empty() || (packet.to != client_ && !hosts_[packet.to].node)) return;
        const Instant arrival = links_.send(from, packet.to, packet.bytes.size(), packet.written);
        plan({arrival, EventKind::AtInterface, packet.to, from, std::move(packet.bytes)});
    }

    void happen(Event event) {
        switch (event.kind) {
        case EventKind::Restart: return startAgain(event.node);
        case EventKind::AtInterface:
            event.time = links_.receive(event.node, event.bytes.size(), now);
            event.kind = EventKind::Readable;
            return plan(std::move(event));
        case EventKind::Readable: return arrive(event.node, event.from, std::move(event.bytes));
        case EventKind::Turn: return takeTurn(event.node);
        }
    }

    void arrive(NodeId to, NodeId from, std::string bytes) {
        if (to == client_) {
            forClient_.emplace_back(from, std::move(bytes));
        } else if (hosts_[to].node) {
            hosts_[to].node->arrive(from, bytes);
            planTurn(to);
        }
    }

    template <class Message>
    void tellAtOnce(NodeId from, NodeId to, const Message& message) {
        runtime::ByteQueue bytes;
        runtime::control::write(bytes, message);
        arrive(to, from, std::string(bytes.bytes()));
    }

    template <class Step>
    void guarded(NodeId id, const Step& step) {
        try {
            step();
        } catch (const Failure& failure) {
            kill(id);
            tellAtOnce(id, client_,
                       runtime::control::ProblemReport{true, std::string("failed: ") + failure.what(),
                                                       failure.place().begin, failure.place().end});
        }
    }

    void takeTurn(NodeId id) {
        constexpr std::uint64_t turnsBetweenChecks = 256;
        Host& host = hosts_[id];
        if (host.plannedTurn != now) return;
        host.plannedTurn = Instant::max();
        if (host.isPaused) return;
        guarded(id, [&] {
            for (Packet& packet : host.node->takeTurn(now)) send(id, std::move(packet));
        });
        planTurn(id);
        if (++turnCount_ % turnsBetweenChecks != 0) return;
        engine::Interruption::poll();
        // Nothing holds a sender back, so the messages that wait may be what fills the memory.
        const Limits& limits = executable_->program().limits;
        if (limits.isMemoryExceeded()) throw LimitFailure("the simulated run " + limits.memoryComplaint());
    }

    void start(NodeId id) {
        Host& host = hosts_[id];
        const runtime::DriverOptions options{.self = id,
                                             .controller = client_,
                                             .logs = options_.writesLogs,
                                             .losses = options_.losses,
                                             .lossSeed = static_cast<std::uint32_t>(seeds_()),
                                             .peersMayRestart = options_.hasRestarts,
                                             .timerSeed = static_cast<std::uint32_t>(seeds_())};
        guarded(id, [&] {
            host.node = std::make_unique<VirtualNode>(executable_, options, machine_);
            if (options_.hasRestarts) recover(id);
            tellAtOnce(client_, id, runtime::control::Start{});
        });
    }

    void recover(NodeId id) {
        Host& host = hosts_[id];
        std::vector<Fact> facts;
        if (host.node->driver().logs()) {
            const runtime::LogIdentity identity = runtime::logIdentityOf(*executable_, id, "");
            if (host.log.empty()) host.log = runtime::encodeLog(identity, "");
            facts = runtime::LogContents(host.log, identity, "its log").facts(deployment_);
            host.node->keepLogIn(host.log);
        }
        if (host.incarnation > 0) host.node->driver().recover(facts);
    }

    void startAgain(NodeId id) {
        start(id);
        for (const NodeId other : hosts_.ids()) {
            if (other != client_ && deployment_[other].self != deployment_[id].self)
                tellAtOnce(client_, other, runtime::control::Directory{});
        }
    }

    ExecutablePtr executable_;
    const Deployment& deployment_;
    VirtualClusterOptions options_;
    NodeId client_;
    VirtualMachine machine_;
    Links links_;
    IdVector<NodeId, Host> hosts_;
    /// A heap, with the next one first.
    std::vector<Event> events_;
    std::uint64_t eventCount_ = 0;
    std::uint64_t turnCount_ = 0;
    std::vector<std::pair<NodeId, std::string>> forClient_;
    std::mt19937 seeds_{std::mt19937::default_seed};
};

VirtualCluster::VirtualCluster(ExecutablePtr executable, VirtualClusterOptions options)
    : state_(std::make_unique<State>(std::move(executable), std::move(options))) {}
VirtualCluster::~VirtualCluster() = default;

Instant VirtualCluster::now() const {
    return state_->now;
}
runtime::Outboxes& VirtualCluster::outboxes() {
    return state_->outboxes;
}
void VirtualCluster::exchange(Instant deadline) {
    state_->exchange(deadline);
}
void VirtualCluster::deliver(const FrameHandler& handler) {
    state_->deliver(handler);
}
void VirtualCluster::kill(NodeId node) {
    state_->kill(node);
}
void VirtualCluster::setPaused(NodeId node, bool isPaused) {
    state_->setPaused(node, isPaused);
}
void VirtualCluster::restart(NodeId node) {
    state_->restart(node);
}
void VirtualCluster::openWindow() {
    state_->openWindow();
}

std::optional<runtime::control::Report> VirtualCluster::reportOf(NodeId node) const {
    const VirtualNode* living = state_->nodeAt(node);
    return living ? std::optional(living->report()) : std::nullopt;
}

}  // namespace perdix::simulate
