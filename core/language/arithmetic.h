#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/language/key_function.h"

namespace perdix::language {

enum class ArithmeticFault : std::uint8_t { Overflow, DivisionByZero };

/// Completes "the rule …".
inline std::string_view describe(ArithmeticFault fault) {
    return fault == ArithmeticFault::Overflow ? "overflows a 64-bit integer" : "divides by zero";
}

/// Sets `result`, unless it fails.
inline std::optional<ArithmeticFault> calculate(Operator op, std::int64_t left, std::int64_t right,
                                                std::int64_t& result) {
    bool overflow = false;
    if (op == Operator::Add) {
        overflow = __builtin_add_overflow(left, right, &result);
    } else if (op == Operator::Subtract) {
        overflow = __builtin_sub_overflow(left, right, &result);
    } else if (op == Operator::Multiply) {
        overflow = __builtin_mul_overflow(left, right, &result);
    } else if (right == 0) {
        return ArithmeticFault::DivisionByZero;
    } else if (right == -1) {
        result = 0;
        overflow = op == Operator::Divide && __builtin_sub_overflow(0, left, &result);
    } else {
        result = op == Operator::Divide ? left / right : left % right;
    }
    return overflow ? std::optional(ArithmeticFault::Overflow) : std::nullopt;
}

}  // namespace perdix::language
