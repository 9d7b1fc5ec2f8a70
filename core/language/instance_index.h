// The computed instance of a `.workload`, as in `get@store[$key(100) % 3](…)`.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "core/language/syntax.h"

namespace perdix::language {

/// Gives the number that a command has for the placeholder in this term.
using PlaceholderValues = std::function<std::int64_t(const Term&)>;

/// Unset if the calculation fails. It allocates nothing, since the load generator calls it for each command.
std::optional<std::int64_t> computeIndex(const Term& index, const PlaceholderValues& values);

/// Says why the line's instance is none of so many, for these values. Empty if it is one.
std::string objectionToIndex(const ClientInput& line, int instances, const PlaceholderValues& values);

}  // namespace perdix::language
