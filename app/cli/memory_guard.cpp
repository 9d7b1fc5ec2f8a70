#include "app/cli/memory_guard.h"

#include <fmt/format.h>

#include <condition_variable>
#include <cstdlib>

#include "app/cli/command.h"

namespace perdix::cli {
namespace {

constexpr std::chrono::milliseconds betweenLooksAtMemory(10);

void watchMemory(const std::stop_token& stop, const Limits& limits, const std::string& work) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    for (std::condition_variable_any pause; !limits.isMemoryExceeded();) {
        if (pause.wait_for(lock, stop, betweenLooksAtMemory, [&] { return stop.stop_requested(); })) return;
    }
    report({{Severity::Error, {}, fmt::format("{} {}", work, limits.memoryComplaint())}});
    std::_Exit(static_cast<int>(ExitStatus::No));
}

}  // namespace

MemoryGuard::MemoryGuard(const Limits& limits, std::string_view work)
    : watcher_(watchMemory, limits, std::string(work)) {}

}  // namespace perdix::cli
