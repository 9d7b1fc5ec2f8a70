// Every error reaches its caller as a Diagnostic, and a function that can fail on a user's input returns it in an
// Outcome. Code that is many calls deep throws a Failure instead, and `outcomeOf` turns that into the Outcome.
#pragma once

#include <concepts>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

#include "core/language/diagnostic.h"

namespace perdix {

/// An error that a user can read and act on. A fault of Perdix itself is a `std::logic_error`.
class Failure : public std::runtime_error {
public:
    explicit Failure(const std::string& message) : std::runtime_error(message) {}
    Failure(SourceRange place, const std::string& message) : std::runtime_error(message), place_(std::move(place)) {}

    const SourceRange& place() const { return place_; }
    Diagnostic diagnostic() const { return {Severity::Error, place_, what()}; }

private:
    SourceRange place_;
};

/// What `work` returns, or the failure of this kind that ends it.
template <std::derived_from<Failure> Kind = Failure, class Work>
Outcome<std::invoke_result_t<const Work&>> outcomeOf(const Work& work) {
    try {
        return {work(), {}};
    } catch (const Kind& failure) {
        return {std::nullopt, {failure.diagnostic()}};
    }
}

}  // namespace perdix
