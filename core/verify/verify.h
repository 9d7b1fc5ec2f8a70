// Explores every schedule of a scenario, to compare two programs or to check a program's properties.
#pragma once

#include <array>
#include <chrono>
#include <functional>
#include <map>
#include <set>
#include <stop_token>
#include <string>
#include <vector>

#include "core/engine/rule_failure.h"
#include "core/language/limits.h"
#include "core/simulate/trace.h"

namespace perdix::simulate {
struct PropertyResult;
}  // namespace perdix::simulate

namespace perdix {

/// `Different` is the verdict on any flaw, even in a single program, and `Equivalent` the one on none.
enum class Verdict : std::uint8_t { Equivalent, Different, Undecided };

enum class Flaw : std::uint8_t {
    /// The other program has a history that the original has not.
    NewHistory,
    /// It finishes with a set of outputs that the original never finishes with.
    NewOutcome,
    BrokenProperty,
    /// A rule or a property overflows or divides by zero.
    Failure,
    /// The other program sends an output before it has logged what the original has logged by then.
    LateLog,
    /// Its nodes send each other messages for ever, while every run of the original goes quiet.
    Livelock,
    /// In a run without faults it never gives an output that the original gives.
    Starvation,
    /// No run matches a `.sometimes`. The counterexample is then just one of the runs.
    Unreached,
};

enum class Side : std::uint8_t { Original, Other };

/// The ways in which the search leaves out schedules that others stand for. None of them changes a verdict.
enum class ReductionKind : std::uint8_t {
    Symmetry,
    OneByOne,
    NoEffect,
    AlikeMessages,
    Subsumption,
    PartialOrder,
    Postponing
};

inline constexpr std::array allReductions{
    ReductionKind::Symmetry,    ReductionKind::OneByOne,     ReductionKind::NoEffect,  ReductionKind::AlikeMessages,
    ReductionKind::Subsumption, ReductionKind::PartialOrder, ReductionKind::Postponing};

struct UsedReduction {
    ReductionKind kind = ReductionKind::Symmetry;
    /// One sentence.
    std::string explanation;
};

/// How far a verification has got.
struct VerifyProgress {
    struct Part {
        std::size_t done = 0;
        std::size_t all = 0;
    };

    std::size_t states = 0;
    std::size_t randomSchedules = 0;
    /// Of the original: the rules that have fired, and the outputs that have been given, in some run.
    Part rules;
    Part outputs;
    /// Those that are known to hold or to be broken.
    Part properties;
};

struct VerifyOptions {
    SimulationOptions simulation;
    /// Of each timer of each node.
    int timerFirings = 2;
    std::size_t maxStates = sizeLimitOf(Limit::States);
    /// For all that is done, including random schedules and the shortening of a counterexample.
    std::chrono::duration<double> maxTime = std::chrono::seconds(20);
    /// Whether to leave out schedules that another is known to stand for.
    bool reduce = true;
    std::stop_token stop;
    /// Is told the number of states now and then, on the calling thread.
    std::function<void(std::size_t)> onProgress;
    /// For properties. Two programs are compared without restarts, and with any number of the other faults.
    FaultBounds faults{};
    /// Those that `reduce` is not to use.
    std::set<ReductionKind> without{};
    /// For the timers with these names, in place of `timerFirings`.
    std::map<std::string, int> firingsByTimer{};
    /// Leaves out the exhaustive search, so the verdict is a flaw or undecided.
    bool onlyRandom = false;
    /// Only the runs that go on from this one are searched. It must be of the original, with no other program. Its seed
    /// and its pacing apply, and its firings and faults come on top of the bounds.
    TracePtr prefix{};
    /// Is called whenever `onProgress` is.
    std::function<void(const VerifyProgress&)> onCoverage{};

    int firingsOf(const std::string& timer) const {
        return firingsByTimer.contains(timer) ? firingsByTimer.at(timer) : timerFirings;
    }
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
    /// The property that is broken, or the rule or property that fails.
    SourceRange range;
    std::vector<HistoryEntry> history;
    TracePtr trace;
    /// No run in which the nodes move fewer times shows such a flaw. For a new outcome, runs are counted until
    /// nothing is left to take, if there are such runs.
    bool shortest = false;
    /// For a failure of the other program: the original was searched to the end, and nothing fails in it.
    bool onlyInOther = false;
    /// The faults of the run, such as "mirror[0] crashes". Without any one of them, this run would show no flaw.
    std::vector<std::string> faults{};
    /// For a broken property: the facts that match it, and those that are missing.
    std::shared_ptr<const simulate::PropertyResult> match{};
};

/// A property that cannot be evaluated is broken. One that cannot be applied to a program is undecided there.
enum class PropertyStatus : std::uint8_t { Held, Broken, Undecided };

struct CheckedProperty {
    /// The comment above it, or else its text.
    std::string name;
    SourceRange range;
    /// Broken if it is so in either program, and held if it is so in each that it is meant for.
    PropertyStatus status = PropertyStatus::Undecided;
    /// Unset for a property that only the other program has.
    std::optional<PropertyStatus> inOriginal;
    /// Unset if there is no other program.
    std::optional<PropertyStatus> inOther;
    /// What breaks it, or why it cannot be applied.
    std::string reason;
    PropertyKind kind = PropertyKind::Never;
};

enum class UnexercisedKind : std::uint8_t { Input, Output, Rule, Timeout, Property, Log };

/// Something that no schedule put to the test, so that a pass says nothing of it.
struct Unexercised {
    UnexercisedKind kind = UnexercisedKind::Input;
    Side side = Side::Original;
    /// In plain words, with names in backticks.
    std::string explanation;
    SourceRange range;
};

struct Verification {
    Verdict verdict = Verdict::Undecided;
    /// What was found, in a sentence or two.
    std::string summary;
    /// Of both programs together.
    std::size_t states = 0;
    /// Those tried beside the search, if it was not finished or one of them showed the flaw.
    std::size_t randomSchedules = 0;
    /// What the verdict does not go beyond, a sentence each.
    std::vector<std::string> bounds;
    std::optional<Counterexample> counterexample;
    Diagnostics warnings;
    /// Those of the other flaws that were found. Flaws of the original come before those of the other program, here
    /// and in `counterexample`.
    std::vector<Counterexample> furtherCounterexamples;
    /// Those of the original, and then those that only the other program has.
    std::vector<CheckedProperty> properties;
    /// Empty unless the search was complete, and found no flaw.
    std::vector<Unexercised> unexercised;
    /// Those that have left something out.
    std::vector<UsedReduction> reductions{};
};

/// Checks that no rule fails, that the properties hold, and that `other` keeps the behaviour of `original` on the
/// original's scenario. `other` may be null. It must keep the original's properties as well as its own. Errors mean
/// that there is nothing to check, that `other` cannot play the scenario, that a node cannot restart, or that an option
/// does not fit the programs. Throws RuleFailure if a static rule fails.
Outcome<Verification> verify(const ProgramPtr& original, const ProgramPtr& other, const VerifyOptions& given);

}  // namespace perdix
