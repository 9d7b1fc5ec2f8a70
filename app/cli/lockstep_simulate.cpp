#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "app/cli/lockstep_support.h"
#include "core/engine/rule_failure.h"
#include "core/language/files.h"
#include "core/simulate/lockstep/cause.h"

namespace perdix::cli {
namespace {

namespace lockstep = simulate::lockstep;

struct JudgedRun {
    lockstep::Run run;
    std::vector<Fact> goals;
    std::vector<Fact> broken;
    std::vector<std::string> causes;
    /// Why the goals are not known, if they are not.
    std::optional<Diagnostic> failure;
};

JudgedRun judgeInRounds(const lockstep::Rounds& rounds, const lockstep::Faults& faults) {
    const lockstep::Run faultless = lockstep::play(rounds, {});
    JudgedRun judged{faults.size() == 0 ? faultless : lockstep::play(rounds, faults)};
    judged.failure = judged.run.failure ? judged.run.failure : faultless.failure;
    if (judged.failure) return judged;
    judged.goals = goalsOf(faultless);
    judged.broken = brokenGoals(judged.run, judged.goals);
    if (!judged.broken.empty()) judged.causes = whyGoalIsMissing(rounds, faultless, judged.run, judged.broken.front());
    return judged;
}

/// The facts of the first set that the second lacks. The crashes are told as faults.
std::vector<std::string> factsOnlyIn(const std::set<Fact>& one, const std::set<Fact>& other) {
    std::vector<std::string> texts;
    for (const Fact& fact : one) {
        if (fact.relation != language::crashName && !other.contains(fact)) texts.push_back(toString(fact));
    }
    return texts;
}

void printRounds(const JudgedRun& judged, const language::LockstepProgram& program, lockstep::Time end) {
    const lockstep::History& history = judged.run.history;
    for (lockstep::Time time = 1; time <= end; ++time) {
        fmt::print("Time {}:\n", time);
        for (const std::string& fact : factsOnlyIn(history[time], history[time - 1])) fmt::print("  + {}\n", fact);
        for (const std::string& fact : factsOnlyIn(history[time - 1], history[time])) fmt::print("  - {}\n", fact);
    }
    printSection("The faults", describeFaults(judged.run));
    if (!hasAssertions(program)) return;
    if (judged.goals.empty()) return fmt::print("\nNothing was put to the test: {}.\n", describeLackOfGoals(end));
    if (judged.broken.empty())
        return fmt::print("\nThis run has {}, and breaks none.\n", counted(judged.goals.size(), "goal"));
    fmt::print("\n");
    for (const Fact& goal : judged.broken) fmt::print("A goal is broken: {}.\n", describeBreach(goal, end));
    printCauses(judged.causes);
}

void printRoundsAsJson(const JudgedRun& judged, const language::LockstepProgram& program, lockstep::Time end,
                       std::uint64_t seed) {
    const auto none = nlohmann::ordered_json::array();
    nlohmann::ordered_json json = {{"outputs", none},
                                   {"finished", !judged.run.failure},
                                   {"ticks", end * program.syntax.nodes.size()},
                                   {"seed", seed},
                                   {"properties", none},
                                   {"goals", spelt({judged.goals.begin(), judged.goals.end()})},
                                   {"rounds", none}};
    addFaults(json, judged.run);
    if (judged.failure) {
        json["flaw"] = "failure";
        return printJson(json);
    }
    for (lockstep::Time time = 1; time <= end; ++time)
        json["rounds"].push_back(factsOnlyIn(judged.run.history[time], {}));
    if (!judged.broken.empty()) {
        json["flaw"] = "never";
        json["missing"] = spelt({judged.broken.begin(), judged.broken.end()});
        json["why"] = judged.causes;
        json["properties"].push_back(assertionsAsJson(program, "broken", describeBreach(judged.broken.front(), end)));
        json["properties"].back()["facts"] = {toString(lockstep::preconditionOf(judged.broken.front()))};
    } else if (hasAssertions(program)) {
        json["properties"].push_back(
            assertionsAsJson(program, "held", judged.goals.empty() ? describeLackOfGoals(end) : ""));
    }
    printJson(json);
}

}  // namespace

ExitStatus simulateInLockstep(const LockstepOptions& options, const LockstepRequest& request, std::uint64_t seed,
                              const std::string& schedule) {
    const lockstep::Rounds rounds = loadRounds(options, request);
    const language::LockstepProgram& program = rounds.program();
    const lockstep::Time end = rounds.end();
    const lockstep::Faults faults =
        schedule.empty() ? lockstep::randomFaults(program.syntax.nodes, {end, options.lossUntil, request.crashes}, seed)
                         : valueOf(lockstep::parseFaults(valueOf(language::readSource(schedule)), program, end));
    if (!schedule.empty() && faults.size() == 0) warn("the schedule has no fault");
    Outcome<JudgedRun> played = outcomeOf<LimitFailure>([&] { return judgeInRounds(rounds, faults); });
    if (!played.value) throw CommandFailure{ExitStatus::Undecided, std::move(played.diagnostics)};
    JudgedRun& judged = *played.value;
    // Most links that are drawn carry nothing, and would bury the faults that matter.
    if (schedule.empty())
        std::erase_if(judged.run.faults.losses, [&](const lockstep::Link& link) {
            return !judged.run.lost.contains(link) || faults.silences(link);
        });

    if (!request.saveTo.empty()) writeResult(request.saveTo, printFaults(judged.run.faults, end));
    reportStrays(judged.run);
    if (request.json) {
        printRoundsAsJson(judged, program, end, seed);
    } else if (judged.failure) {
        printSection("The faults", describeFaults(judged.run));
    } else {
        printRounds(judged, program, end);
    }
    std::fflush(stdout);
    if (judged.failure) report({*judged.failure});
    return judged.failure || !judged.broken.empty() ? ExitStatus::No : ExitStatus::Yes;
}

}  // namespace perdix::cli
