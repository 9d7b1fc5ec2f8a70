#include "core/exchange/promela/exporter.h"

#include <fmt/format.h>

#include "core/engine/recovery.h"
#include "core/exchange/promela/grounding.h"
#include "core/exchange/promela/preface.h"
#include "core/exchange/promela/process.h"
#include "core/exchange/promela/properties.h"
#include "core/language/printer.h"
#include "core/simulate/simulation.h"

namespace perdix::exchange::promela {
namespace {

/// A C compiler takes seconds for a model of the first size, and minutes for one of the second.
constexpr std::size_t handySize = 25'000;
constexpr std::size_t greatestSize = 150'000;

struct Choice {
    Model model;
    /// If it is cut off: how far it goes. Unset if it has just the facts of the sample.
    std::optional<int> headroom{};
};

/// Prefers a small model that is complete, and then the one that goes furthest.
Choice chooseModel(const ProgramPtr& program, Constants& constants, const Bounds& bounds) {
    const auto attempt = [&](Horizon horizon, std::size_t size) {
        return outcomeOf<TooLarge>([&] { return groundProgram(constants, bounds, std::move(horizon), Budget(size)); })
            .value;
    };
    if (std::optional<Model> model = attempt({}, handySize); model && !model->cut) return {std::move(*model)};
    const Sample sample = sampleRuns(program, bounds);
    for (int headroom = bounds.headroom;; headroom /= 2) {
        if (std::optional<Model> model = attempt({sample, headroom}, greatestSize))
            return {std::move(*model), headroom};
        if (headroom == 0) break;
    }
    return {groundProgram(constants, bounds, {sample, std::nullopt}, Budget(greatestSize))};
}

std::string warningOfCut(const Choice& choice, const Bounds& bounds) {
    const std::string reach = choice.headroom ? fmt::format("{} beyond the values of some simulated runs",
                                                            counted(static_cast<std::size_t>(*choice.headroom), "step"))
                                              : "at the facts of some simulated runs";
    return fmt::format(
        "there may be too many different facts here, so the model is cut off {}; if a run gets further, SPIN reports "
        "`the_model_is_cut_off`, and {}",
        reach, choice.headroom == bounds.headroom ? "a higher `--headroom` may help" : "a smaller scenario may help");
}

Diagnostics warningsOf(const CheckedProgram& program, const Choice& choice, const Bounds& bounds) {
    Diagnostics warnings;
    const auto warn = [&](const SourceRange& range, std::string message) {
        warnings.push_back({Severity::Warning, range, std::move(message)});
    };
    for (const SafetyProperty& property : program.syntax.properties) {
        if (isExpressible(property)) continue;
        warn(property.range, fmt::format("SPIN does not check `{}`, since the model has only `.never` and `.never now`",
                                         directiveOf(property)));
    }
    if (choice.model.broken.empty())
        warn({}, "the program has no `.never` or `.never now`, so SPIN checks only that no rule fails");
    if (choice.model.cut) warn(*choice.model.cut, warningOfCut(choice, bounds));
    return warnings;
}

}  // namespace

Outcome<std::string> exportModel(const ProgramPtr& program, const Bounds& bounds) {
    Diagnostics warnings;
    Outcome<std::string> outcome = outcomeOf([&] {
        Constants constants(simulate::compileForSimulation(program, 0));
        if (const auto objection = engine::objectionToRestarts(constants.executable());
            objection && bounds.restarts > 0)
            throw Failure(*objection);
        const Choice choice = chooseModel(program, constants, bounds);
        warnings = warningsOf(*program, choice, bounds);
        const Process process = writeProcess(choice.model, bounds);
        return prefaceOf(*program, choice.model, bounds, warnings, process.stateBytes) + process.text;
    });
    if (outcome.value) outcome.diagnostics = std::move(warnings);
    return outcome;
}

}  // namespace perdix::exchange::promela
