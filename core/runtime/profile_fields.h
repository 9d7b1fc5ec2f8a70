// The fields of a profile with their names in JSON, for those who write one and those who read it back.
#pragma once

#include <concepts>
#include <type_traits>

#include "core/runtime/profile.h"

namespace perdix {

template <class Given, class Plain>
concept MaybeConst = std::same_as<std::remove_const_t<Given>, Plain>;

void forEachField(MaybeConst<RuleProfile> auto& rule, auto visit) {
    visit("runs", rule.runs);
    visit("facts", rule.facts);
    visit("seconds", rule.time);
}

void forEachField(MaybeConst<Traffic> auto& traffic, auto visit) {
    visit("facts", traffic.facts);
    visit("bytes", traffic.bytes);
    visit("calls", traffic.calls);
}

void forEachField(MaybeConst<ChannelProfile> auto& channel, auto visit) {
    visit("channel", channel.channel);
    visit("in", channel.in);
    visit("out", channel.out);
}

void forEachField(MaybeConst<CpuSplit> auto& cpu, auto visit) {
    visit("rules", cpu.rules);
    visit("receiving", cpu.receiving);
    visit("system", cpu.system);
    visit("other", cpu.other);
}

void forEachField(MaybeConst<NodeProfile> auto& node, auto visit) {
    visit("node", node.node);
    visit("component", node.component);
    visit("cpu_seconds", node.cpu);
    visit("ticks", node.ticks);
    visit("reads", node.reads);
    visit("writes", node.writes);
    visit("log_flushes", node.logFlushes);
    visit("log_bytes", node.logBytes);
    visit("rules", node.rules);
    visit("channels", node.channels);
}

void forEachField(MaybeConst<Profile> auto& profile, auto visit) {
    visit("commands", profile.commands);
    visit("nodes", profile.nodes);
}

template <class Record>
concept HasNamedFields = requires(Record& record) { forEachField(record, [](const char*, auto&) {}); };

}  // namespace perdix
