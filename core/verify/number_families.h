// Which integers the rules of a program can bring together, by joining, comparing, or calculating one from another.
#pragma once

#include <map>

#include "core/language/checked_program.h"

namespace perdix::verification {

using FamilyId = Id<struct FamilyTag>;

/// Columns whose integers may meet. Those of different families never do.
struct NumberFamily {
    /// Rules only add, subtract and compare them.
    bool isLinear = true;
    /// The sum of the sizes of the constants that they meet.
    double constants = 0;
};

class NumberFamilies {
public:
    explicit NumberFamilies(const CheckedProgram& program);

    /// Relations of one name count as one.
    FamilyId of(const std::string& relation, std::size_t column) const {
        return rootOf(columns_.at({relation, column}));
    }
    const NumberFamily& operator[](FamilyId id) const { return families_[id]; }
    bool readsTickNumber() const { return readsTickNumber_; }

private:
    FamilyId add(NumberFamily family = {});
    FamilyId rootOf(FamilyId id) const;
    FamilyId join(FamilyId left, FamilyId right);
    FamilyId familyOf(const Term& term);
    void addColumns(const std::string& relation, const std::vector<const Term*>& terms);
    void addLiteral(const Literal& literal);

    IdVector<FamilyId, NumberFamily> families_;
    IdVector<FamilyId, FamilyId> parents_;
    std::map<std::pair<std::string, std::size_t>, FamilyId> columns_;
    /// Of the rule that is being read.
    std::map<std::string, FamilyId> variables_;
    bool readsTickNumber_ = false;
};

}  // namespace perdix::verification
