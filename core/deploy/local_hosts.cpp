#include "core/deploy/hosts.h"
#include "core/deploy/kept_node.h"
#include "core/deploy/run_errors.h"

namespace perdix {
namespace {

class LocalHost : public Hosts {
public:
    explicit LocalHost(const NodesToStart& nodes) {
        Ticket ticket = nodes.ticket;
        for (const auto& [id, name] : nodes.names) {
            if (nodes.stop.stop_requested()) throw RunCancelled();
            ticket.self = id;
            processes_.try_emplace(id, nodes.launch.perdixBinary, name, ticket);
        }
    }
    LocalHost(const LocalHost&) = delete;
    LocalHost& operator=(const LocalHost&) = delete;
    ~LocalHost() override {
        for (const auto& [id, process] : processes_) process.kill();
    }

    std::vector<ProcessReading> order(const std::vector<NodeId>& nodes, NodeOrder order) override {
        std::vector<ProcessReading> readings;
        readings.reserve(nodes.size());
        for (const NodeId id : nodes) readings.push_back(processes_.at(id).obey(order));
        return readings;
    }
    std::string hostOf(NodeId /*node*/) const override { return {}; }
    std::vector<std::string> warnings() const override { return {}; }

private:
    std::map<NodeId, KeptNode> processes_;
};

}  // namespace

std::unique_ptr<Hosts> startLocally(const NodesToStart& nodes) {
    return std::make_unique<LocalHost>(nodes);
}

}  // namespace perdix
