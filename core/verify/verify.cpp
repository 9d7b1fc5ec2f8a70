#include "core/verify/verify.h"

#include <fmt/format.h>

#include <deque>

#include "core/language/fact_pattern.h"
#include "core/language/revision.h"
#include "core/verify/checks.h"

namespace perdix {
namespace {

/// What follows the search may take one in so many parts of its allowance again.
constexpr std::size_t afterwardsParts = 5;
/// For each check.
constexpr std::size_t mostRandomSchedules = 10'000;

using CheckMaker =
    std::function<std::unique_ptr<verification::Check>(verification::SearchOptions, verification::Budget&)>;

Outcome<ProgramPtr> withScenarioOf(const CheckedProgram& original, const CheckedProgram& other) {
    language::Revision copy(other);
    copy.syntax.scenario = original.syntax.scenario;
    Outcome<ProgramPtr> outcome = std::move(copy).check();
    std::erase_if(outcome.diagnostics, [](const Diagnostic& one) { return one.severity != Severity::Error; });
    for (const ClientInput& input : original.syntax.scenario) {
        const auto instancesIn = [&](const Program& program) {
            return program.components[*program.findComponent(input.component)].instances;
        };
        if (!outcome.value || input.instance || instancesIn(original.syntax) == instancesIn(other.syntax)) continue;
        outcome.value.reset();
        addError(outcome.diagnostics, input.range,
                 fmt::format("this goes to every `{}`, and their number differs", input.component));
    }
    for (Diagnostic& error : outcome.diagnostics)
        error.message = "the other program cannot play this scenario: " + error.message;
    return outcome;
}

/// Starts again for as long as the search learns of messages that stay true, which happens once for each at most.
template <class Action>
std::optional<Counterexample> attempt(const CheckMaker& make, verification::SearchOptions options,
                                      verification::Budget& budget, Action action) {
    for (;;) {
        const std::size_t spent = budget.states();
        try {
            return action(*make(options, budget));
        } catch (verification::CountingChanged) {
            budget.refundTo(spent);
        }
    }
}

class Verifier {
public:
    Verifier(const ProgramPtr& original, const ProgramPtr& other, const VerifyOptions& options)
        : options_(options), limits_(original->limits), compares_(other != nullptr) {
        addPropertyCheck(original, Side::Original);
        if (!other) return;
        verification::TickMemo& before =
            memos_.emplace_back(original, options.simulation, verification::Watching::Nothing);
        verification::TickMemo& after = memos_.emplace_back(other, options.simulation, verification::Watching::Nothing);
        checks_.emplace_back([&before, &after](verification::SearchOptions search, verification::Budget& budget) {
            return verification::checkRefinement(before, after, search, budget);
        });
        addPropertyCheck(other, Side::Other);
    }

    Verification run() {
        std::vector<const CheckMaker*> unfinished;
        std::string obstacle;
        verification::Allowance left = wholeAllowance();
        std::size_t checksLeft = checks_.size();
        for (const CheckMaker& make : checks_) {
            verification::Budget budget(options_, left.part(checksLeft--), limits_);
            try {
                result_.counterexample = searchAll(make, options_.reduce, budget);
            } catch (const verification::TickTooLarge& end) {
                result_.states += budget.states();
                conclude(end.what());
                return std::move(result_);
            } catch (const verification::OutOfBudget& end) {
                unfinished.push_back(&make);
                obstacle = end.what();
            }
            result_.states += budget.states();
            left = budget.deductedFrom(left);
            if (!result_.counterexample) continue;
            shorten(make);
            break;
        }
        for (const CheckMaker* make : unfinished) {
            if (!result_.counterexample)
                tryRandomRuns(*make, wholeAllowance().part(afterwardsParts * unfinished.size()));
        }
        conclude(obstacle);
        return std::move(result_);
    }

private:
    verification::Allowance wholeAllowance() const { return {options_.maxStates, options_.maxTime}; }

    void addPropertyCheck(const ProgramPtr& program, Side side) {
        if (program->syntax.properties.empty()) return;
        verification::TickMemo& memo =
            memos_.emplace_back(program, options_.simulation, verification::Watching::Properties);
        checks_.emplace_back([&memo, side](verification::SearchOptions search, verification::Budget& budget) {
            return verification::checkProperties(memo, side, search, budget);
        });
        hasProperties_ = true;
    }

    std::optional<Counterexample> searchAll(const CheckMaker& make, bool reduce, verification::Budget& budget) const {
        std::optional<Counterexample> found = attempt(make, {options_.timerFirings, reduce}, budget,
                                                      [](verification::Check& check) { return check.searchAll(); });
        if (found && reduce) found->shortest = false;
        return found;
    }

