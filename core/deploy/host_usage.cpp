#include "core/deploy/host_usage.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "core/deploy/host_cores.h"

namespace perdix::deploy {

std::optional<Seconds> idleTimePerCore() {
    const std::vector<std::uint32_t> allowed = allowedThreads();
    std::ifstream statistics("/proc/stat");
    double idleTicks = 0;
    int cores = 0;
    for (std::string line; std::getline(statistics, line) && line.starts_with("cpu");) {
        if (line.starts_with("cpu ")) continue;
        std::istringstream fields(line.substr(3));
        std::uint32_t core = 0;
        double skipped = 0;
        double idle = 0;
        double waitingForDisk = 0;
        fields >> core >> skipped >> skipped >> skipped >> idle >> waitingForDisk;
        if (!fields || !std::ranges::binary_search(allowed, core)) continue;
        idleTicks += idle + waitingForDisk;
        ++cores;
    }
    if (cores == 0) return std::nullopt;
    return Seconds(idleTicks / static_cast<double>(sysconf(_SC_CLK_TCK)) / cores);
}

Seconds queuedTime(pid_t task) {
    std::int64_t running = 0;
    std::int64_t queued = 0;
    std::ifstream(fmt::format("/proc/{}/schedstat", task)) >> running >> queued;
    return std::chrono::nanoseconds(queued);
}

std::uint64_t residentBytes(pid_t process) {
    std::uint64_t mappedPages = 0;
    std::uint64_t residentPages = 0;
    std::ifstream(fmt::format("/proc/{}/statm", process)) >> mappedPages >> residentPages;
    return residentPages * sysconf(_SC_PAGESIZE);
}

ProcessSample sampleThisThread() {
    return {.time = Clock::now().time_since_epoch(),
            .running = readCpuClock(CLOCK_THREAD_CPUTIME_ID),
            .queued = queuedTime(gettid())};
}

}  // namespace perdix::deploy
