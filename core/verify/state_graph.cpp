#include "core/verify/state_graph.h"

#include <fmt/format.h>

#include "core/language/located.h"

namespace perdix::verification {
namespace {

/// Time aside, this bounds the memory that edges take, as states are bounded.
constexpr std::size_t mostEdges = 300'000'000;

std::string_view bytesOf(State::Words words) {
    return {reinterpret_cast<const char*>(words.data()), words.size_bytes()};
}

}  // namespace

std::set<Fact> View::outputs() const {
    std::set<Fact> facts;
    for (const auto& [fact, copies] : received) facts.insert(facts.end(), fact);
    return facts;
}

std::set<Fact> View::plainOutputs() const {
    std::set<Fact> facts;
    for (const auto& [fact, copies] : received) facts.insert(language::unlocatedFact(fact));
    return facts;
}

void View::send(const Parcel& input, const Executable& executable) {
    sent[input.unsent.index].emplace(executable.deployment()[input.to].address,
                                     Fact{executable.channels()[input.channel].name, input.values});
}

std::size_t View::news() const {
    return received.size() + static_cast<std::size_t>(std::ranges::count_if(sent, &SentInputs::value_type::has_value));
}

void View::receive(const Fact& fact, std::uint32_t copies) {
    received[fact] = std::min(received[fact] + copies, manyCopies);
}

std::optional<StateId> StateGraph::find(State::Words words) const {
    const auto known = stateIds_.find(bytesOf(words));
    return known == stateIds_.end() ? std::nullopt : std::optional(known->second);
}

StateId StateGraph::store(State::Words words, const State& seen) {
    budget_.spendState();
    auto* stored = static_cast<std::uint32_t*>(arena_.allocate(words.size_bytes(), alignof(std::uint32_t)));
    std::ranges::copy(words, stored);
    const State::Words kept(stored, words.size());
    return stateIds_[bytesOf(kept)] = states_.add({kept, internView(seen)});
}

void StateGraph::setSuccessors(StateId id, const std::vector<StateId>& targets) {
    if (edges_.size() > mostEdges) throw OutOfBudget(fmt::format("reached its limit of {} moves", mostEdges));
    states_[id].expanded = true;
    states_[id].firstEdge = edges_.size();
    states_[id].edgeCount = static_cast<std::uint32_t>(targets.size());
    edges_.insert(edges_.end(), targets.begin(), targets.end());
}

ViewId StateGraph::internView(const State& state) {
    const Parcels& parcels = moves_.memo().parcels();
    std::vector<std::uint32_t> key;
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        const ParcelKind kind = parcels[state.parcelAt(at)].kind;
        if (kind == ParcelKind::Sent || kind == ParcelKind::Output)
            key.insert(key.end(), {state.parcelAt(at).index, state.copiesAt(at)});
    }
    const auto [entry, added] = viewIds_.try_emplace(std::move(key), views_.size());
    if (!added) return entry->second;
    View view{SentInputs(parcels.inputs().size()), {}};
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        const Parcel& parcel = parcels[state.parcelAt(at)];
        if (parcel.kind == ParcelKind::Sent) view.send(parcel, *moves_.memo().executable());
        if (parcel.kind != ParcelKind::Output) continue;
        for (const Fact& fact : parcels.factsReceived(parcel.to, parcel.channel, parcel.values))
            view.receive(fact, state.copiesAt(at));
    }
    return views_.add(std::move(view));
}

}  // namespace perdix::verification
