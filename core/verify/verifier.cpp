#include "core/verify/verifier.h"

#include <deque>

#include "core/verify/search_task.h"
#include "core/verify/subject.h"
#include "core/verify/summary.h"
#include "core/verify/unexercised.h"

namespace perdix::verification {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// Of the time, one part in so many is kept for random schedules, or for the shortening of a counterexample.
constexpr std::size_t partsOfTime = 6;
/// For each check.
constexpr std::size_t mostRandomSchedules = 10'000;

enum class Aim : std::uint8_t { Properties, Refinement, Logs, Progress };

/// What one task checks. A search for properties also looks for rules that fail, even if its group is empty.
struct Goal {
    Aim aim = Aim::Properties;
    Side side = Side::Other;
    PropertyGroup group;

    std::optional<PropertyGroup> properties() const {
        return aim == Aim::Properties ? std::optional(group) : std::nullopt;
    }
    bool is(PropertyKind kind) const { return aim == Aim::Properties && group.kind == kind; }
    bool looksAtStates() const { return is(PropertyKind::NeverNow) || is(PropertyKind::NeverFinally); }
    /// It plays a few runs, or needs only one.
    bool isLight() const { return aim == Aim::Progress || is(PropertyKind::Sometimes); }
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

std::optional<Counterexample> searchAllOf(Check& check) {
    return check.searchAll();
}

class Verifier {
public:
    Verifier(const Pairing& pairing, const VerifyOptions& options, Clock::time_point start)
        : pairing_(pairing),
          options_(options),
          start_(start),
          original_(pairing.original, Side::Original, options),
          other_(pairing.other, Side::Other, options) {
        addTasksForProperties(Side::Original);
        if (!pairing.other) {
            if (!seeksFailuresOfOriginal()) waiting_.push_front(&addTask({Aim::Properties, Side::Original}));
            return;
        }
        logs_.emplace(*pairing.original, *pairing.other);
        waiting_.push_back(&addTask({Aim::Refinement}));
        if (!logs_->compared().empty()) waiting_.push_back(&addTask({Aim::Logs}));
        addTasksForProperties(Side::Other);
        waiting_.push_back(&addTask({Aim::Progress}));
    }

