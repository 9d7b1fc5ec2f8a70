#include "core/language/instance_index.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/language/arithmetic.h"
#include "core/language/diagnostic.h"
#include "core/language/printer.h"
#include "core/language/terms.h"

namespace perdix::language {

std::optional<std::int64_t> computeIndex(const Term& index, const PlaceholderValues& values) {
    if (index.as<Placeholder>()) return values(index);
    if (const auto* value = index.as<Value>()) {
        const auto* number = std::get_if<std::int64_t>(&value->data);
        return number ? std::optional(*number) : std::nullopt;
    }
    const auto* operation = index.as<Operation>();
    if (!operation || operation->operands.empty()) return std::nullopt;
    const bool negates = operation->op == Operator::Negate;
    const std::optional<std::int64_t> left = negates ? 0 : computeIndex(operation->operands.front(), values);
    const std::optional<std::int64_t> right = computeIndex(operation->operands.back(), values);
    if (!left || !right) return std::nullopt;
    if (operation->op == Operator::Min) return std::min(*left, *right);
    if (operation->op == Operator::Max) return std::max(*left, *right);
    std::int64_t result = 0;
    if (calculate(negates ? Operator::Subtract : operation->op, *left, *right, result)) return std::nullopt;
    return result;
}

std::string objectionToIndex(const ClientInput& line, int instances, const PlaceholderValues& values) {
    const std::optional<std::int64_t> index = computeIndex(*line.computedInstance, values);
    if (index && *index >= 0 && *index < instances) return {};
    std::vector<std::string> cases;
    forEachTerm(*line.computedInstance, [&](const Term& term) {
        if (!term.as<Placeholder>()) return;
        std::string text = fmt::format("`{}` is {}", toString(term), values(term));
        if (std::ranges::count(cases, text) == 0) cases.push_back(std::move(text));
    });
    if (!index) return fmt::format("this index overflows or divides by zero when {}", fmt::join(cases, " and "));
    return fmt::format("the command goes to `{}[{}]` when {}, but `{}` has {}", line.component, *index,
                       fmt::join(cases, " and "), line.component, counted(instances, "instance"));
}

}  // namespace perdix::language
