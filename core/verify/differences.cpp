#include "core/verify/differences.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace perdix::verification {
namespace {

std::set<Fact> without(std::set<Fact> facts, const std::set<Fact>& others) {
    std::erase_if(facts, [&](const Fact& fact) { return others.contains(fact); });
    return facts;
}

std::string explainOutcome(const std::set<Fact>& outputs, const Outcomes& known) {
    const auto distance = [&](const std::set<Fact>& outcome) {
        return without(outcome, outputs).size() + without(outputs, outcome).size();
    };
    const std::set<Fact>& nearest = *std::ranges::min_element(known, {}, distance);
    std::vector<std::string> differences;
    if (const std::set<Fact> lost = without(nearest, outputs); !lost.empty())
        differences.push_back("has " + listOf(lost));
    if (const std::set<Fact> added = without(outputs, nearest); !added.empty())
        differences.push_back("lacks " + listOf(added));
    return fmt::format("the run finishes with {}, as no run of the original does; the nearest {}",
                       outputs.empty() ? "no output" : listOf(outputs), fmt::join(differences, ", and "));
}

}  // namespace

std::span<const ClientStep> unmatchedStartOf(const std::vector<ClientStep>& history, MatchingRuns& original) {
    std::optional<RunSetId> runs = RunSetId();
    std::size_t length = 0;
    while (runs) runs = original.after(*runs, history.at(length++).view);
    return std::span(history).first(length);
}

Counterexample newHistoryIn(const ConcreteRun& run, std::size_t length) {
    const ClientStep& last = run.history[length - 1];
    return counterexampleOf(
        Flaw::NewHistory, Side::Other, run,
        fmt::format("the client receives `{}`{}, which the original cannot send after this history",
                    toString(last.entry.fact), last.view.received.at(last.entry.fact) > 1 ? " a second time" : ""),
        length);
}

std::set<Fact> finalOutputsOf(const ConcreteRun& run) {
    return run.history.empty() ? std::set<Fact>() : run.history.back().view.outputs();
}

Outcomes surelyFinal(Outcomes outcomes, const TickMemo& program) {
    if (program.parcels().timers().empty()) return outcomes;
    std::erase_if(outcomes, [all = outcomes](const std::set<Fact>& outcome) {
        return std::ranges::any_of(all, [&](const std::set<Fact>& one) {
            return one.size() > outcome.size() && std::ranges::includes(one, outcome);
        });
    });
    return outcomes;
}

Counterexample newOutcomeIn(const ConcreteRun& run, const Outcomes& known) {
    return counterexampleOf(Flaw::NewOutcome, Side::Other, run, explainOutcome(finalOutputsOf(run), known));
}

}  // namespace perdix::verification
