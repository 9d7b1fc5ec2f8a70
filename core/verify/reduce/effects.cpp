#include "core/verify/reduce/effects.h"

namespace perdix::verification {

bool Effects::isWatched(const Shape& shape) const {
    return question_.watched.contains(question_.program().relations[shape.relation].name);
}

bool Effects::isEffect(const Use& use) const {
    const Rule& rule = *use.entry->rule;
    if (use.entry->mayFail) return true;
    const bool mayGoOn = question_.needsEveryMessage() && rule.kind == RuleKind::NextTick && !carriesForward(rule);
    return !use.isHidden && (use.conclusion.isSent || isWatched(use.conclusion) || mayGoOn);
}

bool Effects::hasEffect(Forecast& forecast, const Shape& fact) {
    if (isWatched(fact)) return true;
    bool meetsUnfiredRule = false;
    const bool isHarmless = forecast.follow({fact}, [&](const Use& use) {
        meetsUnfiredRule = meetsUnfiredRule || !hasFired(use);
        return !isEffect(use);
    });
    hasSparedUnfiredRule_ = hasSparedUnfiredRule_ || (isHarmless && meetsUnfiredRule);
    return !isHarmless || meetsUnfiredRule;
}

Imprint Effects::imprintOf(SituationId situation, ParcelId parcel) {
    Forecast& forecast = forecasts_.forecastOf(situation);
    const Rulebook& rules = forecast.rules();
    Imprint imprint;
    const auto addFact = [&](const Shape& fact) {
        imprint.facts.insert(fact);
        imprint.isIdempotent = imprint.isIdempotent && rules[fact.relation].isPersisted;
    };
    for (const Shape& fact : forecasts_.shapesOf(parcel)) {
        if (isWatched(fact) || rules[fact.relation].isPersisted) {
            if (hasEffect(forecast, fact)) addFact(fact);
            continue;
        }
        for (const Use& use : forecast.usesOf(fact)) {
            hasSparedUnfiredRule_ = hasSparedUnfiredRule_ || !hasFired(use);
            if (hasFired(use) && !isEffect(use) && (use.isHidden || !hasEffect(forecast, use.conclusion))) continue;
            if (use.entry->isProjection && hasFired(use)) {
                addFact(use.conclusion);
                continue;
            }
            imprint.readings.emplace(use.reading->atom, use.reading->seenPartOf(fact));
            imprint.isIdempotent = false;
        }
    }
    return imprint;
}

bool Effects::hasLearnt() {
    const std::size_t fired = question_.memo.coverage().fired.size();
    return std::exchange(firedRules_, fired) != fired && std::exchange(hasSparedUnfiredRule_, false);
}

}  // namespace perdix::verification
