#include "core/measure/load/cpu_meter.h"

#include <algorithm>

#include "core/deploy/host_cores.h"
#include "core/deploy/host_usage.h"

namespace perdix::measure {
namespace {

struct Usage {
    Usage(const deploy::ProcessSample& before, const deploy::ProcessSample& after)
        : cpu(std::max((after.running - before.running) / (after.time - before.time), 0.0)),
          starved((after.queued - before.queued) / (after.time - before.time) >= starving) {}

    /// A task that spends this much of its time in the queue for a core is held back by its host, however idle the
    /// host is between bursts.
    static constexpr double starving = 0.25;

    /// The share of one core.
    double cpu;
    bool starved;
};

}  // namespace

CpuMeter::CpuMeter(deploy::Cluster& cluster, const Deployment& deployment)
    : cluster_(cluster), deployment_(deployment), start_(read()) {}

CpuMeter::Reading CpuMeter::read() const {
    return {deploy::sampleThisThread(), deploy::idleTimePerCore(), cluster_.sampleProcesses()};
}

void CpuMeter::report(LoadPoint& point) const {
    const Reading end = read();
    const Usage generator(start_.generator, end.generator);
    point.generatorCpu = generator.cpu;
    point.generatorLimited = generator.cpu >= fullyBusy;
    bool anyStarved = generator.starved;
    double ownCpu = generator.cpu;
    for (const NodeId id : cluster_.nodes()) {
        const deploy::ProcessSample& before = start_.nodes[point.nodes.size()];
        const deploy::ProcessSample& after = end.nodes[point.nodes.size()];
        const Usage node(before, after);
        point.nodes.push_back({deployment_[id].name, deployment_[id].address.component, node.cpu, before.residentBytes,
                               after.residentBytes, cluster_.hostOf(id)});
        if (point.nodes.back().host.empty()) ownCpu += node.cpu;
        // A slowed node that got all of its share lost nothing by queueing.
        anyStarved = anyStarved || (node.starved && node.cpu < fullyBusy * cluster_.cpuShare());
    }

    const Seconds elapsed = end.generator.time - start_.generator.time;
    const double anyonesCpu =
        end.idlePerCore && start_.idlePerCore ? 1 - (*end.idlePerCore - *start_.idlePerCore) / elapsed : 0;
    point.hostCpu = std::min(std::max(anyonesCpu, ownCpu / deploy::usableCores()), 1.0);
    point.hostSaturated = point.hostCpu >= fullyBusy || anyStarved;
}

}  // namespace perdix::measure
