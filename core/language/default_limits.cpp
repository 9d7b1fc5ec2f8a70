#include <fmt/format.h>

#include <cstdlib>
#include <mutex>

#include "core/language/limits.h"

namespace perdix {
namespace {

struct Defaults {
    std::mutex mutex;
    Limits limits;
};

Defaults& defaults() {
    static Defaults ofProcess;
    return ofProcess;
}

}  // namespace

Limits defaultLimits() {
    const std::scoped_lock lock(defaults().mutex);
    return defaults().limits;
}

int limitOf(Limit limit) {
    return defaultLimits()[limit];
}

std::size_t sizeLimitOf(Limit limit) {
    return defaultLimits().sizeOf(limit);
}

std::string changedLimits() {
    return defaultLimits().changes();
}

void setLimit(Limit limit, int value) {
    const std::scoped_lock lock(defaults().mutex);
    defaults().limits.set(limit, value);
}

Diagnostics setLimits(std::string_view settings) {
    const std::scoped_lock lock(defaults().mutex);
    return defaults().limits.set(settings);
}

Diagnostics setLimitsFromEnvironment() {
    const char* settings = std::getenv(limitsVariable);
    Diagnostics errors = setLimits(settings ? settings : "");
    for (Diagnostic& error : errors) error.message = fmt::format("in {}, {}", limitsVariable, error.message);
    return errors;
}

}  // namespace perdix
