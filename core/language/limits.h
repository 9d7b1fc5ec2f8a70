// Bounds far above real use. They turn a runaway input into an error that names the bound and the place.
//
// Limits are a value. A program keeps those that it was loaded with, and they bound its analyses, rewrites and
// runs. Only the checker's limit on states is given apart, in VerifyOptions.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/language/diagnostic.h"

namespace perdix {

enum class Limit : std::uint8_t {
    FileSize,
    Includes,
    IncludeDepth,
    Nesting,
    Attributes,
    BodyLiterals,
    TypeSize,
    Rules,
    Errors,
    Nodes,
    Facts,
    Steps,
    TracedValues,
    Memory,
    Ticks,
    States,
};

/// No limit on nesting can be higher, since recursion over deeper values might overflow the stack.
inline constexpr int deepestNesting = 1000;

struct LimitInfo {
    Limit limit;
    /// As `--limit` takes it.
    std::string_view name;
    int usual;
    /// Beyond this an integer or the stack would overflow.
    int highest;
    std::string_view meaning;
};

std::span<const LimitInfo> allLimits();
/// Ends a message: " (the limit `facts`, which can be raised)".
std::string limitHint(Limit limit);

class Limits {
public:
    /// The usual values.
    Limits();

    int operator[](Limit limit) const { return values_[static_cast<std::size_t>(limit)]; }
    /// The same, to compare with the size of a container.
    std::size_t sizeOf(Limit limit) const { return static_cast<std::size_t>((*this)[limit]); }
    /// The value is clamped to what the limit can be.
    void set(Limit limit, int value);
    /// Takes `NAME=VALUE,NAME=VALUE`. Returns the errors.
    [[nodiscard]] Diagnostics set(std::string_view settings);
    /// Those that are not as usual, in that form.
    std::string changes() const;

    /// "a program may have at most 10000 nodes", with the hint.
    std::string tooManyNodes() const;
    /// Puts a count in place of those beyond the limit on errors.
    void keepFirstDiagnostics(Diagnostics& diagnostics) const;
    /// Whether this process holds more memory than it may. Takes some microseconds.
    bool isMemoryExceeded() const;
    /// "takes more than 2000 MiB of memory", with the hint.
    std::string memoryComplaint() const;

private:
    std::array<int, static_cast<std::size_t>(Limit::States) + 1> values_{};
};

/// The limits for a caller that gives none. The functions below read and change these, from any thread.
Limits defaultLimits();
int limitOf(Limit limit);
std::size_t sizeLimitOf(Limit limit);
std::string changedLimits();
void setLimit(Limit limit, int value);
[[nodiscard]] Diagnostics setLimits(std::string_view settings);

/// The environment variable that every Perdix program reads at its start.
inline constexpr const char* limitsVariable = "PERDIX_LIMITS";
[[nodiscard]] Diagnostics setLimitsFromEnvironment();

}  // namespace perdix
