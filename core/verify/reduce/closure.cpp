#include "core/verify/reduce/closure.h"

#include "core/engine/interruption.h"

namespace perdix::verification {
namespace {

/// Silent moves may go on for ever, and the other nodes would then never get their turn.
constexpr std::size_t mostMembers = 100'000;

}  // namespace

bool Closure::isInFocus(const Edge& edge) const {
    const auto isFocused = [this](ParcelId parcel) {
        return std::binary_search(focus_->begin(), focus_->end(), parcel);
    };
    return !focus_ || std::ranges::all_of(nodes_[edge.batch], isFocused);
}

bool Closure::add(ConfigurationId id) {
    if (!seen_.insert(id).second) return false;
    if (!nodes_.question().needsEveryMessage()) {
        std::vector<ConfigurationId>& alike = byLocal_[nodes_[id].local];
        const auto covers = [&](ConfigurationId other) {
            return nodes_.reductions().covers(nodes_[other], nodes_[id]);
        };
        if (std::ranges::any_of(alike, covers)) return false;
        alike.push_back(id);
    }
    members_.push_back(id);
    return true;
}

void Closure::complete(const Discovery& discovery) {
    engine::Poller poller;
    for (; completed_ < members_.size(); ++completed_) {
        if (members_.size() > mostMembers) throw Irreducible();
        const ConfigurationId from = members_[completed_];
        for (const Edge& edge : nodes_.ticksFrom(from)) {
            poller.step();
            if (edge.label == LabelId() && isInFocus(edge) && add(edge.target) && discovery) discovery(from, edge);
        }
    }
}

}  // namespace perdix::verification