    Verification run() {
        try {
            search();
            result_.states = statesSpent();
            tryRandomRuns();
        } catch (const TickTooLarge& end) {
            result_.states = statesSpent();
            tooLarge_ = end.what();
        }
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

    Subject& subjectOf(Side side) { return side == Side::Original ? original_ : other_; }

    void addTasksForProperties(Side side) {
        for (const PropertyGroup& group : subjectOf(side).groups())
            waiting_.push_back(&addTask({Aim::Properties, side, group}));
    }

    std::unique_ptr<Check> checkFor(const Goal& goal, bool reduce, Budget& budget) {
        const int firings = std::clamp<int>(options_.timerFirings, 0, mostCopies);
        const SearchOptions search{{static_cast<std::uint32_t>(firings)}, reduce, options_.without, &used_};
        switch (goal.aim) {
        case Aim::Refinement: return checkRefinement(original_.plainMemo(), other_.plainMemo(), search, budget);
        case Aim::Logs: return checkLogs(original_.logMemo(*logs_), other_.logMemo(*logs_), *logs_, search, budget);
        case Aim::Progress: return checkProgress(original_.plainMemo(), other_.plainMemo(), search, budget);
        case Aim::Properties: break;
        }
        Subject& subject = subjectOf(goal.side);
        TickMemo& memo = subject.memoFor(goal.group);
        const Failures failures = subject.ruleFails() ? Failures::Ignored : Failures::Sought;
        if (goal.group.single) return checkReachability(memo, *goal.group.single, goal.side, search, budget);
        if (goal.looksAtStates())
            return checkStates(memo, subject.openProperties(goal.group), goal.side, failures, search, budget);
        return checkSafety(memo, goal.side, failures, search, budget);
    }

    SearchTask searchFor(const Goal& goal, bool reduce) {
        return {[this, goal, reduce](Budget& budget) { return checkFor(goal, reduce, budget); }, options_,
                pairing_.original->limits, recounts_};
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

    Seconds timeLeftOf(Seconds time) const {
        return std::max<Seconds>(time - (Clock::now() - start_), Seconds::zero());
    }

    Allowance leftToSearch() const {
        return {options_.maxStates - statesSpent(), timeLeftOf(options_.maxTime * (partsOfTime - 1) / partsOfTime)};
    }

    /// One flaw in its behaviour is enough, and a program that fails is no measure for another.
    bool isMoot(const Goal& goal) const {
        if (goal.aim == Aim::Properties) return false;
        return original_.ruleFails() || std::ranges::any_of(found_, [](const Counterexample& one) {
                   return one.side == Side::Other && one.flaw != Flaw::BrokenProperty && one.flaw != Flaw::Unreached;
               });
    }

    /// Each task has its share of what is left. Those that need more get what the others have not used.
    void search() {
        std::deque<Task*> paused;
        while (!waiting_.empty()) {
            std::size_t weights = 0;
            for (const Task* task : waiting_) weights += weightOf(task->goal);
            Task& task = *waiting_.front();
            waiting_.pop_front();
            if (!isMoot(task.goal) && !advance(task, leftToSearch().share(weightOf(task.goal), weights)))
                paused.push_back(&task);
            const Allowance left = leftToSearch();
            if (waiting_.empty() && left.states > 0 && left.time > Seconds::zero()) waiting_.swap(paused);
        }
    }

    /// False if it needs more.
    bool advance(Task& task, Allowance allowance) {
        std::optional<Counterexample> found;
        task.obstacle.clear();
        try {
            found = task.search.run(allowance, searchAllOf);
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
        if (found) {
            if (options_.reduce) found->shortest = false;
            note(task.goal, shortened(task.goal, std::move(*found)));
        } else if (task.goal.aim == Aim::Properties) {
            Subject& subject = subjectOf(task.goal.side);
            if (task.obstacle.empty()) subject.noteSearched(task.goal.group);
            if (task.isInconclusive) subject.noteDoubt(task.goal.group, "the search " + task.obstacle);
        }
        return true;
    }

    /// The reductions add moves of their own, so only a search without them finds the shortest run.
    Counterexample shortened(const Goal& goal, Counterexample found) {
        const bool isShown = found_.empty() || found.side < found_.front().side;
        if (found.shortest || !isShown || !options_.reduce || goal.isLight() || found.flaw == Flaw::Livelock)
            return found;
        const Allowance allowance{options_.maxStates / (partsOfTime - 1),
                                  std::min(options_.maxTime / partsOfTime, timeLeftOf(options_.maxTime))};
        try {
            return searchFor(goal, false).run(allowance, searchAllOf).value_or(std::move(found));
        } catch (const OutOfBudget&) {
            return found;
        }
    }

    /// Goes on to look for what else is broken.
    void note(const Goal& goal, Counterexample found) {
        Subject& subject = subjectOf(found.side);
        subject.note(found, goal.properties());
        if (goal.aim == Aim::Properties && !subject.openProperties(goal.group).empty())
            waiting_.push_front(&addTask(goal));
        if (found.flaw == Flaw::Failure && found.side == Side::Other && !seeksFailuresOfOriginal() &&
            !original_.isSearched() && !original_.ruleFails())
            waiting_.push_front(&addTask({Aim::Properties, Side::Original}));
        found_.insert(std::ranges::upper_bound(found_, found.side, {}, &Counterexample::side), std::move(found));
    }

    /// Whether a task that does so is waiting, or has been cut short.
    bool seeksFailuresOfOriginal() const {
        return std::ranges::any_of(tasks_, [this](const auto& task) {
            return task->goal.aim == Aim::Properties && task->goal.side == Side::Original && !task->goal.group.single &&
                   (!task->obstacle.empty() || std::ranges::count(waiting_, task.get()) > 0);
        });
    }

    void tryRandomRuns() {
        std::vector<Task*> unfinished;
        for (const auto& task : tasks_) {
            if (!task->obstacle.empty() && !task->isInconclusive && !task->goal.isLight())
                unfinished.push_back(task.get());
        }
        for (std::size_t at = 0; at < unfinished.size() && found_.empty(); ++at) {
            tryRandomRuns(*unfinished[at],
                          {options_.maxStates / (partsOfTime - 1) / unfinished.size(),
                           timeLeftOf(options_.maxTime) / static_cast<double>(unfinished.size() - at)});
        }
    }

    void tryRandomRuns(Task& task, Allowance allowance) {
        const std::size_t enough = result_.randomSchedules + mostRandomSchedules;
        std::mt19937_64 random(options_.simulation.seed);
        const auto walk = [&](Check& check) {
            std::optional<Counterexample> found;
            for (; !found && result_.randomSchedules < enough; ++result_.randomSchedules)
                found = check.tryRandomRun(random);
            if (found) found->shortest = false;
            return found;
        };
        try {
            if (std::optional<Counterexample> found = task.search.run(allowance, walk))
                note(task.goal, std::move(*found));
        } catch (const OutOfBudget&) {
            task.search.release();
        }
    }

    std::optional<PropertyStatus> statusOf(const PairedProperty& property, Side side) {
        if (!property.of(side))
            return side == Side::Other && pairing_.other ? std::optional(PropertyStatus::Undecided) : std::nullopt;
        return subjectOf(side).statusOf(*property.of(side));
    }

    CheckedProperty resultOf(const PairedProperty& property) {
        const SafetyProperty& written = property.original ? *property.original : *property.other;
        CheckedProperty checked{simulate::nameOf(written), written.range};
        checked.inOriginal = statusOf(property, Side::Original);
        checked.inOther = statusOf(property, Side::Other);
        checked.status = worseOf(checked.inOriginal, checked.inOther);
        checked.kind = written.kind;
        if (checked.inOriginal == checked.status) checked.reason = original_.reasonFor(*property.original);
        if (checked.reason.empty() && property.other) checked.reason = other_.reasonFor(*property.other);
        if (checked.reason.empty() && !property.obstacle.empty())
            checked.reason = "it cannot be applied to the other program: " + property.obstacle;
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
        met.anyMessageStaysTrue = original_.hasMessageThatStaysTrue() || other_.hasMessageThatStaysTrue();
        if (original_.hasComparedLogs()) met.comparedLogs = logs_->compared();
        return met;
    }

    void conclude() {
        for (const PairedProperty& property : pairing_.properties) result_.properties.push_back(resultOf(property));
        const bool originalFails = std::ranges::any_of(
            found_, [](const Counterexample& one) { return one.side == Side::Original && one.flaw == Flaw::Failure; });
        for (Counterexample& found : found_) {
            found.onlyInOther =
                found.flaw == Flaw::Failure && found.side == Side::Other && original_.isSearched() && !originalFails;
        }
        const std::string hindrance = obstacle();
        if (!found_.empty()) {
            result_.verdict = Verdict::Different;
            result_.counterexample = found_.front();
            result_.furtherCounterexamples.assign(found_.begin() + 1, found_.end());
        } else if (hindrance.empty()) {
            const auto holds = [](const CheckedProperty& one) { return one.status == PropertyStatus::Held; };
            if (std::ranges::all_of(result_.properties, holds)) result_.verdict = Verdict::Equivalent;
            listUnexercised();
        }
        result_.summary = summaryOf(result_, pairing_, options_.faults, hindrance);
        result_.reductions = used_.describe();
        result_.bounds = boundsOf(pairing_, options_, circumstances());
        if (pairing_.original->syntax.scenario.empty()) {
            result_.warnings.push_back(
                {Severity::Warning, {}, "the program has no `.send` line, so the client sends nothing"});
        }
    }

    void listUnexercised() {
        result_.unexercised = findUnexercised(pairing_, original_, other_, options_);
        if (logs_)
            result_.unexercised.insert(result_.unexercised.end(), logs_->uncompared().begin(),
                                       logs_->uncompared().end());
    }

    const Pairing& pairing_;
    const VerifyOptions& options_;
    Clock::time_point start_;
    std::optional<LogWatch> logs_;
    Subject original_;
    Subject other_;
    std::size_t recounts_ = 0;
    UsedReductions used_;
    std::vector<std::unique_ptr<Task>> tasks_;
    std::deque<Task*> waiting_;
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
