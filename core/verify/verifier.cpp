// A verification has four phases:
//   1. The exhaustive searches take turns, each with its share of the budget.
//   2. Once they have taken a moment, the random search starts beside them. A flaw that it finds waits until they have
//      had a fair chance, so that a small program always gets the same counterexample.
//   3. If they end undecided, the random search has what is left of the time.
//   4. After the first flaw, a little time goes to a shortest run, and a little to what else is broken.
#include "core/verify/verifier.h"

#include <deque>

#include "core/verify/random/random_search.h"
#include "core/verify/search_task.h"
#include "core/verify/summary.h"
#include "core/verify/unexercised.h"

namespace perdix::verification {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// Each half of phase 4 has one part in so many of the time.
constexpr double partsOfTime = 12;
/// The search for a shortest run has one part in so many of the states.
constexpr std::size_t partsOfStates = 5;
/// The fair chance of phase 2 is so many states, or one part in so many of the time.
constexpr std::size_t statesBeforeRandomFlaw = 20'000;
constexpr double partsOfTimeBeforeRandomFlaw = 20;
constexpr std::chrono::milliseconds waitBetweenReports(100);

/// Ends a search for a moment, to take in a flaw that the random search has found.
struct RandomFlawWaits : AllowanceSpent {
    RandomFlawWaits() : AllowanceSpent("was cut short by a flaw that a random schedule showed") {}
};

std::size_t weightOf(const Goal& goal) {
    return goal.isLight() ? 1 : 10;
}

PropertyStatus worseOf(std::optional<PropertyStatus> left, std::optional<PropertyStatus> right) {
    for (const PropertyStatus status : {PropertyStatus::Broken, PropertyStatus::Undecided}) {
        if (left == status || right == status) return status;
    }
    return PropertyStatus::Held;
}

class Verifier {
public:
    Verifier(const Pairing& pairing, const VerifyOptions& options, Clock::time_point start)
        : pairing_(pairing), options_(options), start_(start), deadline_(options.maxTime) {
        watched_.onProgress = [this](std::size_t) { onPulse(); };
        for (const Goal& goal : subjects_.goals()) waiting_.push_back(&addTask(goal));
    }

    Verification run() {
        try {
            if (options_.onlyRandom) skipSearches();
            search();
            awaitRandomSearch();
            search();
        } catch (const TickTooLarge& end) {
            tooLarge_ = end.what();
        }
        result_.states = statesSpent();
        random_.reset();
        conclude();
        return std::move(result_);
    }

private:
    struct Task {
        Goal goal;
        SearchTask search;
        /// What has ended it before its end. It completes "the search …".
        std::string obstacle;
        bool isInconclusive = false;
    };

    SearchTask searchFor(const Goal& goal, bool reduce) {
        return {[this, goal, reduce](Budget& budget) { return subjects_.checkFor(goal, reduce, budget, &used_); },
                watched_, pairing_.original->limits, recounts_};
    }

    Task& addTask(const Goal& goal) {
        tasks_.push_back(std::make_unique<Task>(Task{goal, searchFor(goal, options_.reduce)}));
        return *tasks_.back();
    }

    std::size_t statesSpent() const {
        std::size_t states = 0;
        for (const auto& task : tasks_) states += task->search.states();
        return states;
    }

    Seconds elapsed() const { return Clock::now() - start_; }
    Seconds timeLeftOf(Seconds time) const { return std::max<Seconds>(time - elapsed(), Seconds::zero()); }
    Allowance leftToSearch() const { return {options_.maxStates - statesSpent(), timeLeftOf(deadline_)}; }

    /// One flaw in its behaviour is enough, and a program that fails is no measure for another.
    bool isMoot(const Goal& goal) const {
        if (goal.aim == Aim::Properties) return false;
        return subjects_[Side::Original].ruleFails() || std::ranges::any_of(found_, [](const Counterexample& one) {
                   return one.side == Side::Other && one.flaw != Flaw::BrokenProperty && one.flaw != Flaw::Unreached;
               });
    }

    void skipSearches() {
        for (Task* task : std::exchange(waiting_, {})) task->obstacle = "was left out";
    }

    /// Each task has its share of what is left. Those that need more get what the others have not used.
    void search() {
        while (!waiting_.empty()) {
            std::size_t weights = 0;
            for (const Task* task : waiting_) weights += weightOf(task->goal);
            Task& task = *waiting_.front();
            waiting_.pop_front();
            if (!isMoot(task.goal) && !advance(task, leftToSearch().share(weightOf(task.goal), weights)))
                paused_.push_back(&task);
            if (isRandomFlawDue()) takeRandomFlaw();
            const Allowance left = leftToSearch();
            if (waiting_.empty() && left.states > 0 && left.time > Seconds::zero()) waiting_.swap(paused_);
        }
    }

