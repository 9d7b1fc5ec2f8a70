#include "core/exchange/promela/formula_writer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace perdix::exchange::promela {
namespace {

/// SPIN and the C compiler both recurse over an expression.
constexpr std::size_t mostCasesInStatement = 20;

}  // namespace

std::string anyOf(const std::vector<std::string>& expressions) {
    constexpr std::size_t longestLine = 80;
    const std::string line = fmt::format("{}", fmt::join(expressions, " || "));
    if (line.empty()) return "false";
    return line.size() <= longestLine ? line : fmt::format("{}", fmt::join(expressions, " ||\n"));
}

const std::string& FormulaWriter::nameOfSum(std::size_t number) {
    return variables_.named("sum", number, std::to_string(number), Storage::ScratchNumber);
}

std::vector<std::string> FormulaWriter::expressionsOf(const Cases& cases) {
    std::vector<std::string> expressions;
    for (const Condition& condition : cases) {
        std::vector<std::string> parts;
        parts.reserve(condition.present.size() + condition.absent.size() + condition.sums.size());
        for (const FlagId flag : condition.present) parts.push_back(variables_.of(flag));
        for (const FlagId flag : condition.absent) parts.push_back('!' + variables_.of(flag));
        for (const auto& [sum, value] : condition.sums) parts.push_back(fmt::format("{} == {}", nameOfSum(sum), value));
        expressions.push_back(parts.empty() ? "true" : fmt::format("{}", fmt::join(parts, " && ")));
    }
    return expressions;
}

void FormulaWriter::raise(FlagId flag, const std::vector<std::string>& expressions) {
    const FlagKind kind = model_.flags[flag].kind;
    const std::string& name = variables_.of(flag);
    const bool isReused = kind == FlagKind::Helper || kind == FlagKind::Alarm;
    bool adds = kind == FlagKind::Happened || (!isReused && !assigned_.insert(flag).second);
    auto next = expressions.begin();
    do {
        std::vector<std::string> some;
        if (std::exchange(adds, true)) some.push_back(name);
        while (next != expressions.end() && some.size() < mostCasesInStatement) some.push_back(*next++);
        code_.step(fmt::format("{} = {}", name, anyOf(some)));
    } while (next != expressions.end());
    if (kind == FlagKind::Alarm) code_.step(fmt::format("assert(!{})", name));
}

void FormulaWriter::write(const Sum& sum) {
    const std::string& name = nameOfSum(sum.number);
    code_.step(name + " = 0");
    for (const auto& [flag, weight] : sum.weights) {
        code_.step(fmt::format("{0} = {0} + {1}{2}", name, weight == 1 ? "" : fmt::format("({}) * ", weight),
                               variables_.of(flag)));
    }
}

void FormulaWriter::write(const GroundRule& rule, bool isRecursive) {
    code_.comment(rule.comment);
    for (const Formula& formula : rule.formulas) {
        if (const auto* sum = std::get_if<Sum>(&formula)) {
            write(*sum);
            continue;
        }
        const auto& [flag, cases] = std::get<Definition>(formula);
        const bool isWatched = isRecursive && model_.flags[flag].kind == FlagKind::Holds;
        if (isWatched) code_.step("tick_before = " + variables_.of(flag));
        raise(flag, expressionsOf(cases));
        if (isWatched) code_.step("once_more = once_more || tick_before != " + variables_.of(flag));
    }
}

void FormulaWriter::write(const Strata& strata) {
    for (const GroundStratum& stratum : strata) {
        if (!stratum.isRecursive) {
            for (const GroundRule& rule : stratum.rules) write(rule, false);
            continue;
        }
        for (const GroundRule& rule : stratum.rules) {
            for (const Formula& formula : rule.formulas) {
                const auto* definition = std::get_if<Definition>(&formula);
                if (!definition || model_.flags[definition->flag].kind != FlagKind::Holds) continue;
                if (!assigned_.contains(definition->flag)) raise(definition->flag, {});
            }
        }
        code_.comment("These rules are recursive, so they run until they add nothing.");
        code_.control("do");
        code_.open(":: once_more = false;");
        for (const GroundRule& rule : stratum.rules) write(rule, true);
        code_.control("if :: once_more :: else -> break fi");
        code_.close("od;");
        // SPIN cannot jump to the start of a `d_step`.
        code_.control("skip;");
    }
}

}  // namespace perdix::exchange::promela
