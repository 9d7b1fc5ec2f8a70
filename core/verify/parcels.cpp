#include "core/verify/parcels.h"

#include <algorithm>

#include "core/engine/demands.h"
#include "core/language/located.h"

namespace perdix::verification {

Parcels::Parcels(const ProgramPtr& program, const Executable& executable, const FaultBounds& faults)
    : executable_(executable), faults_(faults), influence_(program), inputs_(simulate::scenarioInputs(executable)) {
    for (const simulate::ScenarioInput& input : inputs_) {
        const NodeId to = input.to.value_or(executable.deployment().targetsOf(*input.line).front());
        parcels_.add({ParcelKind::Unsent, to, input.channel, {}, {}, traitsOf(portsOf(to, input.channel))});
    }
    parcels_.resize(faultOf(FaultKind::Restart).index + 1, {ParcelKind::Fault});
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

std::vector<InputPort> Parcels::portsOf(ParcelId id) const {
    const Parcel& parcel = parcels_[id];
    if (parcel.kind != ParcelKind::Timer) return portsOf(parcel.to, parcel.channel);
    const ComponentId component = *executable_.deployment()[parcel.to].component;
    return {{component, executable_.timers(component)[parcel.timer].relation}};
}

const PortTraits* Parcels::traitsOf(const std::vector<InputPort>& ports) {
    const auto [entry, added] = traits_.try_emplace(ports);
    if (added) entry->second = influence_.traitsOf(ports);
    return &entry->second;
}

std::vector<RuleRef> Parcels::rulesAfter(ParcelId timer) const {
    return influence_.rulesAfter(portsOf(timer).front());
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

ParcelId Parcels::inputFor(ParcelId unsent, const SendEvent& send) {
    const auto [entry, added] = ways_.try_emplace({unsent, send.to, send.fact}, parcels_.size() + 1);
    if (!added) return entry->second;
    Parcel parcel{.kind = ParcelKind::Sent,
                  .to = send.to,
                  .channel = parcels_[unsent].channel,
                  .values = send.fact.values,
                  .unsent = unsent};
    parcel.sent = parcels_.add(parcel);
    parcel.kind = ParcelKind::Input;
    parcel.traits = parcels_[unsent].traits;
    return parcels_.add(std::move(parcel));
}

const std::vector<ParcelId>* Parcels::inputsAfter(const std::vector<ParcelId>& outputs) const {
    const auto known = inputsAfter_.find(outputs);
    return known == inputsAfter_.end() ? nullptr : &known->second;
}

void Parcels::allowInputsAfter(const std::vector<ParcelId>& outputs) {
    std::set<Fact> facts;
    for (const ParcelId output : outputs) {
        for (Fact& fact : executable_.factsOf(parcels_[output].channel, parcels_[output].values))
            facts.insert(std::move(fact));
    }
    std::vector<ParcelId> allowed;
    for (std::size_t input = 0; input < inputs_.size(); ++input) {
        for (const SendEvent& way : simulate::waysToSend(inputs_[input], executable_.deployment(), facts))
            allowed.push_back(inputFor(ParcelId(input), way));
    }
    inputsAfter_[outputs] = std::move(allowed);
}

bool Parcels::isAwaited(const Parcel& output) const {
    const std::vector<Fact> facts = executable_.factsOf(output.channel, output.values);
    const auto awaitsOne = [&](const Atom* awaited) {
        const language::FactPattern pattern = engine::patternOf(*awaited, {});
        return std::ranges::any_of(facts, [&](const Fact& fact) { return pattern.matches(fact); });
    };
    return std::ranges::any_of(inputs_, [&](const simulate::ScenarioInput& input) {
        return std::ranges::any_of(outputsOf(*input.line), awaitsOne);
    });
}

Origin Parcels::originOf(NodeId from, NodeId to) const {
    const Deployment& deployment = executable_.deployment();
    if ((from == to || deployment.isReliable(from, to)) && faults_.drops + faults_.restarts > 0)
        return Origin::Reliable;
    return faults_.restarts > 0 && deployment[from].self == deployment[to].self ? Origin::Domain : Origin::Outside;
}

ParcelId Parcels::message(NodeId from, NodeId to, ChannelId channel, std::vector<Value> values) {
    return message(originOf(from, to), to, channel, std::move(values));
}

ParcelId Parcels::message(Origin origin, NodeId to, ChannelId channel, std::vector<Value> values) {
    const Deployment& deployment = executable_.deployment();
    const auto [entry, added] = messages_.try_emplace({to, channel, values, origin}, parcels_.size());
    if (!added) return entry->second;
    Parcel parcel{.to = to, .channel = channel, .values = std::move(values), .origin = origin};
    if (deployment[to].isClient()) {
        parcel.kind = ParcelKind::Output;
        parcel.isAwaited = isAwaited(parcel);
    } else {
        parcel.traits = traitsOf(portsOf(to, channel));
    }
    return parcels_.add(std::move(parcel));
}

ParcelId Parcels::counterpartOf(ParcelId id, NodeId to, std::vector<Value> values) {
    const Parcel& parcel = parcels_[id];
    switch (parcel.kind) {
    case ParcelKind::Fault: return id;
    case ParcelKind::Message:
    case ParcelKind::Output: return message(parcel.origin, to, parcel.channel, std::move(values));
    case ParcelKind::Timer:
        return *std::ranges::find_if(
            timers_, [&](ParcelId one) { return parcels_[one].to == to && parcels_[one].timer == parcel.timer; });
    case ParcelKind::Unsent: {
        const auto isIt = [&](const auto& input) {
            return input.line == inputs_[id.index].line && input.to.value_or(to) == to;
        };
        return ParcelId(static_cast<std::size_t>(std::ranges::find_if(inputs_, isIt) - inputs_.begin()));
    }
    case ParcelKind::Input:
    case ParcelKind::Sent: break;
    }
    const bool isSent = parcel.kind == ParcelKind::Sent;
    const SendEvent send{to, {executable_.channels()[parcel.channel].name, std::move(values)}};
    const ParcelId input = inputFor(counterpartOf(parcel.unsent, to, {}), send);
    return isSent ? parcels_[input].sent : input;
}

std::vector<Fact> Parcels::factsReceived(NodeId client, ChannelId channel, const std::vector<Value>& values) const {
    std::vector<Fact> facts = executable_.factsOf(channel, values);
    if (client == executable_.deployment().clients().front()) return facts;
    for (Fact& fact : facts) fact = language::locatedFact(std::move(fact), executable_.deployment()[client].address);
    return facts;
}

std::uint32_t Parcels::enoughCopies(ParcelId id) const {
    const PortTraits* traits = parcels_[id].traits;
    if (!traits) return manyCopies;
    if (traits->repeat != RepeatEffect::None && traits->repeat != RepeatEffect::RepeatsOutputs) return mostCopies;
    // Each of these faults can undo what one copy has done.
    const auto spare = static_cast<std::uint32_t>(faults_.drops + faults_.restarts);
    return std::min((traits->repeat == RepeatEffect::None ? 1 : manyCopies) + spare, mostCopies);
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
