#include "core/verify/random/guided_search.h"

#include "core/verify/random/scheduler.h"
#include "core/verify/random/shrink.h"

namespace perdix::verification {
namespace {

/// Of a stretch, since it last found something new.
constexpr std::size_t mostTries = 24;
constexpr std::uint32_t longestRun = 400;
constexpr std::size_t leastRunsToBeStale = 10'000;

}  // namespace

bool GuidedSearch::isStale() const {
    return runs_ > leastRunsToBeStale + (10 * runsAtLastNews_);
}

CheckpointPtr GuidedSearch::extended(const CheckpointPtr& run, Move move, State after, RunSetId runs) const {
    const auto isScarce = [this](ParcelId parcel) {
        return judge_.moves().memo().parcels()[parcel].kind != ParcelKind::Message;
    };
    const auto spent = run->spent + static_cast<std::uint32_t>(std::ranges::count_if(move.taken, isScarce));
    return std::make_shared<const Checkpoint>(
        Checkpoint{run, std::move(move), std::move(after), runs, run->length + 1, spent});
}

std::optional<Counterexample> GuidedSearch::playRun() {
    const Moves& moves = judge_.moves();
    budget_.check();
    ++runs_;
    ++moves_;
    if (!archive_ || generation_ != judge_.generation()) {
        const State start = moves.start();
        const std::optional<RunSetId> runs = judge_.after({}, start);
        if (!runs || judge_.endsBadly(start)) {
            if (std::optional<Counterexample> found = confirmShrunk(judge_, {}, budget_); found || !runs) return found;
        }
        generation_ = judge_.generation();
        archive_.emplace().offer(std::make_shared<const Checkpoint>(Checkpoint{nullptr, {}, start, *runs}),
                                 features_.of(start));
    }
    CheckpointPtr run = archive_->pick(random_);
    Scheduler scheduler(moves, random_);
    for (std::size_t tries = 0; tries < mostTries && run->length < longestRun; ++tries) {
        std::optional<Move> move = scheduler.next(run->state);
        if (!move) break;
        ++moves_;
        State after = run->state;
        moves.apply(*move, after, MemoAccess::Extend);
        if (!scheduler.note(run->state, *move, after)) continue;
        const std::optional<RunSetId> runs = judge_.after(run->runs, after);
        run = extended(run, std::move(*move), std::move(after), runs.value_or(RunSetId()));
        if (!runs) return confirmShrunk(judge_, run->path(), budget_);
        if (!archive_->offer(run, features_.of(run->state))) continue;
        runsAtLastNews_ = runs_;
        tries = std::min(tries, mostTries / 2);
    }
    return judge_.endsBadly(run->state) ? confirmShrunk(judge_, run->path(), budget_) : std::nullopt;
}

}  // namespace perdix::verification
