#pragma once

#include <string_view>
#include <thread>

#include "core/language/limits.h"

namespace perdix::cli {

/// While it lives, the command ends with an error as soon as the process holds more memory than the limit allows. The
/// engine checks that limit itself, but the analyses, the rewrites and the optimizer allocate in too many places.
/// Nothing is cleaned up, so no file may be open for writing meanwhile.
class MemoryGuard {
public:
    /// `work` begins the error's sentence: "applying the steps".
    MemoryGuard(const Limits& limits, std::string_view work);

private:
    std::jthread watcher_;
};

}  // namespace perdix::cli
