// What the controller and its nodes say to each other. The controller is the process that started the run, and it also
// plays `client[0]`. A run begins like this:
//
//   node → controller   Hello, Listening
//   controller → node   Setup              once every node listens
//   node → controller   Ready
//   controller → node   Start              once every node is ready
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "core/cluster/net/frame.h"
#include "core/cluster/profile_fields.h"

namespace perdix {

using Port = std::uint16_t;

/// What a process needs in order to join a run. A node gets it in its environment, which other users cannot read.
struct Ticket {
    static constexpr const char* variable = "PERDIX_NODE_TICKET";

    NodeId self;
    /// Nodes and clients.
    std::size_t peerCount = 0;
    NodeId controller;
    Port controllerPort = 0;
    std::string secret;
};

std::string toString(const Ticket& ticket);
std::optional<Ticket> parseTicket(const std::string& text);

namespace control {

/// The first frame of every connection, also between nodes.
struct Hello {
    static constexpr FrameKind kind = FrameKind::Hello;
    std::uint32_t sender = 0;
    std::string secret;
    static auto fields(auto& self) { return std::tie(self.sender, self.secret); }
};

struct Listening {
    static constexpr FrameKind kind = FrameKind::Listening;
    Port port = 0;
    static auto fields(auto& self) { return std::tie(self.port); }
};

struct Setup {
    static constexpr FrameKind kind = FrameKind::Setup;
    std::string program;
    std::string keySeed;
    /// By NodeId.
    std::vector<Port> ports;
    double cpuShare = 1;
    /// Empty where nothing is logged.
    std::string logFolder;
    /// The controller will send probes, and they take the place of idle ticks.
    bool probed = false;
    static auto fields(auto& self) {
        return std::tie(self.program, self.keySeed, self.ports, self.cpuShare, self.logFolder, self.probed);
    }
};

template <FrameKind Kind>
struct Signal {
    static constexpr FrameKind kind = Kind;
    static auto fields(auto& /*self*/) { return std::tie(); }
};
using Ready = Signal<FrameKind::Ready>;
using Start = Signal<FrameKind::Start>;
/// A node counts from the one to the other, and then sends its Report.
using OpenWindow = Signal<FrameKind::OpenWindow>;
using CloseWindow = Signal<FrameKind::CloseWindow>;

struct Report {
    static constexpr FrameKind kind = FrameKind::Report;
    NodeProfile profile;
    static auto fields(auto& self) { return std::tie(self.profile); }
};

/// Asks a node to tick once it has so many messages from each peer, and then to send its Status. See quiescence.h.
struct Probe {
    static constexpr FrameKind kind = FrameKind::Probe;
    bool newEpoch = false;
    std::vector<std::uint64_t> awaited;
    static auto fields(auto& self) { return std::tie(self.newEpoch, self.awaited); }
};

struct Status {
    static constexpr FrameKind kind = FrameKind::Status;
    /// Since the last Status, the node settled in another state, or did not settle.
    bool changed = false;
    /// Since the last Status it sent a message that is new in this epoch, or its clocks may yet make it send one.
    bool active = false;
    /// How many messages it has sent to each peer.
    std::vector<std::uint64_t> sent;
    static auto fields(auto& self) { return std::tie(self.changed, self.active, self.sent); }
};

/// An error ends the run. The place is the bytes [begin, end) of the Setup's program, and empty if there is none.
struct Complaint {
    static constexpr FrameKind kind = FrameKind::Complaint;
    bool fatal = true;
    std::string message;
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
    static auto fields(auto& self) { return std::tie(self.fatal, self.message, self.begin, self.end); }
};

template <class Field>
void writeField(ByteQueue& out, const Field& field) {
    if constexpr (std::is_same_v<Field, bool>) {
        out.put(static_cast<std::uint8_t>(field));
    } else if constexpr (PlainNumber<Field>) {
        out.put(field);
    } else if constexpr (std::is_same_v<Field, std::string>) {
        out.putString(field);
    } else if constexpr (std::is_same_v<Field, Seconds>) {
        out.put(field.count());
    } else if constexpr (HasNamedFields<Field>) {
        forEachField(field, [&](const char* /*name*/, const auto& part) { writeField(out, part); });
    } else {
        out.put(static_cast<std::uint32_t>(field.size()));
        for (const auto& item : field) writeField(out, item);
    }
}

template <class Field>
void readField(ByteReader& reader, Field& field) {
    if constexpr (std::is_same_v<Field, bool>) {
        field = reader.get<std::uint8_t>() != 0;
    } else if constexpr (PlainNumber<Field>) {
        field = reader.get<Field>();
    } else if constexpr (std::is_same_v<Field, std::string>) {
        field = reader.getString();
    } else if constexpr (std::is_same_v<Field, Seconds>) {
        field = Seconds(reader.get<double>());
    } else if constexpr (HasNamedFields<Field>) {
        forEachField(field, [&](const char* /*name*/, auto& part) { readField(reader, part); });
    } else {
        for (auto left = reader.get<std::uint32_t>(); left > 0; --left) readField(reader, field.emplace_back());
    }
}

template <class Message>
void write(ByteQueue& out, const Message& message) {
    appendFrame(out, Message::kind, {}, [&] {
        std::apply([&](const auto&... field) { (writeField(out, field), ...); }, Message::fields(message));
    });
}

/// Throws WireError unless the frame is exactly one such message.
template <class Message>
Message read(const Frame& frame) {
    if (frame.kind != Message::kind) throw WireError("a frame came out of turn");
    Message message;
    ByteReader reader(frame.payload);
    std::apply([&](auto&... field) { (readField(reader, field), ...); }, Message::fields(message));
    reader.expectEnd();
    return message;
}

}  // namespace control
}  // namespace perdix
