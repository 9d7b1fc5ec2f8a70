// Which values of a rule are sure to be equal in every match: congruence closure over its terms.
//
//   class  terms that are equal. A function of equal terms is equal, so `b` and `v % 10` may share one
#pragma once

#include <map>
#include <vector>

#include "core/language/check/binding.h"
#include "core/language/checked_program.h"

namespace perdix {

using ClassId = Id<struct ClassTag>;
/// For each column of an atom or a head.
using Classes = std::vector<ClassId>;

/// In every fact of its relation, this column is this function of others.
struct Equation {
    std::size_t column = 0;
    KeyFunction function;

    bool operator==(const Equation&) const = default;
};

using EquationsOf = std::function<const std::vector<Equation>&(RelationId)>;

class Equalities {
public:
    /// What these literals of the rule say, with what is known of the relations that they read.
    Equalities(const Rule& rule, const Literals& literals, const EquationsOf& equationsOf);

    /// Each `_` and each aggregate is a value of its own.
    Classes classesOf(const std::vector<const Term*>& terms);
    ClassId apply(const KeyFunction& function, const Classes& columns);
    bool same(ClassId left, ClassId right) const { return find(left) == find(right); }
    /// The simplest functions of these columns that give the value. None is a constant.
    std::vector<KeyFunction> express(ClassId value, const Classes& columns) const;
    /// The values that the rule calculates, rather than reads.
    Classes calculated() const;

private:
    using Application = std::pair<Symbol, Classes>;

    ClassId fresh();
    ClassId find(ClassId id) const;
    ClassId add(Symbol symbol, Classes operands);
    ClassId add(const Term& term);
    void addAtom(const Atom& atom, const EquationsOf& equationsOf, const Names& wildcards);
    void merge(ClassId left, ClassId right);
    void close();
    std::vector<KeyFunction> express(ClassId value, const Classes& columns, int depth, bool mayFail) const;

    IdVector<ClassId, ClassId> parents_;
    std::map<Application, ClassId> applications_;
    std::map<std::string, ClassId> variables_;
    std::map<const Term*, ClassId> unnamed_;
};

}  // namespace perdix
