#include "widgets/document/ranking.h"

#include "core/optimize/cost_model.h"
#include "widgets/common/guarded.h"

namespace perdix::widgets {

std::optional<Ranking> rankRewrites(const DocumentSnapshot& snapshot,
                                    const std::shared_ptr<const optimize::CostModel>& model,
                                    std::chrono::milliseconds patience, const std::stop_token& stop) {
    if (!model || !model->isOf(snapshot.original.folded())) return std::nullopt;
    const auto rank = [&]() -> Outcome<Ranking> {
        Ranking ranking{model, snapshot.rewrites.candidates};
        ranking.gains = optimize::rankCandidates(*model, snapshot.current, ranking.candidates, patience, stop);
        return {std::move(ranking), {}};
    };
    return guarded(rank).value;
}

}  // namespace perdix::widgets
