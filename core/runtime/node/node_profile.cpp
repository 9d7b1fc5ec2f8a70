#include "core/runtime/node/node_profile.h"

namespace perdix::runtime {

NodeProfile countedProfile(const Executable& executable, NodeId node, const DriverCounters& before,
                           const DriverCounters& after, TrafficCount received, TrafficCount sent) {
    const NodeInfo& self = executable.deployment()[node];
    NodeProfile profile{.node = self.name,
                        .component = self.address.component,
                        .ticks = after.ticks - before.ticks,
                        .reads = received.calls,
                        .writes = sent.calls};
    for (const engine::RuleCounters& now : after.rules) {
        const engine::RuleCounters& then = before.rules[profile.rules.size()];
        profile.rules.push_back({now.runs - then.runs, now.facts - then.facts, now.time - then.time});
    }
    for (const ChannelId id : executable.channels().ids()) {
        const Channel& channel = executable.channels()[id];
        const auto& relations = executable.program().relations;
        const RelationId named = channel.bundle ? relations[channel.relation].sealing->marker : channel.relation;
        ChannelProfile one{relations[named].name, received[id], sent[id]};
        one.in.facts = after.facts[id].received - before.facts[id].received;
        one.out.facts = after.facts[id].sent - before.facts[id].sent;
        if (one.in.bytes + one.out.bytes + one.out.facts > 0) profile.channels.push_back(std::move(one));
    }
    return profile;
}

}  // namespace perdix::runtime
