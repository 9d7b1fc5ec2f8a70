#pragma once

#include "core/language/failure.h"
#include "core/measure/benchmark.h"

namespace perdix::measure {

/// Why a program answered no command while it was measured. `stray` is its first reply that matched no command.
Failure explainSilence(const CheckedProgram& program, std::string_view name, const Measurement& measurement,
                       const std::optional<Fact>& stray);

}  // namespace perdix::measure
