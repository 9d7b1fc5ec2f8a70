#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "app/cli/lockstep_support.h"
#include "app/cli/run_verdicts.h"
#include "core/verify/lockstep/search.h"

namespace perdix::cli {
namespace {

/// Puts the findings of a search into words.
class LockstepReport {
public:
    LockstepReport(const language::LockstepProgram& program, const simulate::lockstep::Bounds& bounds,
                   const verification::lockstep::Findings& findings)
        : program_(program), bounds_(bounds), findings_(findings), found_(findings.counterexample) {
        if (findings.faultless && !findings.faultless->failure) goals_ = goalsOf(*findings.faultless);
    }

    ExitStatus status() const {
        return found_ ? ExitStatus::No : findings_.doubt ? ExitStatus::Undecided : ExitStatus::Yes;
    }

    void printAsText() const {
        fmt::print("{}\n", summary());
        printSection("Not put to the test", gaps());
        if (found_) {
            printSection(found_->hasFewestFaults ? "The faults, which are as few as can be" : "The faults",
                         describeFaults(found_->run));
            printCauses(found_->causes);
            if (const std::vector<Fact>& broken = found_->brokenGoals; broken.size() > 1)
                printSection("Other goals that the same faults break", spelt({broken.begin() + 1, broken.end()}));
        }
        printSection("Bounds", boundsInWords());
    }

    void printAsJson() const {
        const auto none = nlohmann::ordered_json::array();
        nlohmann::ordered_json json = {{"verdict", found_            ? "different"
                                                   : findings_.doubt ? "undecided"
                                                                     : "equivalent"},
                                       {"states", findings_.possibleFacts},
                                       {"history", none},
                                       {"summary", summary()},
                                       {"unexercised", none},
                                       {"properties", nlohmann::ordered_json::array({assertions()})},
                                       {"bounds", boundsInWords()},
                                       {"random_schedules", 0},
                                       {"goals", spelt({goals_.begin(), goals_.end()})}};
        for (const std::string& gap : gaps()) {
            json["unexercised"].push_back(withPlace({{"kind", "property"}, {"program", "original"}, {"text", gap}},
                                                    program_.definitionOf(language::postName)->rule.range));
        }
        if (found_) {
            json["flaw"] = found_->run.failure ? "failure" : "never";
            json["program"] = "original";
            if (found_->run.failure) json["only_in_other"] = false;
            addFaults(json, found_->run);
            json["missing"] = spelt({found_->brokenGoals.begin(), found_->brokenGoals.end()});
            json["why"] = found_->causes;
            json["shortest"] = found_->hasFewestFaults;
            json["schedule"] = printFaults(found_->run.faults, bounds_.end);
            json["further_flaws"] = none;
        }
        printJson(json);
    }

private:
    static std::string withLine(const Diagnostic& problem) {
        if (!problem.range.known()) return problem.message;
        return fmt::format("{} ({}:{})", problem.message, problem.range.file->path.string(),
                           problem.range.start().line);
    }

    /// Empty for a pass.
    std::string reason() const {
        if (!found_) return findings_.doubt ? withLine(*findings_.doubt) : "";
        return found_->run.failure ? withLine(*found_->run.failure)
                                   : describeBreach(found_->brokenGoals.front(), bounds_.end);
    }

    nlohmann::ordered_json assertions() const {
        const bool isBroken = found_ && !found_->run.failure;
        return assertionsAsJson(program_,
                                isBroken                      ? "broken"
                                : status() == ExitStatus::Yes ? "held"
                                                              : "undecided",
                                reason());
    }

    std::string summary() const {
        if (found_) {
            const std::size_t faults = found_->run.faults.size();
            return fmt::format("{} {}: {}.", found_->run.failure ? "A rule fails" : "A goal is broken",
                               faults == 0 ? "without any fault" : "after " + counted(faults, "fault"), reason());
        }
        if (findings_.doubt) return fmt::format("Undecided: {}.", reason());
        if (goals_.empty()) return fmt::format("Nothing was put to the test: {}.", describeLackOfGoals(bounds_.end));
        if (findings_.idleGoals.size() == goals_.size())
            return fmt::format("Nothing was put to the test: no goal is in `pre` at time {}, in any run.", bounds_.end);
        if (!allowsFaults()) return "Nothing was put to the test: the bounds allow no fault.";
        return fmt::format("No faults within the bounds break {}.",
                           goals_.size() == 1 ? fmt::format("the goal `{}`", toString(goals_.front()))
                                              : fmt::format("any of the {} goals", goals_.size()));
    }

    bool allowsFaults() const { return bounds_.mayLoseAt(1) || bounds_.crashes > 0; }

    /// What makes a pass mean less than it seems to.
    std::vector<std::string> gaps() const {
        if (status() != ExitStatus::Yes) return {};
        std::vector<std::string> all;
        if (goals_.empty())
            all.emplace_back("there is no goal; the protocol may need a later end than --lockstep gives it");
        if (!allowsFaults()) all.emplace_back("no fault can happen; --loss-until 2 or more, and --crashes, allow some");
        for (const Fact& goal : findings_.idleGoals)
            all.push_back(fmt::format("the goal `{}` is in `pre` in no run, so nothing can break it", toString(goal)));
        for (const Fact& fact : finalFacts(*findings_.faultless, language::preName)) {
            const Fact goal{std::string(language::postName), fact.values};
            if (!findings_.faultless->history.back().contains(goal))
                all.push_back(
                    fmt::format("even without faults, {}; so that is no goal", describeBreach(goal, bounds_.end)));
        }
        return all;
    }

    std::vector<std::string> boundsInWords() const {
        std::vector<std::string> nodes;
        std::ranges::transform(program_.syntax.nodes, std::back_inserter(nodes), simulate::lockstep::spellNode);
        constexpr std::size_t mostNamed = 10;
        return {fmt::format("Time runs from 1 to {}, on {}.", bounds_.end, listInWords(std::move(nodes), mostNamed)),
                bounds_.mayLoseAt(1) ? fmt::format("Any link may lose what is sent before time {}.", bounds_.lossUntil)
                                     : "No link loses a message.",
                bounds_.crashes > 0 ? fmt::format("Up to {} may crash, at any time.", counted(bounds_.crashes, "node"))
                                    : "No node crashes."};
    }

    const language::LockstepProgram& program_;
    const simulate::lockstep::Bounds& bounds_;
    const verification::lockstep::Findings& findings_;
    const std::optional<verification::lockstep::Counterexample>& found_;
    std::vector<Fact> goals_;
};

}  // namespace

ExitStatus verifyInLockstep(const LockstepOptions& options, const LockstepRequest& request, double seconds) {
    const simulate::lockstep::Rounds rounds = loadRounds(options, request);
    if (!hasAssertions(rounds.program()))
        rejectInput(fmt::format("there is nothing to verify, since {} does not have rules for both `pre` and `post`",
                                request.file));
    const simulate::lockstep::Bounds bounds{rounds.end(), options.lossUntil, request.crashes};
    const auto findings = verification::lockstep::search(rounds, bounds, std::chrono::duration<double>(seconds));
    if (findings.faultless) reportStrays(findings.counterexample ? findings.counterexample->run : *findings.faultless);
    const LockstepReport answer(rounds.program(), bounds, findings);
    request.json ? answer.printAsJson() : answer.printAsText();
    if (findings.counterexample && !request.saveTo.empty())
        writeResult(request.saveTo, printFaults(findings.counterexample->run.faults, bounds.end));
    return answer.status();
}

}  // namespace perdix::cli
