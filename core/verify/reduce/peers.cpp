#include "core/verify/reduce/peers.h"

#include <fmt/format.h>

#include "core/engine/interruption.h"

namespace perdix::verification {
namespace {

NodeId originalOf(NodeId node, const Deployment& deployment) {
    while (deployment[node].self != node) node = deployment[node].self;
    return node;
}

}  // namespace

Permutation identityOn(const Deployment& deployment) {
    const std::vector<NodeId> nodes = deployment.nodes().ids();
    return {nodes.begin(), nodes.end()};
}

Permutation inverseOf(const Permutation& permutation) {
    Permutation inverse(permutation.size());
    for (const NodeId node : permutation.ids()) inverse[permutation[node]] = node;
    return inverse;
}

Peers::Peers(const Question& question, Ties ties)
    : deployment_(question.deployment()),
      staticFacts_(engine::Querier(question.memo.executable()).staticFacts()),
      sorts_(question, staticFacts_, ties),
      peersOfNodes_(deployment_.nodes().size()),
      roles_(identityOn(deployment_)) {
    // Swaps with a class's first instance generate all permutations of the class.
    std::vector<std::vector<Instance>> classes;
    for (Instance& instance : unpinnedInstances()) {
        const auto fits =
            std::ranges::find_if(classes, [&](const auto& one) { return canSwap(one.front(), instance); });
        (fits == classes.end() ? classes.emplace_back() : *fits).push_back(std::move(instance));
    }
    for (const std::vector<Instance>& instances : classes) {
        if (instances.size() == 1) continue;
        classes_.push_back({PeerId(size()), instances.size()});
        for (const Instance& instance : instances) {
            const PeerId peer = nodesOfPeers_.add(instance);
            for (std::size_t at = 0; at < instance.size(); ++at) {
                peersOfNodes_[instance[at]] = peer;
                roles_[instance[at]] = instances.front()[at];
            }
        }
    }
}

std::vector<Peers::Instance> Peers::unpinnedInstances() const {
    std::map<NodeId, Instance> byOriginal;
    for (const NodeId node : deployment_.nodes().ids()) {
        if (!deployment_[node].isClient()) byOriginal[originalOf(node, deployment_)].push_back(node);
    }
    std::vector<Instance> instances;
    for (auto& [original, nodes] : byOriginal) {
        if (std::ranges::none_of(nodes, [this](NodeId node) { return sorts_.isPinned(deployment_[node].address); }))
            instances.push_back(std::move(nodes));
    }
    return instances;
}

/// The static rules may do anything with addresses, so it is their facts that are looked at.
bool Peers::canSwap(const Instance& one, const Instance& other) const {
    if (deployment_[one.front()].component != deployment_[other.front()].component) return false;
    engine::Interruption::poll();
    Permutation swap = identityOn(deployment_);
    for (std::size_t at = 0; at < one.size(); ++at) std::swap(swap[one[at]], swap[other[at]]);
    return std::ranges::all_of(staticFacts_, [&](Fact fact) {
        rename(fact.values, sorts_.sortOf(fact.relation), swap);
        return staticFacts_.contains(fact);
    });
}

Permutation Peers::lineUp(const std::vector<PeerId>& order) const {
    Permutation permutation = identityOn(deployment_);
    for (std::size_t place = 0; place < order.size(); ++place) {
        const Instance& from = nodesOfPeers_[order[place]];
        for (std::size_t at = 0; at < from.size(); ++at) permutation[from[at]] = nodesOfPeers_[PeerId(place)][at];
    }
    return permutation;
}

std::vector<Permutation> Peers::allPermutations(std::size_t most) const {
    std::vector<PeerId> order = nodesOfPeers_.ids();
    const auto advances = [&](const Class& peers) {
        return std::ranges::next_permutation(std::span(order).subspan(peers.first.index, peers.size)).found;
    };
    std::vector<Permutation> all;
    do {
        if (all.size() == most) return {};
        all.push_back(lineUp(order));
    } while (std::ranges::any_of(classes_, advances));
    return all;
}

void Peers::rename(std::vector<Value>& values, std::optional<SortId> sort, const Permutation& permutation) const {
    sorts_.rename(values, sort, [&](const Address& address) {
        const std::optional<NodeId> node = deployment_.find(address);
        return node ? deployment_[permutation[*node]].address : address;
    });
}

std::string Peers::describe(const Class& peers) const {
    std::vector<std::string> names;
    Address last;
    for (std::size_t at = 0; at < peers.size; ++at) {
        last = deployment_[originalOf(nodesOfPeers_[PeerId(peers.first.index + at)].front(), deployment_)].address;
        names.push_back(toString(last));
    }
    const bool isAll = !deployment_.find({last.component, static_cast<int>(peers.size)});
    return isAll ? fmt::format("the {} instances of `{}`", peers.size, last.component) : quotedList(names);
}

}  // namespace perdix::verification
