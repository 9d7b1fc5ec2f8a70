#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/language/value.h"

namespace perdix {

enum class TypeKind : std::uint8_t { Integer, String, Address, Tuple, Set };

struct Type {
    TypeKind kind = TypeKind::Integer;
    /// A tuple's items, or the one type of a set's elements.
    std::vector<Type> parts;

    bool operator==(const Type&) const = default;
};

TypeKind kindOf(const Value& value);
bool hasType(const Value& value, const Type& type);
/// `integer`, `(string, address)`, `{integer}`.
std::string toString(const Type& type);

}  // namespace perdix
