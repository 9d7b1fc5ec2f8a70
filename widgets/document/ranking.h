#pragma once

#include "core/optimize/step_gain.h"
#include "widgets/document/snapshot.h"

namespace perdix::widgets {

/// What each rewrite of a snapshot is predicted to gain.
struct Ranking {
    std::shared_ptr<const optimize::CostModel> model;
    /// The snapshot's, with each component's best first.
    std::vector<Candidate> candidates;
    optimize::StepGains gains;
};

/// Unset unless the model is of the snapshot's very source. Too slow for the GUI thread.
std::optional<Ranking> rankRewrites(const DocumentSnapshot& snapshot,
                                    const std::shared_ptr<const optimize::CostModel>& model,
                                    std::chrono::milliseconds patience, const std::stop_token& stop);

}  // namespace perdix::widgets
