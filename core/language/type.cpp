#include "core/language/type.h"

#include <algorithm>

#include "core/language/overloaded.h"

namespace perdix {

TypeKind kindOf(const Value& value) {
    return std::visit(language::Overloaded{
                          [](std::int64_t) { return TypeKind::Integer; },
                          [](const std::string&) { return TypeKind::String; },
                          [](const Address&) { return TypeKind::Address; },
                          [](const Tuple&) { return TypeKind::Tuple; },
                          [](const Set&) { return TypeKind::Set; },
                      },
                      value.data);
}

bool hasType(const Value& value, const Type& type) {
    if (kindOf(value) != type.kind) return false;
    if (const auto* tuple = std::get_if<Tuple>(&value.data))
        return std::ranges::equal(tuple->items, type.parts, hasType);
    if (const auto* set = std::get_if<Set>(&value.data)) {
        return std::ranges::all_of(set->items, [&](const Value& item) { return hasType(item, type.parts.front()); });
    }
    return true;
}

std::string toString(const Type& type) {
    std::string parts;
    for (const Type& part : type.parts) parts += (parts.empty() ? "" : ", ") + toString(part);
    switch (type.kind) {
    case TypeKind::Integer: return "integer";
    case TypeKind::String: return "string";
    case TypeKind::Address: return "address";
    case TypeKind::Tuple: return "(" + parts + ")";
    case TypeKind::Set: break;
    }
    return "{" + parts + "}";
}

}  // namespace perdix
