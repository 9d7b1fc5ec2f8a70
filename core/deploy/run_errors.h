// Inside this folder an exception ends a run, and unwinding ends its processes. Callers see only values.
#pragma once

#include <algorithm>
#include <exception>

#include "core/deploy/run_result.h"
#include "core/language/failure.h"
#include "core/runtime/descriptor.h"

namespace perdix::deploy {

struct RunCancelled : std::exception {};

inline void warnOnce(Diagnostics& warnings, Diagnostic warning) {
    if (std::ranges::count(warnings, warning.message, &Diagnostic::message) == 0)
        warnings.push_back(std::move(warning));
}

/// Calls `run` unless the result already holds errors of input, and records how it ends.
template <class Found, class Run>
void runGuarded(RunResult<Found>& result, Run run) {
    if (hasErrors(result.diagnostics)) {
        result.status = RunStatus::BadInput;
        return;
    }
    try {
        run();
    } catch (const RunCancelled&) {
        result.status = RunStatus::Cancelled;
    } catch (const std::exception& error) {
        const auto* failure = dynamic_cast<const Failure*>(&error);
        result.status = RunStatus::Failed;
        addError(result.diagnostics, failure ? failure->place() : SourceRange{},
                 runtime::lacksDescriptors(error) ? "the controller " + runtime::describeFailure(error) : error.what());
    }
}

}  // namespace perdix::deploy
