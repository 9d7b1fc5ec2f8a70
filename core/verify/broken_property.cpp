#include "core/verify/broken_property.h"

#include <fmt/format.h>

#include "core/language/printer.h"
#include "core/simulate/schedule.h"
#include "core/verify/concrete_run.h"

namespace perdix::verification {
namespace {

std::string predicateOf(const simulate::PropertyResult& violation) {
    if (const std::optional<Diagnostic>& failure = violation.observerFailure)
        return fmt::format("cannot be evaluated, since {} on line {}", failure->message, failure->range.start().line);
    const std::vector<Fact> facts = violation.facts();
    const std::string listed = listOf({facts.begin(), facts.end()});
    if (violation.fault)
        return fmt::format("{}{}", language::describe(*violation.fault), facts.empty() ? "" : " on " + listed);
    return fmt::format("matches{}{}", facts.empty() ? "" : " " + listed, simulate::absencesOf(violation));
}

/// The same events but for one fault, as far as they can still happen. A fault domain crashes in several events.
Trace withoutFault(const Trace& run, std::size_t fault) {
    const Deployment& deployment = run.executable->deployment();
    const auto* crash = std::get_if<CrashEvent>(&run.events[fault]);
    const auto isPartOfIt = [&](const Event& event) {
        const auto* other = std::get_if<CrashEvent>(&event);
        return crash && other && !crash->restarts && !other->restarts &&
               deployment[other->node].self == deployment[crash->node].self;
    };
    simulate::Simulation simulation(run, 0);
    for (std::size_t index = 0; index < run.events.size(); ++index) {
        if (index == fault || isPartOfIt(run.events[index])) continue;
        if (simulation.objectionTo(run.events[index])) break;
        // An output that the fault has caused may no longer be there to allow the input.
        const std::size_t unsent = simulation.unsent().size();
        simulation.apply(run.events[index]);
        if (std::holds_alternative<SendEvent>(run.events[index]) && simulation.unsent().size() == unsent)
            return simulate::Simulation(simulation.trace(), simulation.trace().events.size() - 1).trace();
    }
    return simulation.trace();
}

}  // namespace

std::string mentionOf(const SafetyProperty& property) {
    const std::string name = simulate::nameOf(property);
    return fmt::format("the {} on line {}{}", simulate::keywordOf(property), property.range.start().line,
                       name == directiveOf(property) ? "" : fmt::format(" (\"{}\")", name));
}

void describeViolation(const simulate::PropertyResult& violation, Counterexample& found) {
    const SafetyProperty& property = *violation.property;
    found.flaw = violation.verdict == simulate::PropertyVerdict::Failed ? Flaw::Failure : Flaw::BrokenProperty;
    found.faults = simulate::describeFaults(*found.trace);
    const bool isCalm = property.kind == PropertyKind::NeverFinally;
    std::vector<std::string> causes = found.faults;
    if (isCalm) causes.emplace_back("the run calms down");
    found.explanation = fmt::format("{}{} {}", causes.empty() ? "" : fmt::format("after {}, ", listInWords(causes)),
                                    mentionOf(property), predicateOf(violation));
    found.range = property.range;
    found.match = std::make_shared<const simulate::PropertyResult>(violation);
}

std::optional<Counterexample> confirmViolation(const SafetyProperty& property, const Trace& run, Side side) {
    const simulate::PropertyCheck check(run.executable, {&property});
    Trace trace = run;
    simulate::RunVerdict verdict = simulate::judgeRun(check, trace).front();
    if (!verdict.isFlaw()) return std::nullopt;
    for (std::size_t index = trace.events.size(); index-- > 0;) {
        if (index >= trace.events.size() || !simulate::isFault(trace.events[index])) continue;
        Trace simpler = withoutFault(trace, index);
        simulate::RunVerdict again = simulate::judgeRun(check, simpler).front();
        if (!again.isFlaw()) continue;
        trace = std::move(simpler);
        verdict = std::move(again);
        index = trace.events.size();
    }
    Counterexample found = counterexampleOf(
        Flaw::BrokenProperty,
        verdict.calmed ? verdict.calmed
                       : std::make_shared<const Trace>(simulate::Simulation(trace, verdict.step).trace()),
        {});
    found.side = side;
    describeViolation(verdict, found);
    return found;
}

}  // namespace perdix::verification
