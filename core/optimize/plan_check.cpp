#include "core/optimize/plan_check.h"

#include <algorithm>
#include <atomic>
#include <future>

#include "core/deploy/host_cores.h"
#include "core/optimize/saturation.h"

namespace perdix::optimize {
namespace {

void check(Plan& plan, const CostModel& model, const std::stop_token& stop) {
    Prediction& prediction = plan.prediction;
    if (plan.variant.steps().empty()) {
        prediction.throughput = model.originalThroughput();
        plan.isChecked = true;
        return;
    }
    const RunResult<Measurement> run =
        saturate(plan.variant.expanded(), prediction.bottleneck().time, model.settings(), stop);
    if (run.status != RunStatus::Finished) return;
    const LoadPoint& peak = *run.found.peak();
    prediction.throughput = peak.throughput;
    prediction.speedup = peak.throughput / model.originalThroughput();
    for (PredictedLoad& load : prediction.loads) {
        const auto node = std::ranges::find(peak.profile.nodes, load.node, &NodeProfile::node);
        if (node == peak.profile.nodes.end()) continue;
        const Seconds waits = model.settings().unitCosts->diskWaitOf(static_cast<double>(node->logFlushes),
                                                                     static_cast<double>(node->logBytes));
        load.time = (node->cpu.total() + waits) / static_cast<double>(peak.profile.commands);
    }
    plan.isChecked = true;
}

}  // namespace

void checkInVirtualTime(std::vector<Plan>& plans, const CostModel& model, const std::stop_token& stop) {
    // The largest take longest, and so go first.
    std::atomic<std::ptrdiff_t> left = std::ssize(plans);
    const auto work = [&] {
        for (std::ptrdiff_t next = --left; next >= 0; next = --left) check(plans[next], model, stop);
    };
    std::vector<std::future<void>> helpers;
    while (static_cast<double>(helpers.size() + 2) <= deploy::usableCores() && helpers.size() + 1 < plans.size())
        helpers.push_back(std::async(std::launch::async, work));
    work();
    for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace perdix::optimize
