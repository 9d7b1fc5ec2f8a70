#include "core/verify/random/random_search.h"

#include "core/engine/interruption.h"
#include "core/verify/hashing.h"
#include "core/verify/random/guided_search.h"

namespace perdix::verification {
namespace {

/// The limit on states bounds the work too, so that a result need not depend on the speed of the machine.
constexpr std::size_t movesForEachState = 3;
/// A comparison stores the states that it meets. It may have one part in so many of the limit.
constexpr std::size_t partsOfStates = 5;
/// A move counts as one, and so does each state that is stored. A tick that the engine has to run counts as more.
constexpr std::size_t workInTurn = 4096;
constexpr std::size_t workOfTick = 4;
/// The memos of all goals together hold about so many ticks. A goal that has its share starts again with a new seed.
constexpr std::size_t mostTicks = 600'000;

}  // namespace

/// The search for one goal.
class RandomSearch::Hunt {
public:
    Hunt(const Pairing& pairing, const VerifyOptions& options, const Goal& goal, std::size_t goals)
        : pairing_(pairing),
          options_(options),
          goal_(goal),
          budget_(options, {options.maxStates / partsOfStates / goals, options.maxTime}, pairing.original->limits),
          mostWork_(std::min(options.maxStates, std::numeric_limits<std::size_t>::max() / movesForEachState) *
                    movesForEachState / goals),
          mostTicks_(mostTicks / goals) {}

    bool isOver() const { return isOver_; }
    std::size_t schedules() const { return schedules_; }
    void addCoverageTo(Coverage& coverage) const {
        if (subjects_) (*subjects_)[Side::Original].addCoverageTo(coverage);
    }

    std::optional<Counterexample> takeTurn() {
        try {
            const engine::Interruption interruption([this] { budget_.check(); });
            for (const std::size_t end = std::min(work_ + workInTurn, mostWork_); work_ < end && !isOver_;) {
                if (std::optional<Counterexample> found = playRun()) return found;
            }
            isOver_ = isOver_ || work_ >= mostWork_;
        } catch (const OutOfBudget&) {
            isOver_ = true;
        }
        return std::nullopt;
    }

private:
    std::optional<Counterexample> playRun() {
        try {
            if (!search_) begin();
            const std::size_t before = workSoFar();
            std::optional<Counterexample> found = search_->playRun();
            ++schedules_;
            work_ += workSoFar() - before;
            isOver_ = search_->isStale();
            if (ticks() > mostTicks_) end(true);
            return found;
        } catch (CountingChanged) {
            end(false);
            return std::nullopt;
        }
    }

    void begin() {
        if (!subjects_) subjects_.emplace(pairing_, options_);
        check_ = subjects_->checkFor(goal_, options_.reduce, budget_);
        search_.emplace(*check_->runJudge(), budget_, mix(options_.simulation.seed, beginnings_++));
    }

    void end(bool forgetsTicks) {
        search_.reset();
        check_.reset();
        if (forgetsTicks) subjects_.reset();
    }

    std::size_t ticks() const { return check_->runJudge()->moves().memo().ticks(); }
    std::size_t workSoFar() const { return search_->moves() + budget_.states() + (workOfTick * ticks()); }

    const Pairing& pairing_;
    const VerifyOptions& options_;
    Goal goal_;
    Budget budget_;
    std::size_t mostWork_;
    std::size_t mostTicks_;
    std::optional<Subjects> subjects_;
    std::unique_ptr<Check> check_;
    std::optional<GuidedSearch> search_;
    std::uint64_t beginnings_ = 0;
    std::size_t work_ = 0;
    std::size_t schedules_ = 0;
    bool isOver_ = false;
};

RandomSearch::RandomSearch(const Pairing& pairing, VerifyOptions options, const std::vector<Goal>& goals)
    : pairing_(pairing), options_(std::move(options)) {
    options_.stop = stop_.get_token();
    options_.onProgress = {};
    for (const Goal& goal : goals) {
        if (!goal.isLight()) shares_.push_back({goal});
    }
    result_ = std::async(std::launch::async, &RandomSearch::run, this);
}

std::optional<RandomSearch::Finding> RandomSearch::run() {
    std::vector<std::unique_ptr<Hunt>> hunts;
    hunts.reserve(shares_.size());
    for (const Share& share : shares_)
        hunts.push_back(std::make_unique<Hunt>(pairing_, options_, share.goal, shares_.size()));
    const auto goesOn = [](const std::unique_ptr<Hunt>& hunt) { return hunt != nullptr; };
    for (std::size_t at = 0; std::ranges::any_of(hunts, goesOn); at = (at + 1) % hunts.size()) {
        if (!hunts[at]) continue;
        std::optional<Counterexample> found = hunts[at]->takeTurn();
        std::unique_lock lock(mutex_);
        shares_[at].schedules = hunts[at]->schedules();
        hunts[at]->addCoverageTo(coverage_);
        const bool isDropped = shares_[at].isDropped;
        lock.unlock();
        if (found && !isDropped) {
            hasFinding_ = true;
            return Finding{shares_[at].goal, std::move(*found)};
        }
        if (isDropped || hunts[at]->isOver()) hunts[at].reset();
    }
    return std::nullopt;
}

void RandomSearch::drop(const Goal& goal) {
    const std::scoped_lock lock(mutex_);
    for (Share& share : shares_) share.isDropped = share.isDropped || share.goal == goal;
}

bool RandomSearch::waitFor(std::chrono::milliseconds time) const {
    return !result_.valid() || result_.wait_for(time) == std::future_status::ready;
}

std::optional<RandomSearch::Finding> RandomSearch::finish() {
    stop_.request_stop();
    std::optional<Finding> finding = result_.valid() ? result_.get() : std::nullopt;
    hasFinding_ = false;
    return finding;
}

std::size_t RandomSearch::schedules() const {
    const std::scoped_lock lock(mutex_);
    std::size_t schedules = 0;
    for (const Share& share : shares_) schedules += share.isDropped ? 0 : share.schedules;
    return schedules;
}

Coverage RandomSearch::coverage() const {
    const std::scoped_lock lock(mutex_);
    return coverage_;
}

}  // namespace perdix::verification
