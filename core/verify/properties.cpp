#include "core/verify/properties.h"

#include <algorithm>

#include "core/engine/interruption.h"

namespace perdix::verification {

PropertyWatch::PropertyWatch(const ExecutablePtr& executable) : check_(executable) {
    for (const SafetyProperty& property : check_.program().syntax.properties) properties_.push_back(&property);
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

Names PropertyWatch::picked() const {
    Names names;
    for (const Fact& fact : facts_) names.insert(fact.relation);
    return names;
}

void PropertyWatch::pick(const std::vector<Fact>& facts, WatchedFacts& picked) {
    engine::Poller poller;
    for (const Fact& fact : facts) {
        poller.step();
        if (!watched().contains(fact.relation)) continue;
        const auto [entry, added] = factIds_.try_emplace(fact, facts_.size());
        if (added) facts_.add(fact);
        picked.push_back(entry->second);
    }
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
