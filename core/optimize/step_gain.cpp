#include "core/optimize/step_gain.h"

#include <algorithm>
#include <cmath>

#include "core/optimize/cost_model.h"
#include "core/rewrite/apply.h"

namespace perdix::optimize {
namespace {

std::optional<StepGain> gainOf(const CostModel& model, const Variant& before, const Prediction& now, const Step& step) {
    const std::optional<Variant> after = applyStep(before, step).variant;
    if (!after) return std::nullopt;
    const Prediction then = model.predict(*after);
    return StepGain{then.speedup / now.speedup, then.nodes() - now.nodes(), then.addedHops - now.addedHops,
                    then.bottleneck().node};
}

}  // namespace

std::optional<StepGain> predictGain(const CostModel& model, const Variant& before, const Step& step) {
    return gainOf(model, before, model.predict(before), step);
}

StepGains rankCandidates(const CostModel& model, const Variant& variant, std::vector<Candidate>& candidates,
                         std::chrono::milliseconds patience, const std::stop_token& stop) {
    const Instant deadline = Clock::now() + patience;
    const Prediction now = model.predict(variant);
    StepGains gains;
    for (const Candidate& candidate : candidates) {
        if (stop.stop_requested() || Clock::now() > deadline) break;
        if (const std::optional<StepGain> gain = gainOf(model, variant, now, candidate.step))
            gains[toString(candidate.step)] = *gain;
    }
    std::ranges::sort(candidates, {}, [&](const Candidate& candidate) {
        const std::string text = toString(candidate.step);
        const StepGain gain = gains.contains(text) ? gains.at(text) : StepGain{.factor = 0};
        // Of gains that read the same, the cheaper comes first.
        return std::tuple(candidate.judgement.component, -std::lround(100 * gain.factor), gain.addedNodes, text);
    });
    return gains;
}

}  // namespace perdix::optimize
