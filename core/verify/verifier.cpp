#include "core/verify/verifier.h"

#include <deque>

#include "core/verify/search_task.h"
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

/// In the order in which they are checked.
enum class Goal : std::uint8_t { OriginalIsSafe, Refinement, Logs, OtherIsSafe, Progress };

/// A few runs take far less than a search.
std::size_t weightOf(Goal goal) {
    return goal == Goal::Progress ? 1 : 10;
}

Goal safetyOf(Side side) {
    return side == Side::Original ? Goal::OriginalIsSafe : Goal::OtherIsSafe;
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

/// What is known of one program.
struct Subject {
    /// Each is made when a check first needs it, and so within that check's time.
    std::optional<TickMemo> plain;
    std::optional<TickMemo> watchingProperties;
    std::optional<TickMemo> watchingLogs;
    /// With what breaks each.
    std::map<const SafetyProperty*, std::string> broken;
    bool ruleFails = false;
    /// A search has come to its end, and met no failure and no broken property besides those above.
    bool isSearched = false;
};

class Verifier {
public:
    Verifier(const Pairing& pairing, const VerifyOptions& options, Clock::time_point start)
        : pairing_(pairing), options_(options), start_(start) {
        if (!pairing.other || hasProperties(Side::Original)) waiting_.push_back(&addTask(Goal::OriginalIsSafe));
        if (!pairing.other) return;
        logs_.emplace(*pairing.original, *pairing.other);
        waiting_.push_back(&addTask(Goal::Refinement));
        if (!logs_->compared().empty()) waiting_.push_back(&addTask(Goal::Logs));
        if (hasProperties(Side::Other)) waiting_.push_back(&addTask(Goal::OtherIsSafe));
        waiting_.push_back(&addTask(Goal::Progress));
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
    bool hasProperties(Side side) const { return !pairing_.programOf(side)->syntax.properties.empty(); }

    TickMemo& plainMemoOf(Side side) {
        std::optional<TickMemo>& memo = subjectOf(side).plain;
        return memo ? *memo : memo.emplace(pairing_.programOf(side), options_.simulation);
    }

    TickMemo& safetyMemoOf(Side side) {
        if (!hasProperties(side)) return plainMemoOf(side);
        std::optional<TickMemo>& memo = subjectOf(side).watchingProperties;
        return memo ? *memo : memo.emplace(pairing_.programOf(side), options_.simulation, Watching{.properties = true});
    }

    TickMemo& logMemoOf(Side side) {
        std::optional<TickMemo>& memo = subjectOf(side).watchingLogs;
        if (memo) return *memo;
        return memo.emplace(pairing_.programOf(side), SimulationOptions{options_.simulation.seed, Pacing::Settling},
                            Watching{.logs = &*logs_, .side = side});
    }

    std::unique_ptr<Check> checkFor(Goal goal, bool reduce, Budget& budget) {
        const int firings = std::clamp<int>(options_.timerFirings, 0, mostCopies);
        const SearchOptions search{{static_cast<std::uint32_t>(firings)}, reduce};
        switch (goal) {
        case Goal::Refinement:
            return checkRefinement(plainMemoOf(Side::Original), plainMemoOf(Side::Other), search, budget);
        case Goal::Logs: return checkLogs(logMemoOf(Side::Original), logMemoOf(Side::Other), *logs_, search, budget);
        case Goal::Progress:
            return checkProgress(plainMemoOf(Side::Original), plainMemoOf(Side::Other), search, budget);
        case Goal::OriginalIsSafe:
        case Goal::OtherIsSafe: break;
        }
        const Side side = goal == Goal::OriginalIsSafe ? Side::Original : Side::Other;
        return checkSafety(safetyMemoOf(side), side, subjectOf(side).ruleFails ? Failures::Ignored : Failures::Sought,
                           search, budget);
    }

    SearchTask searchFor(Goal goal, bool reduce) {
        return {[this, goal, reduce](Budget& budget) { return checkFor(goal, reduce, budget); }, options_,
                pairing_.original->limits, recounts_};
    }

    Task& addTask(Goal goal) {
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
    bool isMoot(Goal goal) const {
        if (goal == Goal::OriginalIsSafe || goal == Goal::OtherIsSafe) return false;
        return original_.ruleFails || std::ranges::any_of(found_, [](const Counterexample& one) {
                   return one.side == Side::Other && one.flaw != Flaw::BrokenProperty;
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
        } else if (task.obstacle.empty()) {
            if (task.goal == Goal::OriginalIsSafe) original_.isSearched = true;
            if (task.goal == Goal::OtherIsSafe) other_.isSearched = true;
        }
        return true;
    }

    /// The reductions add moves of their own, so only a search without them finds the shortest run.
    Counterexample shortened(Goal goal, Counterexample found) {
        const bool isShown = found_.empty() || found.side < found_.front().side;
        if (found.shortest || !isShown || found.flaw == Flaw::Livelock || found.flaw == Flaw::Starvation) return found;
        const Allowance allowance{options_.maxStates / (partsOfTime - 1),
                                  std::min(options_.maxTime / partsOfTime, timeLeftOf(options_.maxTime))};
        try {
            return searchFor(goal, false).run(allowance, searchAllOf).value_or(std::move(found));
        } catch (const OutOfBudget&) {
            return found;
        }
    }

    /// Goes on to look for what else is broken.
    void note(Goal goal, Counterexample found) {
        const Side side = found.side;
        Subject& subject = subjectOf(side);
        const std::vector<SafetyProperty>& properties = pairing_.programOf(side)->syntax.properties;
        const auto property = std::ranges::find_if(properties, [&](const SafetyProperty& one) {
            return one.range.file == found.range.file && one.range.begin == found.range.begin &&
                   !subject.broken.contains(&one);
        });
        if (goal == safetyOf(side) && property != properties.end()) {
            subject.broken[&*property] = found.explanation;
            subject.watchingProperties->forget(*property);
        } else if (found.flaw == Flaw::Failure) {
            subject.ruleFails = true;
        }
        if (goal == safetyOf(side) && subject.broken.size() < properties.size()) waiting_.push_front(&addTask(goal));
        if (found.flaw == Flaw::Failure && side == Side::Other && !isOpen(Goal::OriginalIsSafe) &&
            !original_.isSearched && !original_.ruleFails)
            waiting_.push_front(&addTask(Goal::OriginalIsSafe));
        found_.insert(std::ranges::upper_bound(found_, side, {}, &Counterexample::side), std::move(found));
    }

    bool isOpen(Goal goal) const {
        return std::ranges::count(waiting_, goal, &Task::goal) > 0 ||
               std::ranges::any_of(tasks_,
                                   [&](const auto& task) { return task->goal == goal && !task->obstacle.empty(); });
    }

    void tryRandomRuns() {
        std::vector<Task*> unfinished;
        for (const auto& task : tasks_) {
            if (!task->obstacle.empty() && !task->isInconclusive && task->goal != Goal::Progress)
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
        const Subject& subject = subjectOf(side);
        if (subject.broken.contains(property.of(side))) return PropertyStatus::Broken;
        return subject.isSearched ? PropertyStatus::Held : PropertyStatus::Undecided;
    }

    CheckedProperty resultOf(const PairedProperty& property) {
        const SafetyProperty& written = property.original ? *property.original : *property.other;
        CheckedProperty checked{simulate::nameOf(written), written.range};
        checked.inOriginal = statusOf(property, Side::Original);
        checked.inOther = statusOf(property, Side::Other);
        checked.status = worseOf(checked.inOriginal, checked.inOther);
        if (checked.inOriginal == PropertyStatus::Broken) {
            checked.reason = original_.broken.at(property.original);
        } else if (checked.inOther == PropertyStatus::Broken) {
            checked.reason = other_.broken.at(property.other);
        } else if (!property.obstacle.empty()) {
            checked.reason = "it cannot be applied to the other program: " + property.obstacle;
        }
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
        for (const Subject* subject : {&original_, &other_}) {
            for (const std::optional<TickMemo>* memo : {&subject->plain, &subject->watchingProperties})
                met.anyMessageStaysTrue = met.anyMessageStaysTrue || (*memo && (*memo)->parcels().anyEndless());
        }
        if (original_.watchingLogs) met.comparedLogs = logs_->compared();
        return met;
    }

    void conclude() {
        for (const PairedProperty& property : pairing_.properties) result_.properties.push_back(resultOf(property));
        const bool originalFails = std::ranges::any_of(
            found_, [](const Counterexample& one) { return one.side == Side::Original && one.flaw == Flaw::Failure; });
        for (Counterexample& found : found_) {
            found.onlyInOther =
                found.flaw == Flaw::Failure && found.side == Side::Other && original_.isSearched && !originalFails;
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
        result_.summary = summaryOf(result_, pairing_, hindrance);
        result_.bounds = boundsOf(pairing_, options_, circumstances());
        if (pairing_.original->syntax.scenario.empty()) {
            result_.warnings.push_back(
                {Severity::Warning, {}, "the program has no `.send` line, so the client sends nothing"});
        }
    }

    void listUnexercised() {
        result_.unexercised =
            findUnexercised(pairing_, safetyMemoOf(Side::Original),
                            pairing_.other ? &safetyMemoOf(Side::Other) : nullptr, options_.timerFirings);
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
