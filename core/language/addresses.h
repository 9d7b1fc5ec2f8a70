#pragma once

#include "core/language/value.h"

namespace perdix::language {

/// Calls `visit` with the value if it is an address, and with each address in its tuples and sets.
template <class Visit>
void forEachAddress(const Value& value, const Visit& visit) {
    if (const auto* address = std::get_if<Address>(&value.data)) {
        visit(*address);
    } else if (const auto* tuple = std::get_if<Tuple>(&value.data)) {
        for (const Value& item : tuple->items) forEachAddress(item, visit);
    } else if (const auto* set = std::get_if<Set>(&value.data)) {
        for (const Value& item : set->items) forEachAddress(item, visit);
    }
}

}  // namespace perdix::language
