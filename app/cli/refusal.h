// What a command says when a step is refused.
#pragma once

#include "app/cli/command.h"

namespace perdix::cli {

/// The main reasons, or all of them, and a run that the step would break if the checker finds one in a moment.
Diagnostics accountOfRefusal(const Variant& before, const Step& step, StepResult refusal, bool allReasons);

}  // namespace perdix::cli
