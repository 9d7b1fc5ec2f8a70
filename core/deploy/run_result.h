#pragma once

#include <cstdint>

#include "core/language/diagnostic.h"

namespace perdix {

enum class RunStatus : std::uint8_t {
    Finished,
    Cancelled,
    /// A node could not start, failed or died, or no command was answered.
    Failed,
    /// Nothing was started: a setting is out of range, or the program has nothing to play.
    BadInput,
};

/// However a run ends, it keeps what it had found until then, and leaves no process and no file behind.
template <class Found>
struct RunResult {
    RunStatus status = RunStatus::Finished;
    Found found;
    /// Why it failed, and the nodes' warnings.
    Diagnostics diagnostics;
};

}  // namespace perdix
