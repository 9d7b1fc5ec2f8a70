#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace perdix::language {

/// The name that `wrong` is most likely a misspelling of. Null if none is near enough.
const std::string* nearestName(std::string_view wrong, const std::vector<std::string>& names);

}  // namespace perdix::language
