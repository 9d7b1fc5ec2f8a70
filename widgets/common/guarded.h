#pragma once

#include <exception>
#include <string>

#include "core/language/diagnostic.h"

namespace perdix::widgets {

/// Runs work that returns an Outcome, and turns what it throws into an error: a fault in the core must not take the
/// user's unsaved edits with it.
template <class Work>
auto guarded(const Work& work) -> decltype(work()) {
    try {
        return work();
    } catch (const std::exception& error) {
        return {std::nullopt, {{Severity::Error, {}, std::string("Perdix failed on this program: ") + error.what()}}};
    }
}

}  // namespace perdix::widgets
