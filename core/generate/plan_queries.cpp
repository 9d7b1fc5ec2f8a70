#include "core/generate/plan_queries.h"

#include <algorithm>

#include "core/language/overloaded.h"

namespace perdix::generate {
namespace {

/// Whether it succeeds in exactly one way, or else fails with an error.
bool onlyComputes(const engine::Instruction& instruction) {
    const auto isTotal = [](const engine::Call& call) {
        using enum BuiltIn;
        return std::ranges::count(std::array{Self, PhysicalAddress, Instance, Partition, Hash, Sign, Encrypt},
                                  call.builtIn) > 0 &&
               !(call.result && call.result->compare);
    };
    return std::visit(language::Overloaded{
                          [](const engine::Calculate& step) {
                              return !step.result.compare && step.onFault != engine::OnFault::NoMatch;
                          },
                          [](const engine::Apply& step) { return !step.result.compare; },
                          [](const engine::Copy& step) { return !step.to.compare; },
                          [](const engine::Pack& step) { return !step.whole.compare; },
                          [&](const engine::Call& call) { return isTotal(call); },
                          [](const auto& /*test*/) { return false; },
                      },
                      instruction.action);
}

/// Whether the engine's careful search, too, passes over the instruction when one of its operands has failed. That
/// search calculates last. So it runs whatever could give the failed value in another way, such as `r(y)` or `range(0,
/// n, y)`.
bool isPassedOver(const engine::Instruction& instruction) {
    return std::visit(language::Overloaded{
                          [](const engine::Scan& scan) { return scan.negated; },
                          [](const engine::Compare& /*step*/) { return true; },
                          [](const engine::Absent& /*step*/) { return true; },
                          [](const engine::Call& call) { return !call.result || !call.result->compare; },
                          [&](const auto& /*other*/) { return onlyComputes(instruction); },
                      },
                      instruction.action);
}

bool restHolds(engine::Slots poisoned, std::span<const engine::Instruction> rest) {
    for (const engine::Instruction& instruction : rest) {
        if (std::ranges::find_first_of(instruction.reads, poisoned) == instruction.reads.end()) {
            if (!onlyComputes(instruction)) return false;
        } else if (!isPassedOver(instruction)) {
            return false;
        } else {
            poisoned.insert(poisoned.end(), instruction.writes.begin(), instruction.writes.end());
        }
    }
    return true;
}

}  // namespace

bool isTooLongToCompile(const engine::RulePlan& rule) {
    constexpr std::size_t mostInstructions = 50;
    constexpr std::size_t mostInstructionsInAllOrders = 200;
    return rule.whole.size() > mostInstructions ||
           rule.whole.size() * rule.deltaRules.size() > mostInstructionsInAllOrders;
}

bool isLoop(const engine::Instruction& instruction) {
    if (const auto* scan = std::get_if<engine::Scan>(&instruction.action))
        return scan->access != engine::Access::Exact && !scan->firstOnly;
    const auto* call = std::get_if<engine::Call>(&instruction.action);
    return call && !signatureOf(call->builtIn).functional;
}

bool canFail(const engine::Instruction& instruction) {
    if (const auto* absent = std::get_if<engine::Absent>(&instruction.action))
        return std::ranges::any_of(absent->instructions, canFail);
    const auto* calculation = std::get_if<engine::Calculate>(&instruction.action);
    return calculation && calculation->onFault == engine::OnFault::Report;
}

bool failsOnTheSpot(const engine::Instructions& instructions) {
    for (std::size_t at = 0; at < instructions.size(); ++at) {
        const engine::Instruction& instruction = instructions[at];
        if (!canFail(instruction)) continue;
        if (std::holds_alternative<engine::Absent>(instruction.action) ||
            !restHolds(instruction.writes, std::span(instructions).subspan(at + 1)))
            return false;
    }
    return true;
}

}  // namespace perdix::generate
