// Brings a rule into the forms that Hydroflow's dialect has: atoms of variables, comparisons, and sums and products of
// natural numbers.
#pragma once

#include "core/language/terms.h"

namespace perdix::exchange::hydroflow {

/// Static tables that stand in for constants, which the dialect lacks but for natural numbers in expressions.
class ConstantTables {
public:
    /// It keeps clear of these names.
    explicit ConstantTables(Names taken) : taken_(std::move(taken)) {}

    /// The table with this one row.
    const std::string& tableOf(const std::vector<Value>& row);
    /// Null for any other relation.
    const std::vector<Value>* rowOf(const std::string& table) const;
    /// A fact for each.
    std::vector<Fact> facts() const;

private:
    Names taken_;
    std::map<std::vector<Value>, std::string> tables_;
    std::map<std::string, std::vector<Value>> rows_;
};

/// The result means the same. The rule must have been checked.
Rule lower(Rule rule, ConstantTables& constants);

/// Whether the built-in has few enough facts to be a table.
bool isTable(BuiltIn builtIn);
/// Whether this atom of the rule is a `range` that `less_than` can stand for. The dialect applies that last, so only
/// the head may use its values.
bool isLessThan(const Atom& atom, const Rule& rule);

/// What a lowered rule still has that the dialect lacks, such as "division".
std::set<std::string> gapsIn(const Rule& rule);

}  // namespace perdix::exchange::hydroflow
