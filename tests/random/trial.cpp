#include "tests/random/trial.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <sstream>
#include <utility>

#include "core/engine/recovery.h"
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
    const Outcome<ProgramPtr> result = reloaded(variant);
    if (!result.value) return {Finding::Broken, render(result.diagnostics)};
    if (trial.maxStates == 0) return {Finding::Undecided, {}};
    FaultBounds faults = trial.faults;
    if (faults.restarts > 0 && engine::objectionToRestarts(*simulate::compileForSimulation(*result.value, 0)))
        faults.restarts = 0;
    const Outcome<Verification> outcome = verify(
        original, *result.value,
        {.simulation = {.pacing = trial.pacing}, .timerFirings = 1, .maxStates = trial.maxStates, .faults = faults});
    if (!outcome.value) return {Finding::Broken, render(outcome.diagnostics)};
    if (const std::optional<Counterexample>& found = outcome.value->counterexample) {
        return {found->side == Side::Original ? Finding::Inapplicable : Finding::Differs,
                outcome.value->summary + "\n" + simulate::printSchedule(*found->trace), found->flaw};
    }
    if (!settles(*result.value))
        return {settles(original) ? Finding::Broken : Finding::Inapplicable, "A node of the result does not settle."};
    return {outcome.value->verdict == Verdict::Equivalent ? Finding::Kept : Finding::Undecided, outcome.value->summary,
            std::nullopt, faults.restarts > 0};
}

bool mustApply(const Variant& variant, const Step& step, Force force) {
    const Outcome<std::vector<Judgement>> judged = judgeStep(variant, step);
    return judged.value && (force == Force::Yes || std::ranges::any_of(*judged.value, &Judgement::holds));
}

/// The staying half of an asymmetric cut reads its copy of a cause under another name, which no property sees. A later
/// step may then delay the relation that properties do see.
bool mayDelayCauses(const Recipe& steps) {
    return std::ranges::any_of(std::span(steps).first(steps.size() - 1), [](const Step& step) {
        const auto* decoupling = std::get_if<DecoupleStep>(&step);
        return decoupling && decoupling->kind == RewriteKind::Asymmetric;
    });
}

/// The position of a property that the last step warns of, and may break.
std::optional<std::size_t> propertyAtRisk(const Sketch& sketch, const Variant& variant) {
    const std::vector<SafetyProperty>& properties = variant.folded().syntax.properties;
    for (std::size_t index = 0; index < properties.size(); ++index) {
        const auto isAboutIt = [&](const Caution& one) { return one.range.begin == properties[index].range.begin; };
        const bool mustHold = sketch.properties[index].causal && !mayDelayCauses(variant.steps());
        if (!mustHold && std::ranges::any_of(variant.cautions().back(), isAboutIt)) return index;
    }
    return std::nullopt;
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
        if (std::cmp_less(at, trial.reloadAfter.value_or(0))) --*smaller.back().reloadAfter;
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

Outcome<ProgramPtr> reloaded(const Variant& variant) {
    return loadProgram(makeSource("rewritten.ded", printProgram(*variant.expanded(), Notation::Compact)));
}

TrialResult run(const Trial& trial) {
    const std::optional<ProgramPtr> original = loadProgram(makeSource("original.ded", toString(trial.sketch))).value;
    if (!original) return {Finding::Inapplicable, {}};
    try {
        Variant variant(*original);
        for (std::size_t taken = 0; const Step& step : trial.steps) {
            if (taken++ == trial.reloadAfter) {
                const Outcome<ProgramPtr> again = reloaded(variant);
                if (!again.value) return {Finding::Broken, render(again.diagnostics)};
                variant = Variant(*again.value);
            }
            StepResult result = applyStep(variant, step, trial.force);
            if (!result.variant) {
                const bool broken = !result.refused && mustApply(variant, step, trial.force);
                return {broken ? Finding::Broken : Finding::Inapplicable, render(result.diagnostics)};
            }
            variant = std::move(*result.variant);
            if (const std::optional<std::size_t> risked = propertyAtRisk(trial.sketch, variant)) {
                Trial without = trial;
                without.sketch.properties.erase(without.sketch.properties.begin() +
                                                static_cast<std::ptrdiff_t>(*risked));
                return run(without);
            }
        }
        return compare(*original, variant, trial);
    } catch (const std::exception& error) {
        return {Finding::Broken, fmt::format("An exception: {}", error.what())};
    }
}

Trial shrink(Trial trial) {
    const TrialResult first = run(trial);
    const auto failsAlike = [&](const Trial& one) {
        const TrialResult result = run(one);
        return result.finding == first.finding && result.flaw == first.flaw;
    };
    for (;;) {
        std::vector<Trial> smaller = smallerThan(trial);
        const auto same = std::ranges::find_if(smaller, failsAlike);
        if (same == smaller.end()) return trial;
        trial = std::move(*same);
    }
}

std::string report(const Trial& trial) {
    std::string text;
    for (std::size_t taken = 0; const Step& step : trial.steps) {
        if (taken++ == trial.reloadAfter) text += "# The program is printed and loaded again.\n";
        text += fmt::format("# step: {}\n", toString(step));
    }
    if (trial.pacing == Pacing::AnyTick) text += "# With --any-tick:\n";
    if (trial.faults.any())
        text += fmt::format("# With --drops {} --restarts {}:\n", trial.faults.drops, trial.faults.restarts);
    std::istringstream details(run(trial).details);
    for (std::string line; std::getline(details, line);) text += fmt::format("#   {}\n", line);
    return text + toString(trial.sketch);
}

}  // namespace perdix::test
