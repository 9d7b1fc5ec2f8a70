#include "core/verify/state_space.h"

#include <fmt/format.h>

#include <atomic>
#include <future>
#include <thread>

#include "core/language/located.h"

namespace perdix::verification {
namespace {

/// States that are drafted together. Larger batches hold more drafts in memory, and miss more of each other's ticks.
constexpr std::size_t batchSize = 2048;
/// Fewer states than this do not pay for a thread.
constexpr std::size_t leastForThread = 64;
/// A state with more moves than this is left to the one thread that spends the budget.
constexpr std::size_t largestDraft = 1024;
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

StateSpace::StateSpace(const Moves& moves, Budget& budget) : moves_(moves), budget_(budget) {
    add(moves.start());
}

StateId StateSpace::add(const State& state) {
    if (const auto known = stateIds_.find(bytesOf(state.words())); known != stateIds_.end()) return known->second;
    if (size() >= mostStates_) throw SpaceFull();
    budget_.spendState();
    auto* stored = static_cast<std::uint32_t*>(arena_.allocate(state.words().size_bytes(), alignof(std::uint32_t)));
    std::ranges::copy(state.words(), stored);
    const State::Words words(stored, state.words().size());
    return stateIds_[bytesOf(words)] = states_.add({words, internView(state)});
}

ViewId StateSpace::internView(const State& state) {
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

StateSpace::Draft StateSpace::draft(StateId id) const {
    Draft found;
    const State from = state(id);
    State to = from;
    found.complete = moves_.forEach(from, [&](const Move& move) {
        to = from;
        if (found.known.size() + found.fresh.size() > largestDraft || !moves_.apply(move, to, MemoAccess::Read))
            return false;
        const auto known = stateIds_.find(bytesOf(to.words()));
        known == stateIds_.end() ? found.fresh.push_back(to) : found.known.push_back(known->second);
        return true;
    });
    return found;
}

void StateSpace::commit(StateId id, Draft draft) {
    std::vector<StateId>& targets = draft.known;
    if (draft.complete) {
        for (const State& fresh : draft.fresh) targets.push_back(add(fresh));
    } else {
        targets.clear();
        const State from = state(id);
        moves_.forEach(from, [&](const Move& move) {
            budget_.check();
            State to = from;
            moves_.apply(move, to, MemoAccess::Extend);
            targets.push_back(add(to));
            return true;
        });
    }
    std::sort(targets.begin(), targets.end());
    targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
    std::erase(targets, id);
    if (edges_.size() > mostEdges) throw OutOfBudget(fmt::format("reached its limit of {} moves", mostEdges));
    states_[id].expanded = true;
    states_[id].firstEdge = edges_.size();
    states_[id].edgeCount = static_cast<std::uint32_t>(targets.size());
    edges_.insert(edges_.end(), targets.begin(), targets.end());
}

/// Threads only read, and their drafts are committed in order, so the numbers of the states do not depend on timing.
void StateSpace::expand(const std::vector<StateId>& ids) {
    std::vector<StateId> waiting;
    std::ranges::copy_if(ids, std::back_inserter(waiting), [this](StateId id) { return !states_[id].expanded; });
    for (std::size_t first = 0; first < waiting.size(); first += batchSize) {
        const auto batch = std::span(waiting).subspan(first, std::min(batchSize, waiting.size() - first));
        std::vector<Draft> drafts(batch.size());
        std::atomic<std::size_t> next = 0;
        const auto work = [&] {
            for (std::size_t i = next++; i < batch.size(); i = next++) drafts[i] = draft(batch[i]);
        };
        std::vector<std::future<void>> helpers;
        const std::size_t threads =
            std::min<std::size_t>(std::thread::hardware_concurrency(), batch.size() / leastForThread);
        for (std::size_t i = 1; i < threads; ++i) helpers.push_back(std::async(std::launch::async, work));
        work();
        for (std::future<void>& helper : helpers) helper.get();
        for (std::size_t i = 0; i < batch.size(); ++i) {
            if (!states_[batch[i]].expanded) commit(batch[i], std::move(drafts[i]));
        }
        budget_.check();
    }
}

std::vector<Move> StateSpace::movesAlong(const std::vector<StateId>& path) const {
    std::vector<Move> moves;
    for (std::size_t i = 1; i < path.size(); ++i) {
        const State from = state(path[i - 1]);
        std::optional<Move> smallest;
        moves_.forEach(from, [&](const Move& move) {
            budget_.check();
            State to = from;
            moves_.apply(move, to, MemoAccess::Extend);
            if (to == state(path[i]) && (!smallest || move.taken.size() < smallest->taken.size())) smallest = move;
            return true;
        });
        moves.push_back(smallest.value());
    }
    return moves;
}

}  // namespace perdix::verification
