#include "core/language/evaluation.h"

#include <algorithm>

#include "core/language/arithmetic.h"
#include "core/language/terms.h"

namespace perdix::language {
namespace {

template <class Kind>
bool areAll(const std::vector<Value>& values) {
    return std::ranges::all_of(values, [](const Value& value) { return std::holds_alternative<Kind>(value.data); });
}

std::optional<Value> calculateOn(Operator op, const std::vector<Value>& operands) {
    if (!areAll<std::int64_t>(operands)) return std::nullopt;
    const bool negates = op == Operator::Negate;
    const std::int64_t left = negates ? 0 : std::get<std::int64_t>(operands.front().data);
    std::int64_t result = 0;
    if (calculate(negates ? Operator::Subtract : op, left, std::get<std::int64_t>(operands.back().data), result))
        return std::nullopt;
    return Value{result};
}

std::optional<Value> unite(const std::vector<Value>& sets) {
    if (!areAll<Set>(sets)) return std::nullopt;
    std::vector<Value> items;
    for (const Value& set : sets) std::ranges::copy(std::get<Set>(set.data).items, std::back_inserter(items));
    return makeSet(std::move(items));
}

}  // namespace

std::optional<Value> operate(Operator op, std::vector<Value> operands) {
    switch (op) {
    case Operator::MakeTuple: return Value{Tuple{std::move(operands)}};
    case Operator::MakeSet: return makeSet(std::move(operands));
    case Operator::Min: return std::min(operands.front(), operands.back());
    case Operator::Max: return std::max(operands.front(), operands.back());
    case Operator::Union: return unite(operands);
    case Operator::Size:
        if (!areAll<Set>(operands)) return std::nullopt;
        return Value{std::ssize(std::get<Set>(operands.front().data).items)};
    case Operator::Concat:
        if (!areAll<std::string>(operands)) return std::nullopt;
        return Value{std::get<std::string>(operands.front().data) + std::get<std::string>(operands.back().data)};
    default: return calculateOn(op, operands);
    }
}

std::optional<Value> evaluate(const Term& term, const Bindings& bindings) {
    if (const auto* variable = term.as<Variable>()) {
        const auto found = bindings.find(variable->name);
        return found == bindings.end() ? std::nullopt : std::optional(found->second);
    }
    const auto* operation = term.as<Operation>();
    if (!operation) return constantOf(term);
    std::vector<Value> items;
    for (const Term& operand : operation->operands) {
        std::optional<Value> item = evaluate(operand, bindings);
        if (!item) return std::nullopt;
        items.push_back(std::move(*item));
    }
    return operate(operation->op, std::move(items));
}

bool unify(const Term& term, const Value& value, Bindings& bindings) {
    if (const auto* variable = term.as<Variable>())
        return bindings.try_emplace(variable->name, value).first->second == value;
    if (const auto* constant = term.as<Value>()) return *constant == value;
    const auto* operation = term.as<Operation>();
    if (!operation || operation->op != Operator::MakeTuple) return constantOf(term).value_or(value) == value;
    const auto* tuple = std::get_if<Tuple>(&value.data);
    return tuple && std::ranges::equal(operation->operands, tuple->items, [&](const Term& part, const Value& item) {
               return unify(part, item, bindings);
           });
}

}  // namespace perdix::language
