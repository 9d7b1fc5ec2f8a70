// Explores every schedule of a scenario, to compare two programs or to check a program's `.never` lines.
#pragma once

#include <chrono>
#include <functional>
#include <stop_token>
#include <string>
#include <vector>

#include "core/engine/rule_failure.h"
#include "core/language/limits.h"
#include "core/simulate/trace.h"

namespace perdix {

/// `Different` is also the verdict on a broken `.never`, and `Equivalent` on one that holds.
enum class Verdict : std::uint8_t { Equivalent, Different, Undecided };

enum class Flaw : std::uint8_t {
    /// The other program has a history that the original has not.
    NewHistory,
    /// It finishes with a set of outputs that the original never finishes with.
    NewOutcome,
    BrokenProperty,
};

enum class Side : std::uint8_t { Original, Other };

struct VerifyOptions {
    SimulationOptions simulation;
    /// Of each timer of each node.
    int timerFirings = 2;
    std::size_t maxStates = sizeLimitOf(Limit::States);
    /// For the search. Random schedules, or the shortening of a counterexample, may take a fifth as long again.
    std::chrono::duration<double> maxTime = std::chrono::seconds(20);
    /// Whether to leave out schedules that another is known to stand for.
    bool reduce = true;
    std::stop_token stop;
    /// Is told the number of states now and then, on the calling thread.
    std::function<void(std::size_t)> onProgress;
};

/// One thing that the client does.
struct HistoryEntry {
    Fact fact;
    /// Where an input goes. Unset for an output.
    std::optional<Address> to;
};

/// `send ask@desk[0](1)` or `receive answer(1)`.
std::string toString(const HistoryEntry& entry);

struct Counterexample {
    Flaw flaw = Flaw::NewHistory;
    /// Whose run it is.
    Side side = Side::Other;
    /// In plain words, with facts in backticks.
    std::string explanation;
    /// The `.never` line that is broken.
    SourceRange range;
    std::vector<HistoryEntry> history;
    TracePtr trace;
    /// No run in which the nodes move fewer times shows such a flaw. For a new outcome, runs are counted until
    /// nothing is left to take, if there are such runs.
    bool shortest = false;
};

struct Verification {
    Verdict verdict = Verdict::Undecided;
    /// What was found, in one sentence.
    std::string summary;
    /// Of both programs together.
    std::size_t states = 0;
    /// Tried after the search ran out of budget.
    std::size_t randomSchedules = 0;
    /// What the verdict does not go beyond, a sentence each.
    std::vector<std::string> bounds;
    std::optional<Counterexample> counterexample;
    Diagnostics warnings;
};

/// Checks the `.never` lines of both programs, and that `other` keeps the behaviour of `original` on the original's
/// scenario. `other` may be null. Errors mean that there is nothing to check, or that `other` cannot play the scenario.
/// Throws RuleFailure if a static rule fails.
Outcome<Verification> verify(const ProgramPtr& original, const ProgramPtr& other, const VerifyOptions& options);

}  // namespace perdix
