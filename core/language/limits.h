// Bounds far above real use. They turn a runaway input into an error that names the bound and the place. They hold for
// the whole process, and any thread may read or set them.
#pragma once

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
int limitOf(Limit limit);
/// The same, to compare with the size of a container.
std::size_t sizeLimitOf(Limit limit);
/// The value is clamped to what the limit can be.
void setLimit(Limit limit, int value);

/// The environment variable that every Perdix program reads at its start.
inline constexpr const char* limitsVariable = "PERDIX_LIMITS";
/// Takes `NAME=VALUE,NAME=VALUE`. Returns the errors.
[[nodiscard]] Diagnostics setLimits(std::string_view settings);
[[nodiscard]] Diagnostics setLimitsFromEnvironment();
/// Those that are not as usual, in that form.
std::string changedLimits();

/// Ends a message: " (the limit `facts`, which can be raised)".
std::string limitHint(Limit limit);

/// "a program may have at most 10000 nodes", with the hint.
std::string tooManyNodes();

/// Puts a count in place of those beyond the limit on errors.
void keepFirstDiagnostics(Diagnostics& diagnostics);

/// Whether this process holds more memory than it may. Takes some microseconds.
bool isPastMemoryLimit();
/// "takes more than 2000 MiB of memory", with the hint.
std::string memoryComplaint();

}  // namespace perdix
