#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/language/id.h"
#include "core/language/type.h"

namespace perdix {

using TypeVariable = Id<struct TypeVariableTag>;

/// Types that are partly known, and the equations between them.
class Unifier {
public:
    TypeVariable unknown();
    TypeVariable known(TypeKind kind, std::vector<TypeVariable> parts = {});
    /// Makes the two equal. False if they cannot be.
    bool unify(TypeVariable left, TypeVariable right);

    /// What nothing constrains is an integer: no value can ever reach it.
    Type resolve(TypeVariable variable);
    /// "an integer", "a tuple (string, address)".
    std::string describe(TypeVariable variable);

private:
    struct Entry {
        TypeVariable parent;
        std::optional<TypeKind> kind;
        std::vector<TypeVariable> parts;
    };

    TypeVariable root(TypeVariable variable);
    bool occursIn(TypeVariable unknown, TypeVariable type);

    IdVector<TypeVariable, Entry> entries_;
};

}  // namespace perdix
