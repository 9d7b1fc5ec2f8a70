#include "core/verify/properties.h"

#include <algorithm>

#include "core/engine/interruption.h"

namespace perdix::verification {

PropertyWatch::PropertyWatch(const ExecutablePtr& executable, const simulate::Properties& properties)
    : check_(executable, properties), properties_(properties) {
    startAfresh();
}

void PropertyWatch::startAfresh() {
    monotone_ = std::ranges::all_of(properties_, [this](const SafetyProperty* one) { return check_.isMonotone(*one); });
    sets_ = {};
    // Before any tick there is nothing to judge, though a body without a positive atom would match.
    violations_.assign(1, std::nullopt);
}

void PropertyWatch::forget(const SafetyProperty& property) {
    std::erase(properties_, &property);
    startAfresh();
}

WatchedFactId PropertyWatch::idOf(const Fact& fact) {
    const auto [entry, added] = factIds_.try_emplace(fact, facts_.size());
    if (added) facts_.add(fact);
    return entry->second;
}

void PropertyWatch::pick(const std::vector<Fact>& facts, NodeId at, WatchedFacts& picked) {
    engine::Poller poller;
    for (const Fact& fact : facts) {
        poller.step();
        for (const Fact& seen : check_.pick(fact, at)) picked.push_back(idOf(seen));
    }
}

void PropertyWatch::pickCrash(NodeId node, WatchedFacts& picked) {
    if (const std::optional<Fact> crashed = check_.pickCrash(node)) picked.push_back(idOf(*crashed));
}

HeldId PropertyWatch::extend(HeldId held, const WatchedFacts& facts) {
    if (violations_[held]) return held;
    const HeldId extended = sets_.extend(held, facts);
    // More than one set is new if an interruption has ended the judging of the last.
    while (violations_.size() <= extended.index) violations_.add(judge(HeldId(violations_.size())));
    return extended;
}

std::optional<simulate::PropertyResult> PropertyWatch::judge(HeldId held) const {
    std::set<Fact> facts;
    engine::Poller poller;
    for (const WatchedFactId id : sets_[held]) {
        poller.step();
        facts.insert(facts_[id]);
    }
    for (const SafetyProperty* property : properties_) {
        if (simulate::PropertyResult result = check_.judge(*property, engine::sourceOf(facts)); result.isFlaw())
            return result;
    }
    return std::nullopt;
}

}  // namespace perdix::verification
