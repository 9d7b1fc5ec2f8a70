#include "core/verify/search.h"

#include <absl/container/flat_hash_set.h>

namespace perdix::verification {
namespace {

struct Visit {
    StateId state;
    RunSetId runs;
    std::uint32_t parent = 0;
};

std::vector<StateId> pathTo(const std::vector<Visit>& visits, std::size_t last) {
    std::vector<StateId> path{visits[last].state};
    for (std::size_t at = last; at != 0; at = visits[at].parent) path.push_back(visits[visits[at].parent].state);
    std::ranges::reverse(path);
    return path;
}

}  // namespace

std::optional<std::vector<Move>> searchBreadthFirst(StateGraph& space, const Judge& judge) {
    const std::optional<RunSetId> atStart = judge({}, {});
    if (!atStart) return std::vector<Move>();
    std::vector<Visit> visits{{{}, *atStart}};
    absl::flat_hash_set<std::pair<std::uint32_t, std::uint32_t>> seen{{0, atStart->index}};
    for (std::size_t first = 0; first < visits.size();) {
        // Slices, so that a flaw early in a wide level is found before the budget goes on the rest.
        const std::size_t end = std::min(visits.size(), first + 8192);
        std::vector<StateId> slice;
        for (std::size_t at = first; at < end; ++at) slice.push_back(visits[at].state);
        space.expand(slice);
        space.budget().check();
        for (; first < end; ++first) {
            const Visit from = visits[first];
            for (const StateId next : space.successors(from.state)) {
                const std::optional<RunSetId> runs = judge(from.runs, next);
                if (runs && !seen.emplace(next.index, runs->index).second) continue;
                visits.push_back({next, runs.value_or(RunSetId()), static_cast<std::uint32_t>(first)});
                if (!runs) return space.movesAlong(pathTo(visits, visits.size() - 1));
            }
        }
    }
    return std::nullopt;
}

std::optional<std::vector<Move>> searchForState(StateGraph& space, const std::function<bool(StateId)>& isFlawed) {
    return searchBreadthFirst(
        space, [&](RunSetId runs, StateId state) { return isFlawed(state) ? std::nullopt : std::optional(runs); });
}

void expandAll(StateGraph& space) {
    searchForState(space, [](StateId) { return false; });
}

std::vector<bool> leadingTo(const StateGraph& space, std::vector<bool> marked) {
    const auto isMarked = [&](StateId next) -> bool { return marked[next.index]; };
    for (bool changed = true; changed;) {
        space.budget().check();
        changed = false;
        for (std::size_t index = space.size(); index-- > 0;) {
            if (marked[index] || std::ranges::none_of(space.successors(StateId(index)), isMarked)) continue;
            marked[index] = true;
            changed = true;
        }
    }
    return marked;
}

std::vector<bool> findFinished(const StateGraph& space) {
    IdVector<ViewId, std::size_t> news;
    for (const View& view : space.views()) news.push_back(view.news());
    std::vector<bool> bringsNews(space.size());
    for (StateId state; state.index < space.size(); ++state.index) {
        bringsNews[state.index] = std::ranges::any_of(space.successors(state), [&](StateId next) {
            return news[space.viewOf(next)] != news[space.viewOf(state)];
        });
    }
    std::vector<bool> finished = leadingTo(space, std::move(bringsNews));
    finished.flip();
    return finished;
}

}  // namespace perdix::verification
