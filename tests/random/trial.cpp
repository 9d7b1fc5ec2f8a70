#include "tests/random/trial.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "core/language/load.h"
#include "core/language/printer.h"
#include "core/simulate/random_schedule.h"
#include "core/simulate/schedule.h"
#include "core/verify/verify.h"

namespace perdix::test {
namespace {

bool settles(const ProgramPtr& program) {
    simulate::Simulation simulation(program, {});
    simulate::playScenario(simulation, {.maxTicks = engine::settlingLimit});
    return simulation.unsettled().empty();
}

TrialResult compare(const ProgramPtr& original, const Variant& variant, const Trial& trial) {
    const Outcome<ProgramPtr> reloaded =
        loadProgram(makeSource("rewritten.ded", printProgram(*variant.expanded(), Notation::Compact)));
    if (!reloaded.value) return {Finding::Broken, render(reloaded.diagnostics)};
    if (!settles(*reloaded.value)) return {Finding::Broken, "A node of the result does not settle."};
    const Outcome<Verification> outcome =
        verify(original, *reloaded.value,
               {.simulation = {.pacing = trial.pacing}, .timerFirings = 1, .maxStates = trial.maxStates});
    if (!outcome.value) return {Finding::Broken, render(outcome.diagnostics)};
    if (const std::optional<Counterexample>& found = outcome.value->counterexample)
        return {Finding::Differs, outcome.value->summary + "\n" + simulate::printSchedule(*found->trace)};
    return {outcome.value->verdict == Verdict::Equivalent ? Finding::Kept : Finding::Undecided, outcome.value->summary};
}

bool holds(const Variant& variant, const Step& step) {
    const Outcome<std::vector<Judgement>> judged = judgeStep(variant, step);
    return judged.value && std::ranges::any_of(*judged.value, &Judgement::holds);
}

bool derives(const Sketch& sketch, const std::string& relation) {
    const auto isForIt = [&](const Statement& statement) {
        return statement.head.substr(0, statement.head.find_first_of("(@")) == relation ||
               statement.head == ".persist " + relation;
    };
    return std::ranges::any_of(sketch.components, [&](const ComponentSketch& component) {
        return std::ranges::any_of(component.statements, isForIt);
    });
}

/// The steps stop naming the rules that are gone.
Trial withSketch(Trial trial, Sketch sketch) {
    for (Step& step : trial.steps) {
        auto* decoupling = std::get_if<DecoupleStep>(&step);
        if (!decoupling) continue;
        std::erase_if(decoupling->rules, [&](const RuleName& name) {
            return derives(trial.sketch, name.relation.text) && !derives(sketch, name.relation.text);
        });
    }
    trial.sketch = std::move(sketch);
    return trial;
}

std::vector<Trial> smallerThan(const Trial& trial) {
    std::vector<Trial> smaller;
    for (std::ptrdiff_t at = 0; at < std::ssize(trial.steps); ++at) {
        Recipe& steps = smaller.emplace_back(trial).steps;
        steps.erase(steps.begin() + at);
        const auto* decoupling = std::get_if<DecoupleStep>(&trial.steps[at]);
        for (std::ptrdiff_t rule = 0; decoupling && rule < std::ssize(decoupling->rules); ++rule) {
            std::vector<RuleName>& rules = std::get<DecoupleStep>(smaller.emplace_back(trial).steps[at]).rules;
            rules.erase(rules.begin() + rule);
        }
    }
    for (Sketch& sketch : smallerThan(trial.sketch)) smaller.push_back(withSketch(trial, std::move(sketch)));
    return smaller;
}

}  // namespace

TrialResult run(const Trial& trial) {
    const std::optional<ProgramPtr> original = loadProgram(makeSource("original.ded", toString(trial.sketch))).value;
    if (!original) return {Finding::Inapplicable, {}};
    try {
        Variant variant(*original);
        for (const Step& step : trial.steps) {
            StepResult result = applyStep(variant, step, trial.force);
            if (!result.variant) {
                const bool broken = !result.refused && holds(variant, step);
                return {broken ? Finding::Broken : Finding::Inapplicable, render(result.diagnostics)};
            }
            variant = std::move(*result.variant);
        }
        return compare(*original, variant, trial);
    } catch (const std::exception& error) {
        return {Finding::Broken, fmt::format("An exception: {}", error.what())};
    }
}

Trial shrink(Trial trial) {
    const Finding finding = run(trial).finding;
    for (;;) {
        std::vector<Trial> smaller = smallerThan(trial);
        const auto same = std::ranges::find_if(smaller, [&](const Trial& one) { return run(one).finding == finding; });
        if (same == smaller.end()) return trial;
        trial = std::move(*same);
    }
}

std::string report(const Trial& trial) {
    std::string text;
    for (const Step& step : trial.steps) text += fmt::format("# step: {}\n", toString(step));
    std::istringstream details(run(trial).details);
    for (std::string line; std::getline(details, line);) text += fmt::format("#   {}\n", line);
    return text + toString(trial.sketch);
}

}  // namespace perdix::test
