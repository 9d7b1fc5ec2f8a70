// An answer's own `.send` lines, properties, observer and workload count for nothing here. The check's take their
// place, and `interface.h` makes sure that they mean the same for the answer as for the teacher's program.
#include "core/teaching/grading/checks.h"

#include <fmt/format.h>

#include <cctype>

#include "core/language/failure.h"
#include "core/language/printer.h"
#include "core/language/revision.h"
#include "core/measure/measurement.h"
#include "core/rewrite/apply.h"
#include "core/simulate/random_schedule.h"
#include "core/simulate/schedule.h"
#include "core/teaching/grading/interface.h"
#include "core/teaching/lesson/speedup.h"
#include "core/teaching/lesson/words.h"
#include "core/verify/pairing.h"

namespace perdix::teaching {
namespace {

constexpr std::chrono::seconds timeForSpeedup(60);

/// Ends a check that the answer does not pass.
struct NoPass {
    GradeStatus status = GradeStatus::Fail;
    std::string reason;
    std::optional<FlawedRun> counterexample{};
};

std::string capitalised(std::string clause) {
    if (!clause.empty()) clause.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(clause.front())));
    return clause.ends_with('.') || clause.ends_with('?') ? clause : clause + '.';
}

/// The checker speaks of an original and another program.
std::string inTermsOfAnswers(std::string text) {
    for (const auto& [word, ours] : {std::pair<std::string_view, std::string_view>{"he other program", "he answer"},
                                     {"he original", "he teacher's program"}}) {
        for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at))
            text.replace(at, word.size(), ours);
    }
    return text;
}

/// A student would look for the line of a property in the answer, and it is in the teacher's file. Its name says more.
std::string flawOf(const Counterexample& flaw) {
    std::string text = inTermsOfAnswers(flaw.explanation);
    if (!flaw.range.known() || (flaw.flaw != Flaw::BrokenProperty && flaw.flaw != Flaw::Unreached))
        return capitalised(text);
    const std::string line = fmt::format(" on line {}", flaw.range.start().line);
    const std::size_t place = text.find(line);
    if (place == std::string::npos) return capitalised(text);
    constexpr std::string_view afterName = "\") matches";
    const std::size_t keyword = text.rfind("`.never", place);
    const std::size_t end = text.find(afterName, place);
    if (keyword == std::string::npos || end == std::string::npos)
        return capitalised(text.replace(place, line.size(), " of the check"));
    text.replace(end, afterName.size(), "\" is broken by");
    return capitalised(text.replace(keyword, text.find('"', place) - keyword, "property "));
}

[[noreturn]] void failAsInapplicable(const std::string& why, GradeStatus status = GradeStatus::Fail) {
    throw NoPass{status, "The check cannot be applied to this answer: " + inTermsOfAnswers(why) + '.'};
}

template <class T>
T applicable(Outcome<T> outcome) {
    if (outcome.value) return std::move(*outcome.value);
    failAsInapplicable(std::ranges::find(outcome.diagnostics, Severity::Error, &Diagnostic::severity)->message);
}

class CheckRun {
public:
    CheckRun(const Assignment& assignment, const PreparedCheck& prepared, const Answer& answer,
             std::optional<double>& speedup)
        : assignment_(assignment),
          check_(prepared.check),
          reference_(prepared.reference),
          answer_(answer),
          speedup_(speedup) {}

    /// Gives the reason for the pass, and otherwise throws NoPass.
    std::string run(std::optional<double> searchTime) {
        const CheckedProgram& program = *answer_.program;
        if (const std::string objection = objectionToInterface(program, assignment_.start.get(), *reference_, check_);
            !objection.empty())
            failAsInapplicable(objection);
        std::string reason;
        for (const LessonGoal& wanted : check_.requirements) reason += require(wanted);
        if (check_.verifies()) return reason + verifyAnswer(searchTime.value_or(check_.seconds));
        return reason.empty() ? "It is as the check requires." : reason.substr(0, reason.size() - 1);
    }

private:
    Variant afterSteps(const ProgramPtr& program) const {
        Variant variant(program);
        for (const Step& step : answer_.steps) {
            StepResult result = applyStep(variant, step);
            if (!result.variant)
                throw NoPass{GradeStatus::Fail, fmt::format("Step {} does not hold. {}", variant.steps().size() + 1,
                                                            capitalised(result.diagnostics.front().message))};
            variant = std::move(*result.variant);
        }
        return variant;
    }

    /// With the teacher's workload, and with no property that could keep a step from holding.
    ProgramPtr protocolAlone() const {
        language::Revision copy(*answer_.program);
        copy.syntax.properties.clear();
        copy.syntax.observer = {};
        if (std::ranges::any_of(check_.requirements, &LessonGoal::isOneOf<goal::Speedup>)) {
            copy.syntax.workload = assignment_.start->syntax.workload;
            copy.syntax.furtherWorkloads = assignment_.start->syntax.furtherWorkloads;
        }
        return applicable(std::move(copy).check());
    }

