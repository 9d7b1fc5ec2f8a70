#include "core/deploy/hosts.h"
#include "core/deploy/run_errors.h"
#include "core/deploy/supervised_node.h"

namespace perdix::deploy {
namespace {

class LocalHost : public Hosts {
public:
    explicit LocalHost(const NodesToStart& nodes) {
        runtime::JoinToken token = nodes.token;
        for (const auto& [id, name] : nodes.names) {
            if (nodes.stop.stop_requested()) throw RunCancelled();
            token.self = id;
            processes_.try_emplace(id, nodes.launch.perdixBinary, name, token, nodes.limits, nodes.needFolders);
        }
    }
    LocalHost(const LocalHost&) = delete;
    LocalHost& operator=(const LocalHost&) = delete;
    ~LocalHost() override {
        for (const auto& [id, process] : processes_) process.kill();
    }

    std::vector<ProcessSample> apply(const std::vector<NodeId>& nodes, ProcessAction action) override {
        std::vector<ProcessSample> samples;
        samples.reserve(nodes.size());
        for (const NodeId id : nodes) samples.push_back(processes_.at(id).apply(action));
        return samples;
    }
    std::string hostOf(NodeId /*node*/) const override { return {}; }
    std::vector<std::string> warnings() const override { return {}; }

private:
    std::map<NodeId, SupervisedNode> processes_;
};

}  // namespace

std::unique_ptr<Hosts> startLocally(const NodesToStart& nodes) {
    return std::make_unique<LocalHost>(nodes);
}

}  // namespace perdix::deploy
