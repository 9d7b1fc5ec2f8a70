#include "core/verify/parcels.h"

#include <algorithm>

namespace perdix::verification {

Parcels::Parcels(const ProgramPtr& program, const Executable& executable)
    : executable_(executable), influence_(program), inputs_(simulate::scenarioInputs(executable)) {
    for (const simulate::ScenarioInput& input : inputs_)
        parcels_.add({ParcelKind::Input,
                      input.to,
                      input.channel,
                      input.fact.values,
                      {},
                      traitsOf(portsOf(input.to, input.channel))});
    for (const NodeId node : executable.deployment().nodes().ids()) {
        const std::optional<ComponentId> component = executable.deployment()[node].component;
        if (!component) continue;
        const IdVector<TimerId, Timer>& timers = executable.timers(*component);
        for (const TimerId timer : timers.ids())
            timers_.push_back(parcels_.add(
                {ParcelKind::Timer, node, {}, {}, timer, traitsOf({{*component, timers[timer].relation}})}));
    }
}

std::vector<InputPort> Parcels::portsOf(NodeId to, ChannelId channel) const {
    const ComponentId component = *executable_.deployment()[to].component;
    const Channel& shape = executable_.channels()[channel];
    std::vector<InputPort> ports{{component, shape.relation}};
    if (shape.bundle) ports.push_back({component, executable_.program().relations[shape.relation].sealing->marker});
    return ports;
}

const PortTraits* Parcels::traitsOf(const std::vector<InputPort>& ports) {
    const auto [entry, added] = traits_.try_emplace(ports);
    if (added) entry->second = influence_.traitsOf(ports);
    return &entry->second;
}

std::vector<RuleRef> Parcels::rulesAfter(ParcelId timer) const {
    const ComponentId component = *executable_.deployment()[parcels_[timer].to].component;
    return influence_.rulesAfter({component, executable_.timers(component)[parcels_[timer].timer].relation});
}

std::vector<ParcelId> Parcels::timersBehind(const Names& relations) const {
    const CheckedProgram& program = executable_.program();
    const auto givesOne = [&](RuleRef ref) {
        return std::ranges::any_of(deliveredBy(program, program.rule(ref)),
                                   [&](RelationId id) { return relations.contains(program.relations[id].name); });
    };
    std::vector<ParcelId> timers = timers_;
    std::erase_if(timers, [&](ParcelId timer) { return std::ranges::none_of(rulesAfter(timer), givesOne); });
    return timers;
}

ParcelId Parcels::message(NodeId to, ChannelId channel, std::vector<Value> values) {
    const auto [entry, added] = messages_.try_emplace({to, channel, values}, parcels_.size());
    if (!added) return entry->second;
    Parcel parcel{ParcelKind::Message, to, channel, std::move(values)};
    if (executable_.deployment()[to].isClient()) {
        parcel.kind = ParcelKind::Output;
        const std::vector<Fact> facts = executable_.factsOf(channel, parcel.values);
        for (std::size_t input = 0; input < inputs_.size(); ++input) {
            if (inputs_[input].line->output && simulate::isEnabled(inputs_[input], {facts.begin(), facts.end()}))
                parcel.enables.emplace_back(input);
        }
    } else {
        parcel.traits = traitsOf(portsOf(to, channel));
    }
    return parcels_.add(std::move(parcel));
}

std::uint32_t Parcels::enoughCopies(ParcelId id) const {
    const PortTraits* traits = parcels_[id].traits;
    if (traits && traits->repeat == RepeatEffect::None) return 1;
    return !traits || traits->repeat == RepeatEffect::RepeatsOutputs ? manyCopies : mostCopies;
}

std::uint32_t Parcels::omegaOf(ParcelId id) const {
    return parcels_[id].traits && enoughCopies(id) > 1 ? omega : enoughCopies(id);
}

bool Parcels::markEndless(ParcelId id) {
    const Parcel& parcel = parcels_[id];
    if (parcel.kind == ParcelKind::Output || !influence_.markEndless(portsOf(parcel.to, parcel.channel))) return false;
    for (auto& [ports, traits] : traits_) traits = influence_.traitsOf(ports);
    anyEndless_ = true;
    return true;
}

}  // namespace perdix::verification