    double speedup() const {
        const auto peakOf = [](const ProgramPtr& program) {
            const Outcome<double> peak = simulatedPeak(program, {});
            if (!peak.value)
                throw NoPass{GradeStatus::Fail, "Its speedup cannot be simulated. " + sentenceOn(peak.diagnostics)};
            return *peak.value;
        };
        if (!speedup_) speedup_ = peakOf(afterSteps(protocolAlone()).expanded()) / peakOf(assignment_.start);
        return *speedup_;
    }

    /// Gives any figure that the reason for a pass should have, as a sentence and a space.
    std::string require(const LessonGoal& wanted) const {
        StudentWork work{Variant(answer_.program), afterSteps(answer_.program), assignment_.start, answer_.hasWarnings};
        if (wanted.as<goal::Speedup>()) work.speedup = speedup();
        if (wanted.isOneOf<goal::Output, goal::Holds>()) {
            simulate::Simulation simulation(check_.scenario.known() ? paired() : work.variant.expanded(), {});
            simulate::playScenario(simulation, {});
            work.trace = std::make_shared<const Trace>(simulation.trace());
        }
        const GoalState state = judge(wanted, work);
        if (state.met())
            return work.speedup ? fmt::format("The simulated speedup is {}. ", formatSpeedup(*work.speedup)) : "";
        const std::string_view line = trimmed(wanted.range.text());
        throw NoPass{GradeStatus::Fail, state.shortfall.empty()
                                            ? fmt::format("It does not meet the goal `{}`.",
                                                          trimmed(line.substr(line.find_first_of(" \t"))))
                                            : state.shortfall};
    }

    /// The answer after its steps, with the check's scenario and properties.
    ProgramPtr paired() const {
        const verification::Pairing pairing = applicable(verification::pairPrograms(reference_, protocolAlone(), 0));
        for (const verification::PairedProperty& property : pairing.properties) {
            // With a comparison, the checker may still find that the answer differs.
            if (!property.obstacle.empty() && !check_.compares)
                failAsInapplicable(property.obstacle, GradeStatus::Undecided);
        }
        return afterSteps(pairing.other).expanded();
    }

    std::string verifyAnswer(double seconds) const {
        const ProgramPtr program = paired();
        const VerifyOptions options{.timerFirings = check_.timerFirings,
                                    .maxTime = std::chrono::duration<double>(seconds),
                                    .faults = check_.faults};
        const Verification found =
            applicable(check_.compares ? verify(reference_, program, options) : verify(program, nullptr, options));
        if (found.verdict == Verdict::Equivalent) return passOf(found);
        if (!found.counterexample) throw NoPass{GradeStatus::Undecided, inTermsOfAnswers(found.summary)};
        const Counterexample& flaw = *found.counterexample;
        if (check_.compares && flaw.side == Side::Original)
            throw NoPass{GradeStatus::Error, "The teacher's program has a flaw itself: " + flaw.explanation + '.'};
        // Playing a run does not show every kind of flaw, such as that the teacher's program has no run like it.
        std::string comment = "# " + flawOf(flaw);
        std::ranges::replace(comment, '\n', ' ');
        throw NoPass{GradeStatus::Fail, flawOf(flaw),
                     FlawedRun{printProgram(*program, Notation::Compact),
                               comment + '\n' + simulate::printSchedule(*flaw.trace)}};
    }

    std::string passOf(const Verification& found) const {
        const std::size_t count = found.properties.size();
        const std::string held = count == 1 ? "its property holds" : fmt::format("its {} properties hold", count);
        const std::string kept = "the answer keeps the behaviour of the teacher's program";
        return fmt::format("On every schedule of the check's scenario, {}.", !check_.compares ? held
                                                                             : count == 0     ? kept
                                                                                              : held + ", and " + kept);
    }

    const Assignment& assignment_;
    const Check& check_;
    const ProgramPtr& reference_;
    const Answer& answer_;
    std::optional<double>& speedup_;
};

}  // namespace

std::chrono::duration<double> timeFor(const Check& check, std::optional<double> searchTime) {
    return std::chrono::duration<double>(check.verifies() ? searchTime.value_or(check.seconds) : 0) +
           timeForSpeedup * std::ranges::count_if(check.requirements, &LessonGoal::isOneOf<goal::Speedup>);
}

CheckResult AnswerChecker::run(const PreparedCheck& prepared, std::optional<double> searchTime) {
    CheckResult result{prepared.check.name, prepared.check.points, prepared.check.isHidden, GradeStatus::Pass};
    try {
        result.reason = CheckRun(assignment_, prepared, answer_, speedup_).run(searchTime);
    } catch (NoPass& end) {
        result.status = end.status;
        result.reason = std::move(end.reason);
        result.counterexample = std::move(end.counterexample);
    } catch (const Failure& failure) {
        result.status = GradeStatus::Fail;
        result.reason = sentenceOn({failure.diagnostic()});
    }
    return result;
}

std::string sentenceOn(const Diagnostics& diagnostics) {
    const Diagnostic& error = *std::ranges::find(diagnostics, Severity::Error, &Diagnostic::severity);
    if (!error.range.known()) return capitalised(error.message);
    return capitalised(fmt::format("line {} of {}: {}", error.range.start().line,
                                   error.range.file->path.filename().string(), error.message));
}

}  // namespace perdix::teaching
