// Facts at a node. `r@n(x)` is read as an ordinary atom `r@(n, x)`, of a relation whose name no program can spell. So
// binding, typing and matching need to know nothing of it.
#pragma once

#include <string>
#include <string_view>

#include "core/language/value.h"

namespace perdix::language {

inline std::string locatedName(std::string_view name) {
    return std::string(name) + '@';
}

inline bool isLocated(std::string_view name) {
    return name.ends_with('@');
}

/// The `r` of both `r` and `r@`.
inline std::string unlocatedName(std::string_view name) {
    return std::string(name.substr(0, name.size() - (isLocated(name) ? 1 : 0)));
}

inline Fact locatedFact(Fact fact, const Address& node) {
    fact.values.insert(fact.values.begin(), Value{node});
    return {locatedName(fact.relation), std::move(fact.values)};
}

inline Fact unlocatedFact(Fact fact) {
    if (isLocated(fact.relation)) fact.values.erase(fact.values.begin());
    return {unlocatedName(fact.relation), std::move(fact.values)};
}

}  // namespace perdix::language
