#include "core/runtime/descriptor.h"

#include <fmt/format.h>
#include <sys/resource.h>

namespace perdix::runtime {
namespace {

rlimit descriptorLimit() {
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    return limit;
}

}  // namespace

// By number, since Asio reports the system's errors in a category of its own.
bool lacksDescriptors(const std::exception& error) {
    const auto* refusal = dynamic_cast<const std::system_error*>(&error);
    return refusal && (refusal->code().value() == EMFILE || refusal->code().value() == ENFILE);
}

std::string describeFailure(const std::exception& error) {
    if (dynamic_cast<const std::bad_alloc*>(&error)) return "ran out of memory";
    if (!lacksDescriptors(error)) return std::string("failed: ") + error.what();
    return fmt::format("ran out of file descriptors ({}); it may have {}, which `ulimit -n` sets", error.what(),
                       descriptorLimit().rlim_cur);
}

std::size_t allowDescriptors(std::size_t count) {
    rlimit limit = descriptorLimit();
    if (limit.rlim_cur >= count) return limit.rlim_cur;
    limit.rlim_cur = std::min<rlim_t>(count, limit.rlim_max);
    setrlimit(RLIMIT_NOFILE, &limit);
    return descriptorLimit().rlim_cur;
}

}  // namespace perdix::runtime
