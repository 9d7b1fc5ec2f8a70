// Values, and what rules compute of them, for the solver.
//
// A value is a list of *cells*: one for each integer, string, address or set in it, so `(1, ("a", 2))` has three. Every
// cell is an integer. A run has finitely many values, so its strings can be given numbers of their own, in their order.
// What the solver is told nothing of, such as `*` or `hash`, may be any function. It then considers runs that are not
// real, but misses none that is.
#pragma once

#include <map>

#include "core/analysis/induction/smt.h"
#include "core/language/syntax.h"

namespace perdix::analysis {

struct SymbolicValue {
    Type type;
    smt::Numbers cells;
};

using SymbolicValues = std::vector<SymbolicValue>;

smt::Numbers cellsOf(const SymbolicValues& values);
std::size_t widthOf(const Type& type);

class Vocabulary {
public:
    explicit Vocabulary(smt::Problem& problem) : problem_(problem) {}

    smt::Problem& problem() const { return problem_; }
    /// Its cells are new variables.
    SymbolicValue anyValue(const Type& type) const { return {type, problem_.addVariables(widthOf(type))}; }
    SymbolicValue valueOf(const Value& value);
    SymbolicValue resultOf(Operator op, const SymbolicValues& operands);
    /// For a built-in whose inputs decide its one cell of output.
    smt::Formula gives(BuiltIn builtIn, const SymbolicValues& inputs, const smt::Number& output);
    /// A literal that is true or false for the values of its variables, and alike in every tick.
    smt::Formula holds(const Literal& literal, const smt::Numbers& variables);

private:
    /// What is applied, and the types of its arguments.
    using Signature = std::pair<std::variant<Operator, BuiltIn>, std::string>;

    smt::Number apply(std::variant<Operator, BuiltIn> symbol, const SymbolicValues& arguments);

    smt::Problem& problem_;
    std::map<Value, smt::Number> constants_;
    std::map<Signature, smt::Function> functions_;
    std::map<const Literal*, smt::Predicate> literals_;
};

}  // namespace perdix::analysis
