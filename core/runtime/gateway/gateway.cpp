#include "core/runtime/gateway/gateway.h"

#include <fmt/format.h>
#include <openssl/crypto.h>

#include <algorithm>

#include "core/engine/outside_clients.h"
#include "core/runtime/gateway/line_forms.h"
#include "core/runtime/wire/control.h"
#include "core/runtime/wire/rows.h"

namespace perdix::runtime {
namespace {

using namespace std::chrono_literals;

constexpr Duration betweenSweeps = 100ms;
constexpr Duration timeToLeave = 2s;
/// So many connections may be leaving, beyond the limit.
constexpr std::size_t mostLeaving = 256;
constexpr int acceptsInTurn = 256;
constexpr std::size_t longestTokenLine = 4096;

std::string inMebibytes(std::size_t bytes) {
    return fmt::format("{:g} MiB", static_cast<double>(bytes) / (1 << 20));
}

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    return text.substr(0, text.find_last_not_of(blanks) + 1);
}

/// Any web page can make a browser post to a port of loopback, and the lines of its body would pass for inputs.
bool isWebRequest(std::string_view line) {
    return trimmed(line).ends_with(" HTTP/1.1") || line.starts_with("Host: ");
}

}  // namespace

Gateway::Gateway(Listener listener, GatewayOptions options, const Executable& executable, Outboxes& outboxes,
                 GatewayHost& host)
    : listener_(std::move(listener)),
      token_(std::move(options.token)),
      limits_(options.limits),
      executable_(executable),
      interface_(executable),
      outboxes_(outboxes),
      host_(host),
      fullSince_(executable.deployment().nodes().size()) {
    // Clients must leave enough to restart the nodes.
    const std::size_t reserve = (4 * fullSince_.size()) + mostLeaving + 64;
    const std::size_t allowed = allowDescriptors(limits_.connections + reserve);
    limits_.connections = std::clamp<std::size_t>(allowed - std::min(allowed, reserve), 1, limits_.connections);
    poller_.add(listener_->descriptor(), nullptr);
}

bool Gateway::hasBacklog() const {
    return std::ranges::any_of(connections_, [](const Connection& one) { return one.socket.backlog() > 0; });
}

void Gateway::stopTakingInput() {
    poller_.remove(listener_->descriptor());
    listener_.reset();
}

bool Gateway::turn(Instant now) {
    now_ = now;
    for (std::size_t left = paused_.size(); left > 0; --left) {
        Connection& connection = *paused_.front();
        paused_.pop_front();
        connection.isPaused = false;
        takeLines(connection);
    }
    // The first may have taken all the room that there was.
    if (!paused_.empty()) std::rotate(paused_.begin(), paused_.begin() + 1, paused_.end());

    bool hasNewConnections = false;
    for (const epoll_event& event : poller_.wait(now, now)) {
        if (auto* connection = static_cast<Connection*>(event.data.ptr)) {
            serve(*connection, event.events);
        } else {
            hasNewConnections = true;
        }
    }
    if (hasNewConnections) acceptConnections();
    if (now >= nextSweep_) closeOverdue();
    for (Connection* connection : std::exchange(touched_, {})) settle(*connection);
    return std::ranges::any_of(paused_, [this](const Connection* one) {
        return !one->waiting && one->socket.backlog() < limits_.pausingBacklog;
    });
}

void Gateway::acceptConnections() {
    for (int left = acceptsInTurn; left > 0 && connections_.size() < limits_.connections + mostLeaving; --left) {
        std::unique_ptr<Descriptor> socket = listener_->accept();
        if (!socket && errno == EAGAIN) return;
        if (!socket) break;
        const bool hasRoom = makeRoomForConnection();
        Connection& connection = connections_.emplace_back(std::move(socket), allBuffers_);
        connection.place = std::prev(connections_.end());
        connection.deadline = now_ + limits_.waitForToken;
        ++occupied_;
        poller_.add(connection.socket.descriptor(), &connection);
        if (!hasRoom) {
            dismiss(connection, fmt::format("the server has its limit of {}; try again later",
                                            counted(limits_.connections, "connection")));
        } else if (!token_) {
            admit(connection);
        }
        if (left == 1) return;
    }
    // The listener stays readable, so the gateway would spin. The next sweep tries again.
    accepts_ = false;
    poller_.change(listener_->descriptor(), nullptr, false, false);
}

// Those that have shown no token, or have stopped sending, give way to a new client.
bool Gateway::makeRoomForConnection() {
    if (occupied_ < limits_.connections) return true;
    const auto oldest = std::ranges::find_if(
        connections_, [](const Connection& one) { return one.stage <= Stage::Open && one.deadline != Instant::max(); });
    if (oldest != connections_.end()) leave(*oldest, Stage::Closed);
    return oldest != connections_.end();
}

