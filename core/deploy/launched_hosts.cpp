// The controller's side of net/keeping.h.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/deploy/keeping.h"
#include "core/deploy/launcher_process.h"
#include "core/deploy/run_errors.h"
#include "core/deploy/shipped_program.h"
#include "core/runtime/net/network.h"

namespace perdix {
namespace {

/// In the keepers' network the controller is peer 0, and the keeper of rank r is peer r + 1.
class LaunchedHosts : public Hosts, private FrameReceiver {
public:
    explicit LaunchedHosts(const NodesToStart& nodes)
        : program_(infoOf(nodes.launch.hosts.launcher).program),
          patience_(nodes.launch.hangAfter),
          neededShare_(nodes.neededShare),
          stop_(nodes.stop),
          ticket_{.peerCount = nodes.names.size() + 1, .secret = makeSecret()},
          network_(ticket_.self, ticket_.peerCount, ticket_.secret, {}, nodes.ticket.controllerContact.host) {
        ticket_.controllerContact = network_.contact();
        for (const auto& [id, name] : nodes.names) {
            keeperOf_[id] = NodeId(keepers_.size() + 1);
            keepers_[keeperOf_[id]] = {{id.index, name}};
        }
        launcher_.emplace(nodes, ticket_);
        awaitKeepers();
        launcher_->expectOrderlyEnd();
        for (const auto& [peer, keeper] : keepers_) control::write(network_.outbox(peer).frames(), keeper.assignment);
        network_.flush();
    }

    std::vector<ProcessReading> order(const std::vector<NodeId>& nodes, NodeOrder order) override {
        for (const NodeId id : nodes) {
            keepers_.at(keeperOf_.at(id)).reading.reset();
            control::write(network_.outbox(keeperOf_.at(id)).frames(), control::Order{order});
        }
        std::vector<ProcessReading> readings;
        readings.reserve(nodes.size());
        for (const NodeId id : nodes) readings.push_back(awaitReading(keepers_.at(keeperOf_.at(id))));
        return readings;
    }

    std::string hostOf(NodeId node) const override { return keepers_.at(keeperOf_.at(node)).arrival->host; }

    // A host file can promise slots that are not there, and hosts can be containers on one machine.
    std::vector<std::string> warnings() const override {
        struct Machine {
            std::string firstHost;
            int nodes = 0;
            std::set<std::uint32_t> cores;
        };
        std::map<std::string, Machine> machines;
        for (const auto& [peer, keeper] : keepers_) {
            Machine& machine = machines.try_emplace(keeper.arrival->machine, keeper.arrival->host).first->second;
            ++machine.nodes;
            machine.cores.insert(keeper.arrival->cores.begin(), keeper.arrival->cores.end());
        }
        std::vector<std::string> crowded;
        for (const auto& [id, machine] : machines) {
            if (machine.nodes * neededShare_ <= static_cast<double>(machine.cores.size())) continue;
            crowded.push_back(
                fmt::format("{} share {} on the machine of {}, so they may hold each other back; use more hosts, or "
                            "a {}CPU share",
                            counted(machine.nodes, "node"), counted(machine.cores.size(), "core"), machine.firstHost,
                            neededShare_ < 1 ? "lower " : ""));
        }
        return crowded;
    }

private:
    struct Keeper {
        control::Assignment assignment;
        std::optional<control::Arrival> arrival;
        std::optional<ProcessReading> reading;
        bool gone = false;
    };

    void received(NodeId from, const Frame& frame) override {
        Keeper& keeper = keepers_.at(from);
        if (keeper.arrival) {
            keeper.reading = control::read<control::Reading>(frame).found;
        } else {
            keeper.arrival = control::read<control::Arrival>(frame);
            ++arrived_;
        }
    }

    void disconnected(NodeId peer) override { keepers_.at(peer).gone = true; }

    /// Returns how long it waited, without any time for which this process was itself stopped.
    Duration turn() {
        if (stop_.stop_requested()) throw RunCancelled();
        const Instant start = Clock::now();
        network_.flush();
        network_.wait(start + longestWaitOfController);
        network_.deliver(*this);
        return std::min<Duration>(Clock::now() - start, 2 * longestWaitOfController);
    }

    void awaitKeepers() {
        for (Duration waited{}; arrived_ < keepers_.size(); waited += turn()) {
            const std::optional<Ending> ending = launcher_->waitFor({});
            if (!ending && waited < startingPatience) continue;
            const bool mayLackCores = arrived_ == 0 && neededShare_ >= 1;
            throw RunFailure(fmt::format(
                "{} {} when {} of {} had reported to {}{}{}", program_,
                ending ? ending->describe() : fmt::format("was given up after {} seconds", startingPatience.count()),
                arrived_, counted(keepers_.size(), "node"), toString(ticket_.controllerContact.host),
                mayLackCores ? " (without a CPU share, it is asked for a core for each)" : "",
                launcher_->quoteOutput()));
        }
    }

    ProcessReading awaitReading(const Keeper& keeper) {
        for (Duration waited{}; !keeper.reading; waited += turn()) {
            if (!keeper.gone && waited < patience_) continue;
            // What the launcher has to say about it comes a moment later.
            if (keeper.gone) launcher_->waitFor(std::chrono::seconds(1));
            const std::string cause = keeper.gone
                                          ? "its job was ended, or its host went down"
                                          : fmt::format("its host has not answered for {:g} s", patience_.count());
            throw RunFailure(fmt::format("node {} on {} is lost: {}{}", keeper.assignment.name, keeper.arrival->host,
                                         cause, launcher_->quoteOutput()));
        }
        return *keeper.reading;
    }

    std::string program_;
    Seconds patience_;
    double neededShare_;
    std::stop_token stop_;
    Ticket ticket_;
    /// It outlives the network, whose closing tells the keepers to end.
    std::optional<LauncherProcess> launcher_;
    Network network_;
    /// By their ids as peers.
    std::map<NodeId, Keeper> keepers_;
    std::map<NodeId, NodeId> keeperOf_;
    std::size_t arrived_ = 0;
};

}  // namespace

std::unique_ptr<Hosts> startThroughLauncher(const NodesToStart& nodes) {
    return std::make_unique<LaunchedHosts>(nodes);
}

}  // namespace perdix
