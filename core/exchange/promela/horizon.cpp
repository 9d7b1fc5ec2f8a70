#include "core/exchange/promela/horizon.h"

#include <algorithm>

namespace perdix::exchange::promela {

Horizon::Horizon(const Sample& sample, std::optional<int> steps) : sample_(&sample), stepsLeft_(steps) {
    for (const auto& [node, fact] : sample.facts) admits(node, {&fact, 1}, false);
}

bool Horizon::admits(NodeId node, std::span<const Fact> facts, bool grows) {
    if (!stepsLeft_)
        return std::ranges::all_of(facts, [&](const Fact& fact) { return sample_->facts.contains({node, fact}); });
    bool isKnown = true;
    for (const Fact& fact : facts) {
        for (std::size_t column = 0; column < fact.values.size(); ++column) {
            Cell cell(fact.relation, column, fact.values[column]);
            if (known_.contains(cell)) continue;
            (grows ? wanted_ : known_).insert(std::move(cell));
            isKnown = false;
        }
    }
    return isKnown || !grows;
}

bool Horizon::widen() {
    if (stepsLeft_.value_or(0) == 0 || wanted_.empty()) return false;
    --*stepsLeft_;
    known_.merge(wanted_);
    wanted_.clear();
    return true;
}

}  // namespace perdix::exchange::promela
