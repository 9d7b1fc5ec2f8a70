// What the controller and its nodes say to each other. The controller is the process that started the run, and it also
// plays the clients. A run begins like this:
//
//   node → controller   Listening
//   controller → node   Setup              once every node listens
//   node → controller   Ready
//   controller → node   Start              once every node is ready
//
// The new processes of a fault domain that restarts go through the same steps, and recover before they are ready. Just
// before their Start, every running node gets a Directory.
#pragma once

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

#include "core/runtime/net/incarnation.h"
#include "core/runtime/wire/control_codec.h"

namespace perdix::runtime::control {

/// The first frame in each direction of every connection, also between nodes. See net/handshake.h.
struct Hello {
    static constexpr FrameKind kind = FrameKind::Hello;
    std::uint32_t sender = 0;
    Incarnation incarnation = firstIncarnation;
    std::string proof;
    static auto fields(auto& self) { return std::tie(self.sender, self.incarnation, self.proof); }
};

/// On a delayed link: the frames behind it have not arrived before this time of the host's steady clock.
struct DeliveryTime {
    static constexpr FrameKind kind = FrameKind::DeliveryTime;
    Duration::rep due = 0;
    static auto fields(auto& self) { return std::tie(self.due); }
};

struct Listening {
    static constexpr FrameKind kind = FrameKind::Listening;
    Contact contact;
    Incarnation incarnation = firstIncarnation;
    static auto fields(auto& self) { return std::tie(self.contact, self.incarnation); }
};

/// Where the nodes listen. Both lists are by NodeId.
struct Directory {
    static constexpr FrameKind kind = FrameKind::Directory;
    std::vector<Contact> contacts;
    std::vector<Incarnation> incarnations;
    static auto fields(auto& self) { return std::tie(self.contacts, self.incarnations); }
};

struct Setup {
    static constexpr FrameKind kind = FrameKind::Setup;
    std::string program;
    std::string keySeed;
    Directory directory;
    double cpuShare = 1;
    bool writesLogs = false;
    /// Empty where logs are not to be kept.
    std::string logFolder;
    /// The controller will send probes, and they take the place of idle ticks.
    bool probed = false;
    /// How often to send a Heartbeat.
    Seconds heartbeatInterval{};
    Seconds linkDelay{};
    /// The share of messages to drop, by ChannelId. Empty if none is dropped.
    std::vector<double> losses;
    /// The names of the relations whose facts the controller will ask for.
    std::vector<std::string> watched;
    /// Some node may restart in this run.
    bool hasRestarts = false;
    /// The clients are outside, and nothing that they send may stop a node.
    bool isServed = false;
    /// Where the write-ahead logs outlast the run, if they do.
    std::string dataFolder;
    /// The first incarnations, too, go on from the logs that are there.
    bool recovers = false;
    /// The file of the compiled program, if the node is to load one.
    std::string module;
    static auto fields(auto& self) {
        return std::tie(self.program, self.keySeed, self.directory.contacts, self.directory.incarnations, self.cpuShare,
                        self.writesLogs, self.logFolder, self.probed, self.heartbeatInterval, self.linkDelay,
                        self.losses, self.watched, self.hasRestarts, self.isServed, self.dataFolder, self.recovers,
                        self.module);
    }
};

struct Ready {
    static constexpr FrameKind kind = FrameKind::Ready;
    /// Then flushing costs nothing, which flatters a program that logs.
    bool logIsInMemory = false;
    Incarnation incarnation = firstIncarnation;
    static auto fields(auto& self) { return std::tie(self.logIsInMemory, self.incarnation); }
};

template <FrameKind Kind>
struct Signal {
    static constexpr FrameKind kind = Kind;
    static auto fields(auto& /*self*/) { return std::tie(); }
};
using Start = Signal<FrameKind::Start>;
/// A node counts from the one to the other, and then sends its Report.
using OpenWindow = Signal<FrameKind::OpenWindow>;
using CloseWindow = Signal<FrameKind::CloseWindow>;
/// Closes the window if one is open, and opens another.
using NextWindow = Signal<FrameKind::NextWindow>;
/// Asks for a Heartbeat at once.
using Ping = Signal<FrameKind::Ping>;

/// A node has finished another turn. See deploy/watchdog.h.
struct Heartbeat {
    static constexpr FrameKind kind = FrameKind::Heartbeat;
    /// All that it has used.
    Seconds cpu{};
    static auto fields(auto& self) { return std::tie(self.cpu); }
};

struct Report {
    static constexpr FrameKind kind = FrameKind::Report;
    NodeProfile profile;
    /// The messages that it dropped on request.
    std::uint64_t dropped = 0;
    static auto fields(auto& self) { return std::tie(self.profile, self.dropped); }
};

/// Asks a node to tick once it has so many messages from each peer, and then to send its Status.
/// See deploy/quiescence.h.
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

/// Between any two peers, if relations are watched: the frames behind it were sent at this time or later.
/// See driver/fact_witness.h.
struct LogicalTime {
    static constexpr FrameKind kind = FrameKind::LogicalTime;
    std::uint64_t time = 0;
    static auto fields(auto& self) { return std::tie(self.time); }
};

/// Asks a node for its Sightings up to this time, and then for a SightingsEnd.
struct SightingsRequest {
    static constexpr FrameKind kind = FrameKind::SightingsRequest;
    std::uint64_t until = 0;
    static auto fields(auto& self) { return std::tie(self.until); }
};

enum class Sight : std::uint8_t {
    /// The fact held for the first time.
    FirstHeld,
    /// It was sent to a client for the first time.
    FirstSent,
    /// It joined the node's present facts, or left them.
    Appeared,
    Vanished,
    /// The node did not settle, so its present facts are not known until it has. These two have no fact.
    Unsettled,
    Settled,
};

/// What became of a watched fact. `tick` counts the ticks in which the node settled at that time.
struct Sighting {
    static constexpr FrameKind kind = FrameKind::Sighting;
    std::uint64_t time = 0;
    std::uint64_t tick = 0;
    Sight sight = Sight::FirstHeld;
    /// The NodeId of the node itself, or of the client.
    std::uint32_t at = 0;
    std::string relation;
    /// As one encoded tuple.
    std::string values;
    static auto fields(auto& self) {
        return std::tie(self.time, self.tick, self.sight, self.at, self.relation, self.values);
    }
};

using SightingsEnd = Signal<FrameKind::SightingsEnd>;

/// An input made a rule fail, so the node went on as if it had been lost. One is sent for each client that it names.
struct DroppedInput {
    static constexpr FrameKind kind = FrameKind::DroppedInput;
    std::uint32_t client = 0;
    std::string reason;
    static auto fields(auto& self) { return std::tie(self.client, self.reason); }
};

/// The node has given up a stopped peer, and sends it nothing more until it restarts.
struct AbandonedPeer {
    static constexpr FrameKind kind = FrameKind::AbandonedPeer;
    std::uint32_t peer = 0;
    static auto fields(auto& self) { return std::tie(self.peer); }
};

/// An error ends the run. The place is the bytes [begin, end) of the Setup's program, and empty if there is none.
struct ProblemReport {
    static constexpr FrameKind kind = FrameKind::ProblemReport;
    bool fatal = true;
    std::string message;
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
    static auto fields(auto& self) { return std::tie(self.fatal, self.message, self.begin, self.end); }
};

}  // namespace perdix::runtime::control
