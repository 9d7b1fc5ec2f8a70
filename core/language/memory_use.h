// The one thing that the language needs from the operating system. Each system answers it in its own way, so it is
// defined in core/runtime, with the other code that a port must replace.
#pragma once

#include <cstddef>

namespace perdix::language {

/// Whether this process holds more than so many MiB, once it has given back what it has freed.
bool holdsMoreMemoryThan(std::size_t mebibytes);

}  // namespace perdix::language
