#pragma once

#include <stop_token>
#include <vector>

#include "core/rewrite/judgement.h"
#include "core/rewrite/variant.h"

namespace perdix {

inline constexpr int defaultPartitionCount = 3;

/// A step with its judgement. The step names its kind, and suggests a free name or a partition count.
struct Candidate {
    Step step;
    Judgement judgement;
    /// For a partitioning: other keys that would serve as well, for the step's `on`.
    std::vector<KeyName> otherKeys;
};

struct Survey {
    /// The useful steps that hold, by component.
    std::vector<Candidate> candidates;
    /// For a component that has no partitioning, or no decoupling: the most natural attempt, and why it fails.
    std::vector<Candidate> refusals;
};

/// Once it is asked to stop, it leaves the rest out.
Survey survey(const Variant& variant, const std::stop_token& stop = {});
Survey survey(const Variant& variant, ComponentId component, const std::stop_token& stop = {});

/// The step that would move these rules of one component, with no kind named, for `judgeStep` or `applyStep`.
DecoupleStep decoupleStepFor(const Variant& variant, const std::vector<RuleRef>& rules);

}  // namespace perdix
