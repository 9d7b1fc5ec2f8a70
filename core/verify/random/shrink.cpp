// Delta debugging (Zeller and Hildebrandt, 2002), on a replay that skips whatever can no longer happen.
#include "core/verify/random/shrink.h"

namespace perdix::verification {
namespace {

/// What is left of the move in this state.
std::optional<Move> possiblePartOf(Move move, const State& state, const Moves& moves) {
    if (move.kind != MoveKind::Tick) {
        const auto isIt = [&](const Move& one) {
            return one.kind == move.kind && one.node == move.node && one.taken == move.taken;
        };
        return std::ranges::any_of(moves.otherMoves(state), isIt) ? std::optional(std::move(move)) : std::nullopt;
    }
    const LocalState& local = moves.memo()[state.local(move.node)];
    if (!local.snapshot) return std::nullopt;
    Move part{move.node, {}};
    for (const Moves::Offer& offer : moves.offersTo(move.node, state)) {
        const auto wanted = static_cast<std::uint32_t>(std::ranges::count(move.taken, offer.parcel));
        part.taken.insert(part.taken.end(), std::min(wanted, offer.copies), offer.parcel);
    }
    return part.taken.empty() && local.quiet ? std::nullopt : std::optional(std::move(part));
}

class Shrinker {
public:
    Shrinker(RunJudge& judge, std::vector<Move> path, Budget& budget)
        : judge_(judge), budget_(budget), best_(std::move(path)) {}

    /// The judge has last seen the run that this gives. Unset if it finds no flaw in the first.
    std::optional<std::vector<Move>> shrink() {
        if (!accept(best_)) return std::nullopt;
        while (dropMoves() || dropParcels()) {
        }
        return accept(best_) ? std::optional(best_) : std::nullopt;
    }

private:
    /// If these moves are flawed, they are the best so far, as far as they happen and up to the flaw.
    bool accept(const std::vector<Move>& path) {
        budget_.check();
        const Moves& moves = judge_.moves();
        State state = moves.start();
        std::optional<RunSetId> runs = judge_.after({}, state);
        std::vector<Move> made;
        for (auto move = path.begin(); runs && move != path.end(); ++move) {
            std::optional<Move> part = possiblePartOf(*move, state, moves);
            if (!part) continue;
            moves.apply(made.emplace_back(std::move(*part)), state, MemoAccess::Extend);
            runs = judge_.after(*runs, state);
        }
        if (runs && !judge_.endsBadly(state)) return false;
        best_ = std::move(made);
        return true;
    }

    bool dropMoves() {
        const std::size_t before = best_.size();
        for (std::size_t chunk = (best_.size() + 1) / 2; chunk > 0; chunk /= 2) {
            for (std::size_t first = 0; first < best_.size();) {
                std::vector<Move> fewer = best_;
                const auto at = [&](std::size_t position) {
                    return fewer.begin() + static_cast<std::ptrdiff_t>(std::min(position, fewer.size()));
                };
                fewer.erase(at(first), at(first + chunk));
                if (!accept(fewer)) first += chunk;
            }
        }
        return best_.size() < before;
    }

    bool dropParcels() {
        for (std::size_t move = 0; move < best_.size(); ++move) {
            for (std::size_t at = 0; best_[move].taken.size() > 1 && at < best_[move].taken.size(); ++at) {
                std::vector<Move> fewer = best_;
                fewer[move].taken.erase(fewer[move].taken.begin() + static_cast<std::ptrdiff_t>(at));
                if (accept(fewer)) return true;
            }
        }
        return false;
    }

    RunJudge& judge_;
    Budget& budget_;
    std::vector<Move> best_;
};

std::optional<Counterexample> shrunkInTime(RunJudge& judge, const std::vector<Move>& path, Budget& budget) {
    try {
        const std::optional<std::vector<Move>> shrunk = Shrinker(judge, path, budget).shrink();
        return shrunk ? judge.confirm(*shrunk) : std::nullopt;
    } catch (const OutOfBudget&) {
        return std::nullopt;
    }
}

}  // namespace

std::optional<Counterexample> confirmShrunk(RunJudge& judge, const std::vector<Move>& path, Budget& budget) {
    std::optional<Counterexample> found = judge.confirm(path);
    if (!found) return std::nullopt;
    if (std::optional<Counterexample> smaller = shrunkInTime(judge, path, budget)) found = std::move(smaller);
    found->shortest = false;
    return found;
}

}  // namespace perdix::verification
