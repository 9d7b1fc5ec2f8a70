// One match of a rule's body, with unknowns for its variables.
#pragma once

#include <functional>

#include "core/analysis/induction/vocabulary.h"
#include "core/language/check/binding.h"
#include "core/language/checked_program.h"

namespace perdix::analysis {

/// Whether a relation has the fact with these cells.
using FactReader = std::function<smt::Formula(RelationId, const smt::Numbers&)>;

class SymbolicMatch {
public:
    /// If `group` is not empty, the match gives those values to the head's arguments that are no aggregates.
    SymbolicMatch(const CheckedProgram& program, const Rule& rule, Vocabulary& vocabulary,
                  const SymbolicValues& group = {});

    /// That the literals hold. Several calls speak of the same match.
    smt::Formula holds(const Literals& literals, const FactReader& read);
    smt::Formula holds(const FactReader& read) { return holds(literalsOf(rule_.body), read); }
    SymbolicValue valueOf(const Term& term) { return valueOf(term, {}); }
    /// Of a relation's atom in the body.
    SymbolicValues factOf(const Atom& atom);
    /// The head's arguments that are no aggregates.
    SymbolicValues group();

    /// These bind the unknowns of all formulas so far.
    smt::Formula some(const smt::Formula& formula) const;
    smt::Formula every(const smt::Formula& formula) const;

private:
    SymbolicValue unknown(const Type& type);
    /// A `_` in the term takes its type from `expected`.
    SymbolicValue valueOf(const Term& term, const Type& expected);
    smt::Formula holds(const Literal& literal, const FactReader& read);
    smt::Formula factHolds(const Atom& atom, const FactReader& read) {
        return read(*atom.relation(), cellsOf(factOf(atom)));
    }
    std::optional<smt::Formula> builtInHolds(const Atom& atom);
    std::optional<smt::Formula> comparisonHolds(const Comparison& comparison);

    const CheckedProgram& program_;
    const Rule& rule_;
    Vocabulary& vocabulary_;
    Names onlyNegated_;
    std::map<std::string, SymbolicValue> variables_;
    std::map<const Term*, SymbolicValue> wildcards_;
    smt::Numbers unknowns_;
    /// What the group asks of the unknowns.
    std::vector<smt::Formula> conditions_;
};

}  // namespace perdix::analysis
