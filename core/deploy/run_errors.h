// Inside this folder an exception ends a run, and unwinding ends its processes. Callers see only values.
#pragma once

#include <exception>
#include <stdexcept>

#include "core/deploy/run_result.h"
#include "core/runtime/descriptor.h"

namespace perdix {

struct RunCancelled : std::exception {};

struct RunFailure : std::runtime_error {
    explicit RunFailure(const std::string& message, SourceRange where = {})
        : std::runtime_error(message), place(std::move(where)) {}

    SourceRange place;
};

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
        const auto* failure = dynamic_cast<const RunFailure*>(&error);
        result.status = RunStatus::Failed;
        addError(result.diagnostics, failure ? failure->place : SourceRange{},
                 lacksDescriptors(error) ? "the controller " + describeFailure(error) : error.what());
    }
}

}  // namespace perdix