    /// False if it needs more.
    bool advance(Task& task, Allowance allowance) {
        std::optional<Counterexample> found;
        task.obstacle.clear();
        try {
            found = task.search.run(allowance);
        } catch (const TickTooLarge&) {
            throw;
        } catch (const AllowanceSpent& end) {
            task.obstacle = end.what();
            return false;
        } catch (const OutOfBudget& end) {
            task.obstacle = end.what();
            task.isInconclusive = dynamic_cast<const Inconclusive*>(&end) != nullptr;
        }
        task.search.release();
        if (random_ && (task.obstacle.empty() || task.isInconclusive)) random_->drop(task.goal);
        if (found) {
            random_.reset();
            if (options_.reduce) found->shortest = false;
            note(task.goal, shortened(task.goal, std::move(*found)));
        } else if (task.goal.aim == Aim::Properties) {
            Subject& subject = subjects_[task.goal.side];
            if (task.obstacle.empty()) subject.noteSearched(task.goal.group);
            if (task.isInconclusive) subject.noteDoubt(task.goal.group, "the search " + task.obstacle);
        }
        return true;
    }

    /// The reductions add moves of their own, so only a search without them finds the shortest run.
    Counterexample shortened(const Goal& goal, Counterexample found) {
        hasFlaw_ = true;
        const bool isShown = found_.empty() || found.side < found_.front().side;
        if (!options_.reduce || !isShown || goal.isLight() || found.flaw == Flaw::Livelock) return found;
        const Allowance allowance{options_.maxStates / partsOfStates,
                                  std::min(options_.maxTime / partsOfTime, timeLeftOf(options_.maxTime))};
        try {
            return searchFor(goal, false).run(allowance).value_or(std::move(found));
        } catch (const OutOfBudget&) {
            return found;
        }
    }

    /// Goes on to look for what else is broken.
    void note(const Goal& goal, Counterexample found) {
        if (found_.empty()) deadline_ = std::min(deadline_, elapsed() + (options_.maxTime / partsOfTime));
        hasFlaw_ = true;
        Subject& subject = subjects_[found.side];
        const Subject& original = subjects_[Side::Original];
        subject.note(found, goal.properties());
        if (goal.aim == Aim::Properties && !subject.openProperties(goal.group).empty()) addFirst(goal);
        if (found.flaw == Flaw::Failure && found.side == Side::Other && !seeksFailuresOfOriginal() &&
            !original.isSearched() && !original.ruleFails())
            addFirst({Aim::Properties, Side::Original});
        if (options_.prefix) found.shortest = false;
        found_.insert(std::ranges::upper_bound(found_, found.side, {}, &Counterexample::side), std::move(found));
    }

    void addFirst(const Goal& goal) {
        if (!options_.onlyRandom) waiting_.push_front(&addTask(goal));
    }

    /// Whether a task that does so is waiting, or has been cut short.
    bool seeksFailuresOfOriginal() const {
        return std::ranges::any_of(tasks_, [this](const auto& task) {
            return task->goal.aim == Aim::Properties && task->goal.side == Side::Original && !task->goal.group.single &&
                   (!task->obstacle.empty() || std::ranges::count(waiting_, task.get()) > 0);
        });
    }

    /// For all goals, so that what it finds does not depend on when it starts.
    void startRandomSearch() {
        if (random_ || hasFlaw_) return;
        VerifyOptions options = options_;
        options.maxTime = timeLeftOf(options_.maxTime);
        random_.emplace(pairing_, std::move(options), subjects_.goals());
        for (const auto& task : tasks_) {
            if (task->search.isReleased() && (task->obstacle.empty() || task->isInconclusive))
                random_->drop(task->goal);
        }
    }

    bool isRandomFlawDue() const {
        return random_ && random_->hasFinding() &&
               (statesSpent() >= statesBeforeRandomFlaw || elapsed() > options_.maxTime / partsOfTimeBeforeRandomFlaw);
    }

    void takeRandomFlaw() {
        std::optional<RandomSearch::Finding> finding = random_->finish();
        result_.randomSchedules = random_->schedules();
        if (!finding) return;
        // Its search may have properties that are about to be forgotten.
        const auto isItsTask = [&](const Task* task) { return task->goal == finding->goal; };
        std::erase_if(waiting_, isItsTask);
        std::erase_if(paused_, isItsTask);
        for (const auto& task : tasks_) {
            if (isItsTask(task.get())) task->search.release();
        }
        note(finding->goal, std::move(finding->counterexample));
    }

    void awaitRandomSearch() {
        const auto isOpen = [](const auto& task) {
            return !task->obstacle.empty() && !task->isInconclusive && !task->goal.isLight();
        };
        if (hasFlaw_ || std::ranges::none_of(tasks_, isOpen) || options_.stop.stop_requested()) return;
        startRandomSearch();
        for (Task* task : std::exchange(paused_, {})) task->search.release();
        while (!random_->waitFor(waitBetweenReports) && !options_.stop.stop_requested()) report();
        takeRandomFlaw();
    }

    /// Is called now and then while an exhaustive search runs.
    void onPulse() {
        startRandomSearch();
        report();
        if (isRandomFlawDue()) throw RandomFlawWaits();
    }

