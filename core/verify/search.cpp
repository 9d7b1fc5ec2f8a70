#include "core/verify/search.h"

#include <absl/container/flat_hash_set.h>

namespace perdix::verification {
namespace {

constexpr std::size_t longestWalk = 400;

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

std::optional<std::vector<Move>> searchBreadthFirst(StateSpace& space, const Judge& judge) {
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

Walk walkAtRandom(StateSpace& space, const Judge& judge, std::mt19937_64& random) {
    Walk walk;
    State state = space.state({});
    std::optional<RunSetId> runs = judge({}, {});
    while (runs && walk.moves.size() < longestWalk) {
        space.budget().check();
        const std::optional<Move> move = space.moves().randomMove(state, random);
        if (!move) break;
        space.moves().apply(walk.moves.emplace_back(*move), state, MemoAccess::Extend);
        runs = judge(*runs, space.add(state));
    }
    walk.flawed = !runs;
    return walk;
}

std::vector<bool> findFinished(const StateSpace& space) {
    // Views only grow, so two on one path are alike but for repeats if they are equally large.
    IdVector<ViewId, std::size_t> news;
    for (const View& view : space.views())
        news.push_back(view.received.size() + static_cast<std::size_t>(std::ranges::count(view.sent, true)));
    std::vector<bool> finished(space.size(), true);
    for (bool changed = true; changed;) {
        changed = false;
        for (std::size_t index = space.size(); index-- > 0;) {
            const StateId state(index);
            const auto leadsToNews = [&](StateId next) {
                return !finished[next.index] || news[space.viewOf(next)] != news[space.viewOf(state)];
            };
            if (!finished[index] || std::ranges::none_of(space.successors(state), leadsToNews)) continue;
            finished[index] = false;
            changed = true;
        }
    }
    return finished;
}

}  // namespace perdix::verification
