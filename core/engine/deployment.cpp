#include "core/engine/deployment.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/outside_clients.h"

namespace perdix {

Deployment::Deployment(const Program& program, int clientCount, bool hasOutsideClients) {
    if (hasOutsideClients) firstOutsideClient_ = engine::firstOutsideClient;
    for (int index = 0; index < clientCount; ++index) {
        const Address address{std::string(clientName), index};
        nodes_.add({address, toString(address)});
    }
    for (const ComponentId id : program.components.ids()) {
        const Component& component = program.components[id];
        for (int instance = 0; instance < component.instances; ++instance) {
            const std::string name = toString(Address{component.name, instance});
            for (int partition = 0; partition < component.partitions; ++partition) {
                nodes_.add({{component.name, instance, partition},
                            component.partitions > 1 ? fmt::format("{}[{}]", name, partition) : name,
                            id,
                            component.partitions});
            }
        }
    }
    std::ranges::sort(nodes_, {}, &NodeInfo::address);
    for (const NodeId id : nodes_.ids()) {
        NodeInfo& node = nodes_[id];
        node.self =
            node.component ? *find({program.components[*node.component].identity(), node.address.instance}) : id;
        node.isReliable = program.has(DomainClauseKind::Reliable, nodes_[node.self].address.component);
        if (node.isClient()) clients_.push_back(id);
    }
}

std::optional<NodeId> Deployment::find(const Address& address) const {
    const auto found = std::ranges::lower_bound(nodes_, address, {}, &NodeInfo::address);
    if (found == nodes_.end() || found->address != address) return std::nullopt;
    return NodeId(static_cast<std::size_t>(found - nodes_.begin()));
}

Address Deployment::addressOf(Word address) const {
    if (!isOutsideClient(address)) return nodes_[NodeId(address)].address;
    return {std::string(clientName), static_cast<int>(address >> engine::addressPartBits),
            static_cast<int>(address & engine::largestAddressPart)};
}

std::optional<Word> Deployment::wordOf(const Address& address) const {
    const Word outside =
        static_cast<Word>(address.instance) << engine::addressPartBits | static_cast<Word>(address.partition);
    if (isOutsideClient(outside) && address.isClient()) return outside;
    const std::optional<NodeId> listed = find(address);
    return listed ? std::optional<Word>(listed->index) : std::nullopt;
}

std::vector<NodeId> Deployment::instancesOf(ComponentId component) const {
    std::vector<NodeId> ids = nodes_.ids();
    std::erase_if(ids,
                  [&](NodeId id) { return nodes_[id].component != component || nodes_[id].address.partition != 0; });
    return ids;
}

std::vector<NodeId> Deployment::domainOf(NodeId node) const {
    std::vector<NodeId> ids = nodes_.ids();
    std::erase_if(ids, [&](NodeId id) { return nodes_[id].self != nodes_[node].self; });
    return ids;
}

std::vector<NodeId> Deployment::targetsOf(const ClientInput& input) const {
    if (input.instance) return {*find({input.component, *input.instance})};
    std::vector<NodeId> targets;
    while (const auto next = find({input.component, static_cast<int>(targets.size())})) targets.push_back(*next);
    return targets;
}

}  // namespace perdix
