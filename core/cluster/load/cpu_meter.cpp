#include "core/cluster/load/cpu_meter.h"

#include <fmt/format.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <sstream>

namespace perdix {
namespace {

cpu_set_t allowedCores() {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    sched_getaffinity(0, sizeof cores, &cores);
    return cores;
}

/// A container sees its own group's quota at these paths, in one of the two versions of control groups.
std::optional<double> coreQuota() {
    double quota = 0;
    double period = 0;
    if (!(std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period)) {
        std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_quota_us") >> quota;
        std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_period_us") >> period;
    }
    return quota > 0 && period > 0 ? std::optional(quota / period) : std::nullopt;
}

std::optional<Seconds> idleTimePerCore() {
    const cpu_set_t allowed = allowedCores();
    std::ifstream statistics("/proc/stat");
    double idleTicks = 0;
    int cores = 0;
    for (std::string line; std::getline(statistics, line) && line.starts_with("cpu");) {
        if (line.starts_with("cpu ")) continue;
        std::istringstream fields(line.substr(3));
        int core = 0;
        double skipped = 0;
        double idle = 0;
        double waitingForDisk = 0;
        fields >> core >> skipped >> skipped >> skipped >> idle >> waitingForDisk;
        if (!fields || !CPU_ISSET(core, &allowed)) continue;
        idleTicks += idle + waitingForDisk;
        ++cores;
    }
    if (cores == 0) return std::nullopt;
    return Seconds(idleTicks / static_cast<double>(sysconf(_SC_CLK_TCK)) / cores);
}

/// Zero where the system keeps no such statistics.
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

}  // namespace

double usableCores() {
    const cpu_set_t allowed = allowedCores();
    const double cores = std::max(CPU_COUNT(&allowed), 1);
    return std::min(cores, coreQuota().value_or(cores));
}

CpuMeter::CpuMeter(const Cluster& cluster, const Deployment& deployment)
    : cluster_(cluster), deployment_(deployment), start_(read()) {}

CpuMeter::Reading CpuMeter::read() const {
    Reading reading{Clock::now(), {readCpuClock(CLOCK_THREAD_CPUTIME_ID), queuedTime(gettid())}};
    reading.idle = idleTimePerCore();
    for (const auto& [id, process] : cluster_.processes()) {
        reading.nodes.push_back({process.cpuTime(), queuedTime(process.id()), residentBytes(process.id())});
    }
    return reading;
}

void CpuMeter::report(LoadPoint& point, double cpuShare) const {
    // A task that spends this much of its time in the queue for a core is held back by the host, however idle the
    // host is between bursts.
    constexpr double starved = 0.25;
    const Reading end = read();
    const Seconds elapsed = end.time - start_.time;

    point.generatorCpu = (end.generator.running - start_.generator.running) / elapsed;
    point.generatorLimited = point.generatorCpu >= fullyBusy;
    bool anyStarved = (end.generator.queued - start_.generator.queued) / elapsed >= starved;
    double ownCpu = point.generatorCpu;
    for (const auto& [id, process] : cluster_.processes()) {
        const TaskUsage& before = start_.nodes[point.nodes.size()];
        const TaskUsage& after = end.nodes[point.nodes.size()];
        const double cpu = std::max((after.running - before.running) / elapsed, 0.0);
        point.nodes.push_back(
            {deployment_[id].name, deployment_[id].address.component, cpu, before.residentBytes, after.residentBytes});
        ownCpu += cpu;
        // A slowed node that got all of its share lost nothing by queueing.
        anyStarved = anyStarved || ((after.queued - before.queued) / elapsed >= starved && cpu < fullyBusy * cpuShare);
    }

    const double anyonesCpu = end.idle && start_.idle ? 1 - (*end.idle - *start_.idle) / elapsed : 0;
    point.hostCpu = std::min(std::max(anyonesCpu, ownCpu / usableCores()), 1.0);
    point.hostSaturated = point.hostCpu >= fullyBusy || anyStarved;
}

}  // namespace perdix