void Gateway::admit(Connection& connection) {
    try {
        const std::uint64_t number = host_.takeClientNumber();
        if (number > engine::mostOutsideClients) throw Failure("all addresses have been given out");
        const Word word = engine::outsideClientNumbered(number);
        connection.address = executable_.deployment().addressOf(word);
        clients_[word] = &connection;
        connection.stage = Stage::Open;
        connection.deadline = Instant::max();
    } catch (const std::runtime_error& error) {
        dismiss(connection, std::string("the server cannot give this client an address: ") + error.what());
    }
}

void Gateway::serve(Connection& connection, std::uint32_t events) {
    touch(connection);
    // What a client has sent before its connection broke is still taken, if there is room for it.
    if ((events & EPOLLIN) != 0 && !connection.isPaused) {
        connection.socket.read();
        takeLines(connection);
    } else if ((events & (EPOLLHUP | EPOLLERR)) != 0) {
        leave(connection, Stage::Closed);
    }
}

void Gateway::takeLines(Connection& connection) {
    touch(connection);
    if (connection.waiting && pass(connection, *connection.waiting)) connection.waiting.reset();
    while (connection.stage <= Stage::Open) {
        if (connection.waiting || connection.socket.backlog() >= limits_.pausingBacklog) {
            connection.isPaused = true;
            return paused_.push_back(&connection);
        }
        const bool isOpen = connection.stage == Stage::Open;
        const auto line = connection.socket.takeLine(isOpen ? limits_.lineBytes : longestTokenLine);
        if (!line) break;
        isOpen ? takeLine(connection, *line) : checkToken(connection, *line);
    }
    if (connection.stage > Stage::Open) connection.socket.discardInput();
    if (connection.socket.hasEnded()) connection.deadline = std::min(connection.deadline, now_ + limits_.linger);
    keepBuffersBounded();
}

void Gateway::checkToken(Connection& connection, const LineSocket::Line& line) {
    const std::string_view shown = trimmed(line.text);
    if (shown.empty() && !line.isTooLong) return;
    if (shown.size() == token_->size() && CRYPTO_memcmp(shown.data(), token_->data(), shown.size()) == 0)
        return admit(connection);
    connection.form = formOf(line.text).value_or(LineForm::Text);
    dismiss(connection, "the first line must be the server's token");
}

void Gateway::takeLine(Connection& connection, const LineSocket::Line& line) {
    const std::optional<LineForm> form = formOf(line.text);
    connection.form = form.value_or(connection.form);
    if (line.isTooLong)
        return sendError(connection, "the line is longer than the limit of " + inMebibytes(limits_.lineBytes));
    if (!form) return;
    try {
        readRequest(line.text, interface_, connection.address, request_);
    } catch (const BadLine& error) {
        if (isWebRequest(line.text)) return dismiss(connection, "this is no web server; send lines over plain TCP");
        return sendError(connection, error.what());
    }
    if (!pass(connection, request_)) connection.waiting = std::make_unique<Request>(std::exchange(request_, {}));
}

// An input for all instances goes to those that can take it, as the protocol is made to bear the loss of the others.
bool Gateway::pass(Connection& connection, const Request& request) {
    if (!listener_) {
        sendError(connection, "the server is stopping, so the input was not sent");
        return true;
    }
    if (std::ranges::any_of(request.nodes, [this](NodeId node) { return roomAt(node) == Room::Full; })) return false;
    bool isSent = false;
    for (const NodeId node : request.nodes) {
        if (roomAt(node) != Room::Free) continue;
        putBytes(outboxes_.to(node).addRow(FrameKind::Message, request.channel, request.row.size()),
                 request.row.bytes());
        isSent = true;
    }
    inputs_ += isSent ? 1 : 0;
    if (isSent) return true;
    const NodeId first = request.nodes.front();
    sendError(connection, fmt::format("{} {}{}, so the input was not sent", executable_.deployment()[first].name,
                                      roomAt(first) == Room::Down
                                          ? "is down"
                                          : "has not taken its backlog of " + inMebibytes(limits_.nodeBacklog),
                                      request.nodes.size() > 1 ? ", and no other instance can take input" : ""));
    return true;
}

Gateway::Room Gateway::roomAt(NodeId node) {
    std::optional<Instant>& since = fullSince_[node];
    const bool isDown = host_.isDown(node);
    if (isDown || outboxes_.size(node) < limits_.nodeBacklog) {
        since.reset();
        return isDown ? Room::Down : Room::Free;
    }
    if (!since) since = now_;
    return now_ - *since < limits_.waitForNode ? Room::Full : Room::Stuck;
}

