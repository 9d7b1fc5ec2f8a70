#include "core/language/placement.h"

#include <algorithm>
#include <tuple>

#include "core/language/provenance.h"

namespace perdix::language {
namespace {

bool differOnlyInRules(const Placement::Channel& one, const Placement::Channel& other) {
    return std::tie(one.from, one.to, one.addressed, one.ordering, one.acknowledgement) ==
           std::tie(other.from, other.to, other.addressed, other.ordering, other.acknowledgement);
}

}  // namespace

const Partitioning* Placement::partitioningOf(ComponentUid component) const {
    const auto found = partitionings_.find(component);
    return found == partitionings_.end() ? nullptr : &found->second;
}

Partitioning* Placement::partitioningOf(ComponentUid component) {
    const auto found = partitionings_.find(component);
    return found == partitionings_.end() ? nullptr : &found->second;
}

void Placement::setPartitioning(ComponentUid component, std::optional<Partitioning> partitioning) {
    if (partitioning) {
        partitionings_[component] = std::move(*partitioning);
    } else {
        partitionings_.erase(component);
    }
}

const Placement::Channel* Placement::channelFor(RuleUid rule, const std::string& addressed) const {
    const auto found = channelsByRule_.find(rule);
    if (found == channelsByRule_.end()) return nullptr;
    for (const std::size_t index : found->second) {
        if (channels_[index].addressed == addressed) return &channels_[index];
    }
    return nullptr;
}

const Placement::Channel* Placement::batchChannelOf(RuleUid rule) const {
    const auto found = channelsByRule_.find(rule);
    if (found == channelsByRule_.end()) return nullptr;
    const Channel& channel = channels_[*found->second.begin()];
    return channel.isBatched() ? &channel : nullptr;
}

void Placement::indexRulesOf(std::size_t channel) {
    for (const RuleUid rule : channels_[channel].rules) channelsByRule_[rule].insert(channel);
}

void Placement::connect(Channel channel) {
    const auto like =
        std::ranges::find_if(channels_, [&](const Channel& one) { return differOnlyInRules(one, channel); });
    const auto index = static_cast<std::size_t>(like - channels_.begin());
    if (like == channels_.end()) {
        channels_.push_back(std::move(channel));
    } else {
        like->rules.merge(channel.rules);
        like->gatheredSeals.merge(channel.gatheredSeals);
    }
    indexRulesOf(index);
}

std::vector<Placement::Channel> Placement::disconnect(RuleUid rule) {
    std::vector<Channel> left;
    const auto entry = channelsByRule_.extract(rule);
    if (entry.empty()) return left;
    for (const std::size_t index : entry.mapped()) {
        channels_[index].rules.erase(rule);
        left.emplace_back(channels_[index]).rules = {rule};
    }
    if (std::erase_if(channels_, [](const Channel& channel) { return channel.rules.empty(); }) > 0) {
        channelsByRule_.clear();
        for (std::size_t index = 0; index < channels_.size(); ++index) indexRulesOf(index);
    }
    return left;
}

void Placement::redirect(RuleUid rule, ComponentUid from, const std::string& addressed, ComponentUid to) {
    if (!channelFor(rule, addressed)) return connect({.from = from, .to = to, .addressed = addressed, .rules = {rule}});
    for (Channel& channel : disconnect(rule)) {
        if (channel.addressed == addressed) channel.to = to;
        connect(std::move(channel));
    }
}

const Placement& placementOf(const CheckedProgram& program) {
    static const Placement asWritten;
    return program.placement ? *program.placement : asWritten;
}

const Partitioning* partitioningOf(const CheckedProgram& program, ComponentId component) {
    return placementOf(program).partitioningOf(program.component(component).uid);
}

bool isBatched(const CheckedProgram& program, const Rule& rule) {
    return placementOf(program).batchChannelOf(rule.uid) != nullptr;
}

bool awaitsAcknowledgement(const CheckedProgram& program, const Rule& rule) {
    const Placement::Channel* channel = placementOf(program).batchChannelOf(rule.uid);
    return channel && channel->acknowledgement == Acknowledgement::Awaited;
}

const std::string& receiverOf(const CheckedProgram& program, const Rule& rule, const std::string& addressed) {
    const Placement::Channel* channel = placementOf(program).channelFor(rule.uid, addressed);
    return channel ? program.component(*componentWith(program, channel->to)).name : addressed;
}

std::map<RelationId, KeyFunction> keysIn(const CheckedProgram& program, ComponentId component,
                                         const Partitioning& partitioning) {
    std::map<RelationId, KeyFunction> keys;
    for (const auto& [uid, function] : partitioning.keys) {
        if (const std::optional<RelationId> relation = relationWith(program, component, uid))
            keys[*relation] = function;
    }
    return keys;
}

std::set<RelationId> replicatedIn(const CheckedProgram& program, ComponentId component,
                                  const Partitioning& partitioning) {
    std::set<RelationId> inputs;
    if (!partitioning.replicated) return inputs;
    for (const RelationUid uid : *partitioning.replicated) {
        if (const std::optional<RelationId> relation = relationWith(program, component, uid)) inputs.insert(*relation);
    }
    return inputs;
}

}  // namespace perdix::language
