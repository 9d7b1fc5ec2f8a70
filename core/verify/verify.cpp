#include "core/verify/verify.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/interruption.h"
#include "core/engine/recovery.h"
#include "core/language/fact_pattern.h"
#include "core/language/terms.h"
#include "core/simulate/simulation.h"
#include "core/simulate/timer_bounds.h"
#include "core/verify/budget.h"
#include "core/verify/prefix.h"
#include "core/verify/verifier.h"

namespace perdix {
namespace {

bool calculates(const CheckedProgram& program) {
    return std::ranges::any_of(program.syntax.components, [](const Component& component) {
        return std::ranges::any_of(component.rules, [](const Rule& rule) {
            return hasArithmetic(rule) || findAggregate(rule, AggregateKind::Sum);
        });
    });
}

Outcome<Verification> nothingToVerify() {
    return {std::nullopt,
            {{Severity::Error,
              {},
              "there is nothing to verify: the program has no `.never` or `.sometimes` line, no step is applied, and "
              "no other program "
              "is given"}}};
}

std::optional<std::string> objectionTo(const VerifyOptions& options, const ProgramPtr& original,
                                       const ProgramPtr& other) {
    if (auto objection = simulate::objectionToTimers(options.firingsByTimer, {original, other})) return objection;
    if (options.prefix && other) {
        return "a search can go on from a schedule only to check the properties of one program";
    }
    if (options.prefix) {
        if (std::optional<std::string> objection = verification::objectionToPrefix(*options.prefix)) return objection;
    }
    for (const ProgramPtr& program : {original, other}) {
        if (!program || options.faults.restarts == 0) continue;
        if (auto objection = engine::objectionToRestarts(*simulate::compileForSimulation(program, 0))) return objection;
    }
    return std::nullopt;
}

}  // namespace

std::string toString(const HistoryEntry& entry) {
    if (!entry.to) return "receive " + toString(entry.fact);
    const std::vector<Value>& values = entry.fact.values;
    return "send " +
           language::toString(language::FactPattern{entry.fact.relation, {values.begin(), values.end()}, entry.to});
}

Outcome<Verification> verify(const ProgramPtr& original, const ProgramPtr& other, const VerifyOptions& given) {
    const auto start = std::chrono::steady_clock::now();
    VerifyOptions options = given;
    if (options.prefix) options.simulation = options.prefix->options;
    // A rule that fails is still worth telling of. But that none does is too little to be called a pass.
    const bool asksNothing = !other && original->syntax.properties.empty();
    if (asksNothing && !calculates(*original)) return nothingToVerify();
    Outcome<verification::Pairing> pairing;
    try {
        verification::Budget budget(options, {0, options.maxTime}, original->limits);
        const engine::Interruption interruption([&budget] { budget.check(); });
        pairing = verification::pairPrograms(original, other, options.simulation.seed);
    } catch (const verification::OutOfBudget& end) {
        return {Verification{.summary = fmt::format("Undecided: the search {}, in the static rules.", end.what())}, {}};
    }
    if (!pairing.value) return {std::nullopt, std::move(pairing.diagnostics)};
    if (const std::optional<std::string> objection = objectionTo(options, original, other))
        return {std::nullopt, {{Severity::Error, {}, *objection}}};
    Verification result = verification::runChecks(*pairing.value, options, start);
    if (asksNothing && !result.counterexample) return nothingToVerify();
    return {std::move(result), {}};
}

}  // namespace perdix
