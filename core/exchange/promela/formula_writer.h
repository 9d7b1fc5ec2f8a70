#pragma once

#include <set>

#include "core/exchange/promela/code.h"

namespace perdix::exchange::promela {

/// Writes formulas as assignments, in the order in which they run. A flag still has its value from an earlier tick, so
/// the first assignment replaces that value, and later ones add to it.
class FormulaWriter {
public:
    /// All three must outlive it.
    FormulaWriter(const Model& model, Variables& variables, Code& code)
        : model_(model), variables_(variables), code_(code) {}

    /// Makes the flag true if one of the expressions is. An alarm is then asserted to be false.
    void raise(FlagId flag, const std::vector<std::string>& expressions);
    void write(const Strata& strata);
    std::vector<std::string> expressionsOf(const Cases& cases);

private:
    void write(const GroundRule& rule, bool isRecursive);
    void write(const Sum& sum);
    const std::string& nameOfSum(std::size_t number);

    const Model& model_;
    Variables& variables_;
    Code& code_;
    std::set<FlagId> assigned_;
};

/// The expressions with `||` between them, on lines of their own if they are long. None give `false`.
std::string anyOf(const std::vector<std::string>& expressions);

}  // namespace perdix::exchange::promela
