#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/language/id.h"
#include "core/language/limits.h"
#include "core/language/type.h"

namespace perdix::language {

using TypeVariable = Id<struct TypeVariableTag>;

/// Each rule can double a tuple, so a short program can have a type that no memory would hold.
struct TypeTooLarge {
    Limit limit;
};

/// Types that are partly known, and the equations between them. `unify`, `resolve` and `describe` throw TypeTooLarge.
class Unifier {
public:
    explicit Unifier(const Limits& limits) : limits_(limits) {}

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
    /// Counts the type's parts down from `room`.
    void requireWithinLimits(TypeVariable type, int depth, int& room);
    void requireWithinLimits(TypeVariable type);
    Type resolveParts(TypeVariable variable);

    Limits limits_;
    IdVector<TypeVariable, Entry> entries_;
};

}  // namespace perdix::language
