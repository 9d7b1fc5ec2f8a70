// This is bounded model checking:
//
// 1. The run without faults gives the goals.
// 2. Grounding turns the rounds into a circuit, whose inputs are the faults.
// 3. A SAT solver looks for faults that make a calculation fail, and then for faults that break a goal.
// 4. It is asked for fewer and fewer faults, until that is impossible.
// 5. The faults are played as an ordinary run. Only what that run shows is reported.
#include "core/verify/lockstep/search.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/interruption.h"
#include "core/engine/rule_failure.h"
#include "core/simulate/lockstep/cause.h"
#include "core/verify/lockstep/grounding.h"

namespace perdix::verification::lockstep {
namespace {

namespace runs = simulate::lockstep;

enum class Sought : std::uint8_t { Failure, BrokenGoal };

class FaultSearch {
public:
    FaultSearch(const Rounds& rounds, const Bounds& bounds, std::chrono::duration<double> maxTime, Findings& findings)
        : rounds_(rounds),
          bounds_(bounds),
          maxTime_(maxTime),
          deadline_(std::chrono::steady_clock::now() + std::chrono::duration_cast<Deadline::duration>(maxTime)),
          findings_(findings),
          solver_(circuit_, deadline_) {}

    /// Throws LimitFailure if there is no verdict.
    void run() {
        groundWithinLimits();
        if (findings_.faultless->failure) {
            findings_.counterexample = {.run = *findings_.faultless, .hasFewestFaults = true};
            return;
        }
        const std::vector<Fact> goals = runs::goalsOf(*findings_.faultless);
        std::vector<Signal> failures;
        failures.reserve(grounding_.failures.size());
        for (const auto& [clause, signals] : grounding_.failures) failures.push_back(circuit_.anyOf(signals));
        const Signal failure = circuit_.anyOf(failures);
        const bool mayFail = isPossible(failure);
        if (mayFail && confirm(failure, goals, Sought::Failure)) return;

        std::vector<Signal> breaches;
        breaches.reserve(goals.size());
        for (const Fact& goal : goals) breaches.push_back(circuit_.allOf({isInPre(goal), !atEnd(goal)}));
        if (const Signal breach = circuit_.anyOf(breaches); isPossible(breach)) {
            if (!confirm(breach, goals, Sought::BrokenGoal))
                throw std::logic_error("the faults that the solver found break no goal when they are played");
            return;
        }
        if (mayFail) giveUpOnFailure();
        for (const Fact& goal : goals) {
            if (!isPossible(isInPre(goal))) findings_.idleGoals.push_back(goal);
        }
    }

private:
    [[noreturn]] void runOutOfTime() const {
        throw LimitFailure(fmt::format("the search did not end in {:g} s", maxTime_.count()));
    }

    /// The signals of failures may hold in too many runs, and the one that was played did not fail.
    [[noreturn]] void giveUpOnFailure() {
        const auto suspect = std::ranges::find_if(
            grounding_.failures, [this](const auto& entry) { return isPossible(circuit_.anyOf(entry.second)); });
        throw LimitFailure(rounds_.program().rules[suspect->first].range,
                           "no run in which all calculations succeed breaks a goal, but one in this rule may overflow "
                           "or divide by zero");
    }

    void groundWithinLimits() {
        constexpr std::chrono::milliseconds memoryPeriod(10);
        Deadline nextLook;
        const engine::Interruption interruption([&] {
            const Deadline now = std::chrono::steady_clock::now();
            if (now >= deadline_) runOutOfTime();
            if (now < nextLook) return;
            nextLook = now + memoryPeriod;
            rounds_.limitMemory();
        });
        findings_.faultless = runs::play(rounds_, {});
        if (findings_.faultless->failure) return;
        inputs_.emplace(circuit_, rounds_.program().syntax.nodes, bounds_);
        grounding_ = ground(rounds_, circuit_, *inputs_);
        findings_.possibleFacts = grounding_.facts.size();
    }

    Signal atEnd(const Fact& fact) const { return grounding_.signalOf({rounds_.end(), fact}); }
    Signal isInPre(const Fact& goal) const { return atEnd(runs::preconditionOf(goal)); }

    bool isPossible(Signal flaw) {
        const Answer answer = solver_.solve({inputs_->areWithinBounds(), flaw});
        if (answer == Answer::Unknown) runOutOfTime();
        return answer == Answer::Possible;
    }

    /// Leaves faults out until each one that remains is needed, or the time is up.
    void dropNeedless(Signal flaw, Faults& faults) {
        for (;;) {
            const FaultInputs::Division division = inputs_->divideBy(faults);
            std::vector<Signal> wanted{inputs_->areWithinBounds(), flaw, !circuit_.allOf(division.chosen)};
            for (const Signal other : division.others) wanted.push_back(!other);
            if (solver_.solve(wanted) != Answer::Possible) return;
            faults = inputs_->chosenBy(solver_);
        }
    }

    /// Returns whether the faults are proved to be the fewest. That proof can be as hard as one of the pigeonhole
    /// principle, so it gets a bounded effort, which is less after each improvement.
    bool shrink(Signal flaw, Faults& faults) {
        dropNeedless(flaw, faults);
        const std::vector<Signal> atLeast = circuit_.atLeast(inputs_->all(), faults.size());
        constexpr int firstEffort = 20'000;
        for (int conflicts = firstEffort;; conflicts -= conflicts / 4) {
            const Answer answer = solver_.solve({inputs_->areWithinBounds(), flaw, !atLeast[faults.size()]}, conflicts);
            if (answer != Answer::Possible) return answer == Answer::Impossible;
            faults = inputs_->chosenBy(solver_);
            dropNeedless(flaw, faults);
        }
    }

    /// After the solver has found the flaw possible. Returns whether the run has a flaw indeed.
    bool confirm(Signal flaw, const std::vector<Fact>& goals, Sought sought) {
        Faults faults = inputs_->chosenBy(solver_);
        Counterexample found{.hasFewestFaults = shrink(flaw, faults)};
        found.run = runs::play(rounds_, std::move(faults));
        found.brokenGoals = runs::brokenGoals(found.run, goals);
        if (found.run.failure) {
            found.hasFewestFaults = found.hasFewestFaults && sought == Sought::Failure;
        } else {
            if (sought == Sought::Failure || found.brokenGoals.empty()) return false;
            found.causes = runs::whyGoalIsMissing(rounds_, *findings_.faultless, found.run, found.brokenGoals.front());
        }
        findings_.counterexample = std::move(found);
        return true;
    }

    const Rounds& rounds_;
    const Bounds& bounds_;
    std::chrono::duration<double> maxTime_;
    Deadline deadline_;
    Findings& findings_;
    Circuit circuit_;
    Solver solver_;
    std::optional<FaultInputs> inputs_;
    Grounding grounding_;
};

}  // namespace

Findings search(const Rounds& rounds, const Bounds& bounds, std::chrono::duration<double> maxTime) {
    Findings findings;
    try {
        FaultSearch(rounds, bounds, maxTime, findings).run();
    } catch (const LimitFailure& limit) {
        findings.doubt = limit.diagnostic();
    }
    return findings;
}

}  // namespace perdix::verification::lockstep