void Gateway::receive(const Frame& frame) {
    if (frame.kind != FrameKind::Addressed && !frame.carriesRows()) {
        const auto dropped = control::read<control::DroppedInput>(frame);
        if (const auto found = clients_.find(dropped.client); found != clients_.end())
            sendError(*found->second, dropped.reason);
        return;
    }
    const Channel& channel = channelOf(frame, executable_);
    // A rule may send any relation to an address that a client has given it.
    if (!executable_.program().relations[channel.relation].output) return;
    Fact message{channel.name, {}};
    forEachRow(frame, [&](ByteReader& reader) {
        const std::optional<Word> client =
            frame.carriesRows() ? std::nullopt : std::optional<Word>(reader.get<std::uint32_t>());
        takeValues(reader, channel, executable_.deployment(), message.values);
        if (!channel.bundle) return deliver(message, client);
        for (const Fact& fact : executable_.factsOf(frame.channel, message.values)) deliver(fact, client);
    });
}

void Gateway::deliver(const Fact& fact, std::optional<Word> client) {
    if (!client) {
        for (Connection& connection : connections_) sendOutput(connection, fact);
    } else if (const auto found = clients_.find(*client); found != clients_.end()) {
        sendOutput(*found->second, fact);
    }
}

void Gateway::sendOutput(Connection& connection, const Fact& fact) {
    if (connection.stage != Stage::Open) return;
    ++outputs_;
    line_.clear();
    writeOutput(fact, connection.form, line_);
    sendLine(connection);
}

void Gateway::sendError(Connection& connection, std::string_view cause) {
    line_.clear();
    writeError(cause, connection.form, line_);
    sendLine(connection);
}

void Gateway::sendLine(Connection& connection) {
    // What has come in this turn, such as one large bundle, the client has had no chance to read.
    if (!connection.isTouched && connection.socket.backlog() > limits_.clientBacklog) {
        connection.socket.discardOutput();
        return dismiss(connection, fmt::format("this client has left more than the limit of {} of output unread",
                                               inMebibytes(limits_.clientBacklog)));
    }
    connection.socket.append(line_);
    if (connection.deadline != Instant::max()) connection.deadline = now_ + limits_.linger;
    touch(connection);
    keepBuffersBounded();
}

void Gateway::keepBuffersBounded() {
    while (allBuffers_ > limits_.allBuffers) {
        const auto heldBy = [](const Connection& one) { return one.stage <= Stage::Open ? one.socket.held() : 0; };
        Connection& largest = *std::ranges::max_element(connections_, {}, heldBy);
        if (heldBy(largest) == 0) return;
        largest.socket.discardOutput();
        dismiss(largest, fmt::format("the server's buffers have their limit of {}, and this client holds the most",
                                     inMebibytes(limits_.allBuffers)));
    }
}

void Gateway::dismiss(Connection& connection, std::string_view cause) {
    std::string line;
    writeError(cause, connection.form, line);
    connection.socket.append(line);
    connection.socket.discardInput();
    connection.deadline = now_ + timeToLeave;
    leave(connection, Stage::Leaving);
}

void Gateway::leave(Connection& connection, Stage stage) {
    if (connection.stage <= Stage::Open) --occupied_;
    if (connection.stage == Stage::Open) clients_.erase(*executable_.deployment().wordOf(connection.address));
    connection.stage = stage;
    connection.waiting.reset();
    touch(connection);
}

void Gateway::touch(Connection& connection) {
    if (!std::exchange(connection.isTouched, true)) touched_.push_back(&connection);
}

void Gateway::settle(Connection& connection) {
    LineSocket& socket = connection.socket;
    socket.write();
    const bool hasLeft = connection.stage == Stage::Leaving && socket.backlog() == 0;
    if (hasLeft) socket.endOutput();
    if (connection.stage == Stage::Closed || socket.hasFailed() || (hasLeft && socket.hasEnded())) {
        leave(connection, Stage::Closed);
        if (connection.isPaused) std::erase(paused_, &connection);
        poller_.remove(socket.descriptor());
        connections_.erase(connection.place);
        return;
    }
    connection.isTouched = false;
    const bool reads = !connection.isPaused && !socket.hasEnded();
    const bool writes = socket.backlog() > 0;
    if (reads == connection.isRead && writes == connection.isWritten) return;
    connection.isRead = reads;
    connection.isWritten = writes;
    poller_.change(socket.descriptor(), &connection, reads, writes);
}

void Gateway::closeOverdue() {
    nextSweep_ = now_ + betweenSweeps;
    for (Connection& connection : connections_) {
        if (now_ < connection.deadline || (connection.stage == Stage::Open && connection.socket.backlog() > 0))
            continue;
        if (connection.stage == Stage::AwaitingToken) {
            dismiss(connection, "the server's token did not come in time");
        } else {
            leave(connection, Stage::Closed);
        }
    }
    if (listener_ && !std::exchange(accepts_, true)) poller_.change(listener_->descriptor(), nullptr, true, false);
}

}  // namespace perdix::runtime
