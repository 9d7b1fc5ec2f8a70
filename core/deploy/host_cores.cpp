#include "core/deploy/host_cores.h"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <fstream>
#include <iterator>
#include <limits>
#include <map>
#include <set>
#include <sstream>

namespace perdix::deploy {
namespace {

constexpr double noQuota = std::numeric_limits<double>::infinity();

/// Version 1 has a hierarchy for each controller, and version 2 one for all.
enum class GroupVersion : std::uint8_t { One, Two };

bool listsCpu(const std::string& controllers) {
    return ("," + controllers + ",").find(",cpu,") != std::string::npos;
}

/// A line is such as `4:cpu,cpuacct:/jobs/7` or `0::/jobs/7`.
std::map<GroupVersion, std::filesystem::path> ownGroups(const std::filesystem::path& root) {
    std::map<GroupVersion, std::filesystem::path> groups;
    std::ifstream list(root / "proc/self/cgroup");
    for (std::string number, controllers, group;
         std::getline(list, number, ':') && std::getline(list, controllers, ':') && std::getline(list, group);) {
        if (controllers.empty()) groups[GroupVersion::Two] = group;
        if (listsCpu(controllers)) groups[GroupVersion::One] = group;
    }
    return groups;
}

double quotaIn(const std::filesystem::path& folder) {
    double quota = 0;
    double period = 0;
    if (!(std::ifstream(folder / "cpu.max") >> quota >> period)) {
        std::ifstream(folder / "cpu.cfs_quota_us") >> quota;
        std::ifstream(folder / "cpu.cfs_period_us") >> period;
    }
    return quota > 0 && period > 0 ? quota / period : noQuota;
}

/// From the group that is mounted at the folder, down to one within it.
double leastQuotaAlong(std::filesystem::path folder, const std::filesystem::path& steps) {
    double least = quotaIn(folder);
    if (steps.empty() || *steps.begin() == "..") return least;
    for (const std::filesystem::path& step : steps) least = std::min(least, quotaIn(folder /= step));
    return least;
}

/// A line is such as `37 36 0:33 /jobs /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu`, if `/jobs` is mounted there.
double leastQuota(const std::filesystem::path& root) {
    constexpr std::size_t fewestFields = 10;
    const std::map<GroupVersion, std::filesystem::path> groups = ownGroups(root);
    double least = noQuota;
    std::ifstream mounts(root / "proc/self/mountinfo");
    for (std::string line; std::getline(mounts, line);) {
        std::istringstream words(line);
        const std::vector<std::string> fields{std::istream_iterator<std::string>(words), {}};
        if (fields.size() < fewestFields) continue;
        const std::string& type = fields[fields.size() - 3];
        if (type != "cgroup2" && (type != "cgroup" || !listsCpu(fields.back()))) continue;
        const auto own = groups.find(type == "cgroup2" ? GroupVersion::Two : GroupVersion::One);
        if (own == groups.end()) continue;
        least = std::min(least, leastQuotaAlong(root / std::filesystem::path(fields[4]).relative_path(),
                                                own->second.lexically_relative(fields[3])));
    }
    return least;
}

}  // namespace

std::string processorModel() {
    std::ifstream processors("/proc/cpuinfo");
    for (std::string line; std::getline(processors, line);) {
        if (line.starts_with("model name")) return line;
    }
    return {};
}

std::vector<std::uint32_t> allowedThreads() {
    cpu_set_t mask;
    CPU_ZERO(&mask);
    sched_getaffinity(0, sizeof mask, &mask);
    std::vector<std::uint32_t> threads;
    for (std::uint32_t thread = 0; thread < CPU_SETSIZE; ++thread) {
        if (CPU_ISSET(thread, &mask)) threads.push_back(thread);
    }
    return threads;
}

std::vector<std::uint32_t> coresOf(const std::vector<std::uint32_t>& threads, const std::filesystem::path& root) {
    std::set<std::uint32_t> cores;
    for (const std::uint32_t thread : threads) {
        std::ifstream siblings(root /
                               fmt::format("sys/devices/system/cpu/cpu{}/topology/thread_siblings_list", thread));
        std::uint32_t first = 0;
        cores.insert(siblings >> first ? first : thread);
    }
    return {cores.begin(), cores.end()};
}

double usableCores(const std::vector<std::uint32_t>& threads, const std::filesystem::path& root) {
    return std::min(std::max(static_cast<double>(coresOf(threads, root).size()), 1.0), leastQuota(root));
}

}  // namespace perdix::deploy
