#include "core/verify/reduce/labels.h"

namespace perdix::verification {

Labels::Labels(const Question& question) : question_(question) {
    labels_.intern({});
}

LabelId Labels::intern(Label label) {
    std::sort(label.sent.begin(), label.sent.end());
    std::sort(label.flooded.begin(), label.flooded.end());
    label.flooded.erase(std::unique(label.flooded.begin(), label.flooded.end()), label.flooded.end());
    for (WatchedFacts& facts : label.facts) std::sort(facts.begin(), facts.end());
    return labels_.intern(std::move(label));
}

bool Labels::isKept(ParcelId id) const {
    const Parcel& parcel = question_.parcels[id];
    if (parcel.kind != ParcelKind::Output || parcel.isAwaited || question_.purpose == Purpose::Histories) return true;
    if (question_.purpose == Purpose::HeldFacts) return false;
    return std::ranges::any_of(question_.memo.executable()->factsOf(parcel.channel, parcel.values),
                               [this](const Fact& fact) { return question_.watched.contains(fact.relation); });
}

std::vector<WatchedFacts> Labels::newFactsOf(LocalId before, const TickResult& result) const {
    const WatchedFacts& idle = question_.memo[before].idleFacts;
    std::set<WatchedFactId> known(idle.begin(), idle.end());
    std::vector<WatchedFacts> ticks;
    for (WatchedFacts facts : result.facts) {
        std::erase_if(facts, [&](WatchedFactId fact) { return !known.insert(fact).second; });
        if (facts.empty()) continue;
        if (ticks.empty() || question_.seesOrderOfFacts()) ticks.emplace_back();
        ticks.back().insert(ticks.back().end(), facts.begin(), facts.end());
    }
    return ticks;
}

LabelId Labels::of(LocalId before, TickResultId id, bool isRepeatable, std::optional<FaultKind> fault) {
    const auto make = [&] {
        const TickResult& result = question_.memo[id];
        const LocalState& after = question_.memo[result.next];
        Label label{.facts = newFactsOf(before, result), .fault = fault, .fails = after.failure.has_value()};
        (isRepeatable ? label.flooded : label.sent) = result.sent;
        // A restart loses what the node had in flight to itself, so there it floods anew.
        std::ranges::set_difference(after.standing, fault ? std::vector<ParcelId>() : question_.memo[before].standing,
                                    std::back_inserter(label.flooded));
        for (std::vector<ParcelId>* parcels : {&label.sent, &label.flooded})
            std::erase_if(*parcels, [this](ParcelId parcel) { return !isKept(parcel); });
        if (question_.purpose == Purpose::PresentFacts && lookOf(result.next) != lookOf(before))
            label.look = lookOf(result.next);
        return intern(std::move(label));
    };
    return isRepeatable ? make() : remembered(ofTicks_, id, make);
}

LocalId Labels::lookOf(LocalId local) {
    if (!question_.memo[local].snapshot) return local;
    return remembered(looks_, local, [&] {
        const std::vector<Fact> facts = question_.memo.presentFacts(local, question_.watched);
        return firstWithFacts_.try_emplace({question_.memo[local].node, {facts.begin(), facts.end()}}, local)
            .first->second;
    });
}

State Labels::sharedPartOf(const State& state) const {
    State shared(0);
    shared.setHeld(state.held());
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        const ParcelId id = state.parcelAt(at);
        const Parcel& parcel = question_.parcels[id];
        if ((!parcel.traits || parcel.kind == ParcelKind::Unsent) && isKept(id))
            shared.setCopies(id, state.copiesAt(at));
    }
    return shared;
}

LabelId Labels::merged(const std::vector<std::pair<NodeId, LabelId>>& movers) {
    Label all;
    for (const auto& [node, id] : movers) {
        const Label& label = labels_[id];
        std::ranges::copy(label.sent, std::back_inserter(all.sent));
        std::ranges::copy(label.flooded, std::back_inserter(all.flooded));
        std::ranges::copy(label.facts, std::back_inserter(all.facts));
        all.fault = label.fault;
        all.fails = all.fails || label.fails;
    }
    return intern(std::move(all));
}

std::vector<NodeId> Labels::targetsOf(ParcelId unsent) const {
    const simulate::ScenarioInput& input = question_.parcels.inputs()[unsent.index];
    return input.to ? std::vector{*input.to} : question_.deployment().targetsOf(*input.line);
}

const std::vector<Labels::Delivery>& Labels::deliveriesOf(LabelId id) {
    return remembered(deliveries_, id, [&] {
        std::map<NodeId, Label> parts;
        for (const auto list : {&Label::sent, &Label::flooded}) {
            for (const ParcelId arrival : labels_[id].*list) {
                const Parcel& parcel = question_.parcels[arrival];
                if (parcel.kind == ParcelKind::Message) (parts[parcel.to].*list).push_back(arrival);
                if (parcel.kind != ParcelKind::Input) continue;
                for (const NodeId node : targetsOf(parcel.unsent)) parts[node].sent.push_back(arrival);
            }
        }
        std::vector<Delivery> deliveries;
        deliveries.reserve(parts.size());
        const auto passes = [this](ParcelId parcel) { return question_.parcels[parcel].traits->passesThrough; };
        for (const auto& [node, part] : parts)
            deliveries.push_back({node, intern(part), std::ranges::any_of(part.sent, passes)});
        return deliveries;
    });
}

void Labels::apply(LabelId id, State& shared) {
    const Label& label = labels_[id];
    const Parcels& parcels = question_.parcels;
    if (!label.facts.empty()) {
        shared.setHeld(remembered(heldAfter_, std::pair(shared.held(), id), [&] {
            HeldId held = shared.held();
            for (const WatchedFacts& facts : label.facts) held = question_.memo.extend(held, facts);
            return held;
        }));
    }
    for (const ParcelId parcel : label.sent) {
        if (parcels[parcel].kind == ParcelKind::Input) question_.moves.markSent(parcel, shared);
        if (parcels[parcel].kind == ParcelKind::Output)
            shared.setCopies(parcel, question_.moves.withOneMore(parcel, shared.copiesOf(parcel)));
    }
    for (const ParcelId parcel : label.flooded) {
        if (parcels[parcel].kind == ParcelKind::Output) shared.setCopies(parcel, parcels.omegaOf(parcel));
    }
    if (label.fault)
        shared.setCopies(parcels.faultOf(*label.fault), shared.copiesOf(parcels.faultOf(*label.fault)) - 1);
}

}  // namespace perdix::verification
