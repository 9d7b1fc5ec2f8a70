#include "core/verify/state_watch.h"

#include "core/simulate/present_facts.h"
#include "core/verify/budget.h"

namespace perdix::verification {

StateWatch::FactsId StateWatch::factsOf(LocalId local) {
    if (ofLocals_.size() <= local.index) ofLocals_.resize(local.index + 1);
    if (ofLocals_[local]) return *ofLocals_[local];
    TickMemo& memo = moves_.memo();
    std::optional<std::vector<Fact>> facts;
    if (memo[local].snapshot) {
        facts = memo.presentFacts(local, check_.watched());
        std::sort(facts->begin(), facts->end());
        for (const Fact& fact : *facts) memo.noteSeen(fact.relation);
    }
    const auto [entry, added] = factsIds_.try_emplace(facts, facts_.size());
    if (added) facts_.add(std::move(facts));
    return *(ofLocals_[local] = entry->second);
}

bool StateWatch::isWatched(ParcelId id) {
    TickMemo& memo = moves_.memo();
    const Parcel& parcel = memo.parcels()[id];
    if (parcel.kind != ParcelKind::Sent && parcel.kind != ParcelKind::Output) return false;
    if (watchedParcels_.size() <= id.index) watchedParcels_.resize(id.index + 1);
    if (watchedParcels_[id]) return *watchedParcels_[id];
    bool isRead = false;
    for (const Fact& fact : memo.executable()->factsOf(parcel.channel, parcel.values)) {
        memo.noteSeen(fact.relation);
        isRead = isRead || check_.watched().contains(fact.relation);
    }
    return *(watchedParcels_[id] = isRead);
}

StateWatch::Look StateWatch::lookOf(const State& state) {
    Look look;
    for (const NodeId node : moves_.nodes()) look.push_back(factsOf(state.local(node)).index);
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        if (isWatched(state.parcelAt(at))) look.push_back(state.parcelAt(at).index);
    }
    return look;
}

std::optional<simulate::PropertyResult> StateWatch::judge(const Look& look) const {
    simulate::PresentFacts present(check_);
    auto part = look.begin();
    for (const NodeId node : moves_.nodes()) {
        const std::optional<std::vector<Fact>>& facts = facts_[FactsId(*part++)];
        facts ? present.setNode(node, *facts) : present.crash(node);
    }
    for (; part != look.end(); ++part) {
        const Parcel& parcel = moves_.memo().parcels()[ParcelId(*part)];
        for (const Fact& fact : check_.executable()->factsOf(parcel.channel, parcel.values))
            present.addSent(fact, parcel.to);
    }
    const std::set<Fact> facts = present.all();
    for (const SafetyProperty* property : check_.properties()) {
        if (simulate::PropertyResult result = check_.judge(*property, engine::sourceOf(facts)); result.isFlaw())
            return result;
    }
    return std::nullopt;
}

const std::optional<simulate::PropertyResult>& StateWatch::violationOf(const State& state) {
    Look look = lookOf(state);
    if (const auto known = violations_.find(look); known != violations_.end()) return known->second;
    try {
        std::optional<simulate::PropertyResult> violation = judge(look);
        return violations_[std::move(look)] = std::move(violation);
    } catch (const LimitFailure& failure) {
        throw Inconclusive(stopAt(failure));
    }
}

}  // namespace perdix::verification
