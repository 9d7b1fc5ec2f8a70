// Stands between outside clients and the nodes. It turns their lines into rows, and the nodes' outputs into lines.
//
// No client can hold up another. Nothing blocks, and each turn reads a bounded amount from each connection. A
// connection is not read while its client takes no output, or while the node that its next line is for has no room.
// So TCP slows that client down, and the gateway's memory stays bounded.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <deque>
#include <list>

#include "core/runtime/gateway/line_socket.h"
#include "core/runtime/gateway/lines.h"
#include "core/runtime/gateway/listener.h"
#include "core/runtime/net/poller.h"
#include "core/runtime/wire/outboxes.h"

namespace perdix::runtime {

class GatewayHost {
public:
    virtual ~GatewayHost() = default;
    /// Nothing may then be put into its outbox.
    virtual bool isDown(NodeId node) const = 0;
    /// From 1, and never the same twice. It may throw, and the client is then turned away.
    virtual std::uint64_t takeClientNumber() = 0;
};

struct GatewayCounts {
    /// Those that have a client now.
    std::size_t connections = 0;
    /// Since the start.
    std::uint64_t inputs = 0;
    std::uint64_t outputs = 0;
};

class Gateway {
public:
    /// The executable must have outside clients. It, the outboxes and the host must outlive this.
    Gateway(Listener listener, GatewayOptions options, const Executable& executable, Outboxes& outboxes,
            GatewayHost& host);

    /// Readable when a turn is due. One is also due after frames, and at least ten times a second.
    int descriptor() const { return poller_.descriptor(); }
    /// Fewer than the options ask for, if the process may not have enough descriptors.
    std::size_t mostConnections() const { return limits_.connections; }
    GatewayCounts counts() const { return {clients_.size(), inputs_, outputs_}; }
    bool hasBacklog() const;

    /// Takes a node's outputs, or its word of an input that it dropped. Throws WireError at any other frame.
    void receive(const Frame& frame);
    /// Accepts, reads, fills the outboxes and writes. Returns whether the next turn is due at once.
    bool turn(Instant now);
    /// From now on every line is refused, and so is every connection. Outputs still go out.
    void stopTakingInput();

private:
    enum class Stage : std::uint8_t {
        AwaitingToken,
        Open,
        /// It has been told why it is closed, and only gets the time to read that.
        Leaving,
        Closed,
    };

    struct Connection {
        Connection(std::unique_ptr<Descriptor> descriptor, std::size_t& allBuffers)
            : socket(std::move(descriptor), allBuffers) {}

        LineSocket socket;
        Stage stage = Stage::AwaitingToken;
        Address address;
        LineForm form = LineForm::Text;
        /// It is closed then.
        Instant deadline = Instant::max();
        /// A line that has been read, and waits for room at a node.
        std::unique_ptr<Request> waiting;
        /// Whether it is in `paused_`, and in `touched_`.
        bool isPaused = false;
        bool isTouched = false;
        /// What the poller watches it for.
        bool isRead = true;
        bool isWritten = false;
        std::list<Connection>::iterator place;
    };

    enum class Room : std::uint8_t { Free, Full, Stuck, Down };

    void acceptConnections();
    bool makeRoomForConnection();
    void admit(Connection& connection);
    void serve(Connection& connection, std::uint32_t events);
    void takeLines(Connection& connection);
    void checkToken(Connection& connection, const LineSocket::Line& line);
    void takeLine(Connection& connection, const LineSocket::Line& line);
    /// Returns false if it must wait.
    bool pass(Connection& connection, const Request& request);
    Room roomAt(NodeId node);

    /// Without a client, it is for all.
    void deliver(const Fact& fact, std::optional<Word> client);
    void sendOutput(Connection& connection, const Fact& fact);
    void sendError(Connection& connection, std::string_view cause);
    void sendLine(Connection& connection);
    void keepBuffersBounded();
    void dismiss(Connection& connection, std::string_view cause);
    void leave(Connection& connection, Stage stage);
    void touch(Connection& connection);
    /// Writes, and then watches or removes it.
    void settle(Connection& connection);
    void closeOverdue();

    std::optional<Listener> listener_;
    std::optional<std::string> token_;
    GatewayLimits limits_;
    const Executable& executable_;
    ClientInterface interface_;
    Outboxes& outboxes_;
    GatewayHost& host_;
    Poller poller_;
    std::size_t allBuffers_ = 0;
    /// The oldest first.
    std::list<Connection> connections_;
    /// Those that await their token or are open.
    std::size_t occupied_ = 0;
    /// The open ones, by the words of their addresses.
    absl::flat_hash_map<Word, Connection*> clients_;
    /// They have lines that cannot be taken yet, and take turns.
    std::deque<Connection*> paused_;
    /// They are settled when the turn ends.
    std::vector<Connection*> touched_;
    /// Since when each node's backlog has been full.
    IdVector<NodeId, std::optional<Instant>> fullSince_;
    Instant now_;
    Instant nextSweep_;
    bool accepts_ = true;
    Request request_;
    std::string line_;
    std::uint64_t inputs_ = 0;
    std::uint64_t outputs_ = 0;
};

}  // namespace perdix::runtime
