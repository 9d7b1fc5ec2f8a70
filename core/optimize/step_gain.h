// What one more step would bring.
#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <stop_token>
#include <string>

#include "core/rewrite/candidates.h"

namespace perdix::optimize {

class CostModel;

/// Against the variant before the step.
struct StepGain {
    double factor = 1;
    int addedNodes = 0;
    int addedHops = 0;
    /// The node that would then be busiest.
    std::string bottleneck;
};

/// By the steps' text.
using StepGains = std::map<std::string, StepGain>;

/// Unset if the step cannot be applied.
std::optional<StepGain> predictGain(const CostModel& model, const Variant& before, const Step& step);

/// Puts each component's best first. Those that it has not reached within its patience come last.
StepGains rankCandidates(const CostModel& model, const Variant& variant, std::vector<Candidate>& candidates,
                         std::chrono::milliseconds patience = std::chrono::seconds(1),
                         const std::stop_token& stop = {});

}  // namespace perdix::optimize