    /// The reductions add moves of their own, so only a search without them finds the shortest run.
    void shorten(const CheckMaker& make) {
        if (result_.counterexample->shortest) return;
        verification::Budget budget(options_, wholeAllowance().part(afterwardsParts), limits_);
        try {
            if (std::optional<Counterexample> shortest = searchAll(make, false, budget))
                result_.counterexample = std::move(shortest);
        } catch (const verification::OutOfBudget&) {
            return;
        }
    }

    void tryRandomRuns(const CheckMaker& make, verification::Allowance allowance) {
        verification::Budget budget(options_, allowance, limits_);
        const std::size_t enough = result_.randomSchedules + mostRandomSchedules;
        std::mt19937_64 random(options_.simulation.seed);
        const auto walk = [&](verification::Check& check) {
            std::optional<Counterexample> found;
            for (; !found && result_.randomSchedules < enough; ++result_.randomSchedules)
                found = check.tryRandomRun(random);
            if (found) found->shortest = false;
            return found;
        };
        try {
            result_.counterexample = attempt(make, {options_.timerFirings, options_.reduce}, budget, walk);
        } catch (const verification::OutOfBudget&) {
            return;
        }
    }

    void conclude(const std::string& obstacle) {
        if (const std::optional<Counterexample>& found = result_.counterexample) {
            result_.verdict = Verdict::Different;
            const bool differs = found->flaw != Flaw::BrokenProperty;
            result_.summary = fmt::format("{}: {}.",
                                          differs                      ? "The programs differ"
                                          : found->side == Side::Other ? "The other program breaks a property"
                                                                       : "The program breaks a property",
                                          found->explanation);
        } else if (!obstacle.empty()) {
            result_.summary = fmt::format("Undecided: the search {}. No flaw showed in it, or in {}.", obstacle,
                                          counted(result_.randomSchedules, "random schedule"));
        } else {
            result_.verdict = Verdict::Equivalent;
            result_.summary = !compares_ ? "Every `.never` holds, on every schedule of the scenario."
                                         : fmt::format(
                                               "Behaviour is kept{}, on every schedule of the scenario: no new "
                                               "history, and no new set of final outputs.",
                                               hasProperties_ ? " and every `.never` holds" : "");
        }
        stateBounds();
    }

    void stateBounds() {
        std::vector<std::string>& bounds = result_.bounds;
        const std::size_t inputs = memos_.front().parcels().inputs().size();
        bounds.push_back(fmt::format("The client sends only the scenario's {}.", counted(inputs, "input")));
        if (inputs == 0)
            result_.warnings.push_back(
                {Severity::Warning, {}, "the program has no `.send` line, so the client sends nothing"});
        bounds.emplace_back(options_.simulation.pacing == Pacing::AnyTick ? "Nodes take input at any tick."
                                                                          : "Nodes settle before they take input.");
        if (std::ranges::any_of(memos_,
                                [](const verification::TickMemo& memo) { return !memo.parcels().timers().empty(); }))
            bounds.push_back(fmt::format("Each timer fires at most {}.", counted(options_.timerFirings, "time")));
        if (std::ranges::any_of(memos_, [](const verification::TickMemo& memo) { return memo.parcels().anyEndless(); }))
            bounds.push_back(
                fmt::format("A message that stays true arrives any number of times. Of one that follows from it by a "
                            "change of state, at most {} copies wait at once.",
                            verification::manyCopies));
        if (hasProperties_)
            bounds.emplace_back(
                "`.never` is checked for any number of lost messages and dead nodes, since either is a delay that "
                "outlasts the run.");
        for (const verification::TickMemo& memo : memos_) {
            for (const Diagnostic& failure : memo.failures())
                result_.warnings.push_back({Severity::Warning, failure.range,
                                            "on some schedule " + failure.message + ", which stops its node"});
        }
        sortByPlace(result_.warnings);
    }

    const VerifyOptions& options_;
    Limits limits_;
    bool compares_;
    bool hasProperties_ = false;
    std::deque<verification::TickMemo> memos_;
    std::vector<CheckMaker> checks_;
    Verification result_;
};

}  // namespace

std::string toString(const HistoryEntry& entry) {
    const std::vector<Value>& values = entry.fact.values;
    return (entry.to ? "send " : "receive ") +
           language::toString(language::FactPattern{entry.fact.relation, {values.begin(), values.end()}, entry.to});
}

Outcome<Verification> verify(const ProgramPtr& original, const ProgramPtr& other, const VerifyOptions& options) {
    if (!other && original->syntax.properties.empty()) {
        return {std::nullopt,
                {{Severity::Error,
                  {},
                  "there is nothing to verify: the program has no `.never` line, no step is applied, and no other "
                  "program is given"}}};
    }
    Outcome<ProgramPtr> playing = other ? withScenarioOf(*original, *other) : Outcome<ProgramPtr>{nullptr, {}};
    if (!playing.value) return {std::nullopt, std::move(playing.diagnostics)};
    return {Verifier(original, *playing.value, options).run(), {}};
}

}  // namespace perdix