    void report() const {
        if (options_.onProgress) options_.onProgress(statesSpent());
        if (!options_.onCoverage) return;
        Coverage covered = random_ ? random_->coverage() : Coverage();
        subjects_[Side::Original].addCoverageTo(covered);
        VerifyProgress progress = progressOf(covered, *pairing_.original);
        progress.states = statesSpent();
        progress.randomSchedules = random_ ? random_->schedules() : 0;
        for (const PairedProperty& property : pairing_.properties) {
            const CheckedProperty checked = resultOf(property);
            progress.properties.done += checked.status == PropertyStatus::Undecided ? 0 : 1;
            ++progress.properties.all;
        }
        options_.onCoverage(progress);
    }

    std::optional<PropertyStatus> statusOf(const PairedProperty& property, Side side) const {
        if (!property.of(side))
            return side == Side::Other && pairing_.other ? std::optional(PropertyStatus::Undecided) : std::nullopt;
        return subjects_[side].statusOf(*property.of(side));
    }

    CheckedProperty resultOf(const PairedProperty& property) const {
        const SafetyProperty& written = property.original ? *property.original : *property.other;
        CheckedProperty checked{simulate::nameOf(written), written.range};
        checked.inOriginal = statusOf(property, Side::Original);
        checked.inOther = statusOf(property, Side::Other);
        checked.status = worseOf(checked.inOriginal, checked.inOther);
        checked.kind = written.kind;
        if (checked.inOriginal == checked.status)
            checked.reason = subjects_[Side::Original].reasonFor(*property.original);
        if (checked.reason.empty() && property.other)
            checked.reason = subjects_[Side::Other].reasonFor(*property.other);
        if (checked.reason.empty() && !property.obstacle.empty())
            checked.reason = "it cannot be applied to the other program: " + property.obstacle;
        if (checked.reason.empty() && checked.status == PropertyStatus::Undecided && hasFlaw_)
            checked.reason = "the search ended soon after it had found the first flaw";
        return checked;
    }

    /// A doubt says more than a limit does.
    std::string obstacle() const {
        std::string first = tooLarge_;
        for (const auto& task : tasks_) {
            if (task->isInconclusive && tooLarge_.empty()) return task->obstacle;
            if (first.empty()) first = task->obstacle;
        }
        return first;
    }

    Circumstances circumstances() const {
        Circumstances met;
        met.anyMessageStaysTrue =
            subjects_[Side::Original].hasMessageThatStaysTrue() || subjects_[Side::Other].hasMessageThatStaysTrue();
        if (subjects_[Side::Original].hasComparedLogs()) met.comparedLogs = subjects_.logs()->compared();
        return met;
    }

    void conclude() {
        for (const PairedProperty& property : pairing_.properties) result_.properties.push_back(resultOf(property));
        const bool originalFails = std::ranges::any_of(
            found_, [](const Counterexample& one) { return one.side == Side::Original && one.flaw == Flaw::Failure; });
        for (Counterexample& found : found_) {
            found.onlyInOther = found.flaw == Flaw::Failure && found.side == Side::Other &&
                                subjects_[Side::Original].isSearched() && !originalFails;
        }
        const std::string hindrance = obstacle();
        if (!found_.empty()) {
            result_.verdict = Verdict::Different;
            result_.counterexample = found_.front();
            result_.furtherCounterexamples.assign(found_.begin() + 1, found_.end());
        } else if (hindrance.empty()) {
            const auto holds = [](const CheckedProperty& one) { return one.status == PropertyStatus::Held; };
            if (std::ranges::all_of(result_.properties, holds)) result_.verdict = Verdict::Equivalent;
            result_.unexercised = findUnexercised(pairing_, subjects_, options_);
        }
        result_.summary = summaryOf(result_, pairing_, options_, hindrance);
        result_.reductions = used_.describe();
        result_.bounds = boundsOf(pairing_, options_, circumstances());
        if (pairing_.original->syntax.scenario.empty()) {
            result_.warnings.push_back(
                {Severity::Warning, {}, "the program has no `.send` line, so the client sends nothing"});
        }
    }

    const Pairing& pairing_;
    const VerifyOptions& options_;
    /// The same, for the searches' budgets, which report to the verifier.
    VerifyOptions watched_ = options_;
    Clock::time_point start_;
    /// Of the exhaustive searches, since the start.
    Seconds deadline_;
    Subjects subjects_{pairing_, options_};
    std::size_t recounts_ = 0;
    UsedReductions used_;
    std::vector<std::unique_ptr<Task>> tasks_;
    std::deque<Task*> waiting_;
    /// They have spent their share.
    std::deque<Task*> paused_;
    std::optional<RandomSearch> random_;
    /// It is set before the first flaw is shortened, and so before `found_` has it.
    bool hasFlaw_ = false;
    /// Those of the original first.
    std::vector<Counterexample> found_;
    std::string tooLarge_;
    Verification result_;
};

}  // namespace

Verification runChecks(const Pairing& pairing, const VerifyOptions& options, Clock::time_point start) {
    return Verifier(pairing, options, start).run();
}

}  // namespace perdix::verification
