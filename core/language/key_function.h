#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "core/language/builtins.h"
#include "core/language/value.h"

namespace perdix {

enum class Operator : std::uint8_t {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    MakeTuple,
    MakeSet,
    Min,
    Max,
    Size,
    Union,
    Concat,
};

/// Whether it is written like `min(a, b)`. A function never fails.
inline bool isFunction(Operator op) {
    return op > Operator::MakeSet;
}

/// What a function does last, apart from its operands.
struct Symbol {
    enum class Kind : std::uint8_t {
        /// The attribute at `position`.
        Column,
        Constant,
        Operation,
        /// The item at `position` of a tuple that has `width` of them.
        Item,
        Call,
        /// The column at `position` of the one fact of a static relation, `width` wide, that has the operands in the
        /// columns `inputs`. There may be none.
        Lookup,
    };

    Kind kind = Kind::Column;
    std::size_t position = 0;
    std::size_t width = 0;
    Value constant;
    Operator op = Operator::Add;
    BuiltIn builtIn = BuiltIn::Hash;
    std::string relation;
    std::vector<std::size_t> inputs;

    std::strong_ordering operator<=>(const Symbol&) const = default;
};

/// A function of a relation's attributes that has the same value on every node.
struct KeyFunction {
    Symbol symbol;
    std::vector<KeyFunction> operands;

    static KeyFunction ofColumn(std::size_t column) { return {{.position = column}, {}}; }
    bool isColumn() const { return symbol.kind == Symbol::Kind::Column; }
    std::set<std::size_t> columns() const;
    /// The number of its symbols.
    std::size_t size() const;
    bool operator==(const KeyFunction&) const = default;
};

/// `hash(value) % 10`, given the names of the attributes.
std::string toString(const KeyFunction& function, const std::vector<std::string>& attributes);

}  // namespace perdix
