#include "core/simulate/virtual_time/links.h"

#include <fmt/format.h>

#include <algorithm>

namespace perdix::simulate {
namespace {

/// A node of a rewritten program is where the node is that it came from.
bool stands(const RegionMember& member, const NodeInfo& node, const Deployment& deployment) {
    const Address& original = deployment[node.self].address;
    return member.component == original.component && member.instance.value_or(original.instance) == original.instance;
}

}  // namespace

Diagnostics checkRegions(const Network& network, const Deployment& deployment) {
    Diagnostics diagnostics;
    for (const RegionMember& member : network.members) {
        const auto isIt = [&](const NodeInfo& node) { return stands(member, node, deployment); };
        if (std::ranges::none_of(deployment.nodes(), isIt))
            addError(diagnostics, member.place, fmt::format("the original program has no `{}`", member.place.text()));
    }
    return diagnostics;
}

Links::Links(const Network& network, const Deployment& deployment, Seconds furtherDelay)
    : network_(network), furtherDelay_(furtherDelay) {
    constexpr double bitsInByte = 8;
    for (const NodeInfo& node : deployment.nodes()) {
        const auto member = std::ranges::find_if(
            network.members, [&](const RegionMember& one) { return stands(one, node, deployment); });
        machines_.add({.region = member == network.members.end() ? 0 : member->region,
                       .nanosecondsForByte = node.isClient() ? 0 : bitsInByte / network.gigabitsPerSecond});
    }
}

Duration Links::Machine::timeFor(std::size_t bytes) const {
    return toDuration(std::chrono::duration<double, std::nano>(nanosecondsForByte * static_cast<double>(bytes)));
}

Instant Links::send(NodeId from, NodeId to, std::size_t bytes, Instant now) {
    Machine& sender = machines_[from];
    sender.sendingUntil = std::max(sender.sendingUntil, now) + sender.timeFor(bytes);
    const auto between = network_.pings.find(std::minmax(sender.region, machines_[to].region));
    const Seconds ping = between == network_.pings.end() ? network_.ping : between->second;
    // A slower interface at the other end takes longer over the same bytes.
    const Duration lag = std::max(machines_[to].timeFor(bytes) - sender.timeFor(bytes), Duration::zero());
    return sender.sendingUntil + lag + toDuration((ping / 2) + furtherDelay_);
}

Instant Links::receive(NodeId to, std::size_t bytes, Instant now) {
    Machine& receiver = machines_[to];
    return receiver.receivingUntil = std::max(receiver.receivingUntil + receiver.timeFor(bytes), now);
}

}  // namespace perdix::simulate
