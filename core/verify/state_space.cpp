#include "core/verify/state_space.h"

#include <atomic>
#include <future>
#include <thread>

namespace perdix::verification {
namespace {

/// States that are drafted together. Larger batches hold more drafts in memory, and miss more of each other's ticks.
constexpr std::size_t batchSize = 2048;
/// Fewer states than this do not pay for a thread.
constexpr std::size_t leastForThread = 64;
/// A state with more moves than this is left to the one thread that spends the budget.
constexpr std::size_t largestDraft = 1024;

}  // namespace

StateSpace::StateSpace(const Moves& moves, Budget& budget) : StateGraph(moves, budget) {
    add(moves.start());
}

StateId StateSpace::add(const State& state) {
    if (const std::optional<StateId> known = find(state.words())) return *known;
    if (size() >= mostStates_) throw SpaceFull();
    return store(state.words(), state);
}

StateSpace::Draft StateSpace::draft(StateId id) const {
    Draft found;
    const State from = state(id);
    State to = from;
    found.complete = moves().forEach(from, [&](const Move& move) {
        to = from;
        if (found.known.size() + found.fresh.size() > largestDraft || !moves().apply(move, to, MemoAccess::Read))
            return false;
        const std::optional<StateId> known = find(to.words());
        known ? found.known.push_back(*known) : found.fresh.push_back(to);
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
        moves().forEach(from, [&](const Move& move) {
            budget().check();
            State to = from;
            moves().apply(move, to, MemoAccess::Extend);
            targets.push_back(add(to));
            return true;
        });
    }
    std::sort(targets.begin(), targets.end());
    targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
    std::erase(targets, id);
    setSuccessors(id, targets);
}

/// Threads only read, and their drafts are committed in order, so the numbers of the states do not depend on timing.
void StateSpace::expand(const std::vector<StateId>& ids) {
    std::vector<StateId> waiting;
    std::ranges::copy_if(ids, std::back_inserter(waiting), [this](StateId id) { return !isExpanded(id); });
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
            if (!isExpanded(batch[i])) commit(batch[i], std::move(drafts[i]));
        }
        budget().check();
    }
}

std::vector<Move> StateSpace::movesAlong(const std::vector<StateId>& path) {
    std::vector<Move> made;
    for (std::size_t i = 1; i < path.size(); ++i) {
        const State from = state(path[i - 1]);
        std::optional<Move> smallest;
        moves().forEach(from, [&](const Move& move) {
            budget().check();
            State to = from;
            moves().apply(move, to, MemoAccess::Extend);
            if (to == state(path[i]) && (!smallest || move.taken.size() < smallest->taken.size())) smallest = move;
            return true;
        });
        made.push_back(smallest.value());
    }
    return made;
}

}  // namespace perdix::verification
