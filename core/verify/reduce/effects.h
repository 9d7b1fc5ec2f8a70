// Whether something on a node can still have an effect, and which.
//
// The node's forecast follows it through all rules that may still match. It has an effect if that leads to a message, a
// fact that a property reads, or a calculation that may fail. Otherwise every run goes alike with it and without it,
// but for facts that have no effect either.
//
// Two more things count as effects. One is a rule that has not been seen to fire, since the verdict lists those. The
// other, where runs must come to rest, is a next-tick rule that derives a new fact, since it might do so for ever.
#pragma once

#include "core/verify/reduce/forecasts.h"

namespace perdix::verification {

/// All that matters of a message or a firing. It is empty if that has no effect.
struct Imprint {
    /// The facts that follow from it alone.
    std::set<Shape> facts;
    /// Each other atom that reads it, with the values that its rule looks at.
    std::set<std::pair<const Atom*, Shape>> readings;
    /// It only adds to persisted relations, so a second copy has no effect.
    bool isIdempotent = true;

    bool isEmpty() const { return facts.empty() && readings.empty(); }
    bool operator<(const Imprint& other) const {
        return std::tie(facts, readings) < std::tie(other.facts, other.readings);
    }
};

class Effects {
public:
    Effects(const Question& question, Forecasts& forecasts) : question_(question), forecasts_(forecasts) {}

    bool hasEffect(Forecast& forecast, const Shape& fact);
    Imprint imprintOf(SituationId situation, ParcelId parcel);
    /// Whether it may now find no effect where it found one before this was last asked.
    bool hasLearnt();

private:
    bool isWatched(const Shape& shape) const;
    bool isEffect(const Use& use) const;
    bool hasFired(const Use& use) const { return question_.memo.coverage().fired.contains(use.entry->ref); }

    const Question& question_;
    Forecasts& forecasts_;
    std::size_t firedRules_ = 0;
    /// Something has counted as an effect only because a rule had not fired.
    bool hasSparedUnfiredRule_ = false;
};

}  // namespace perdix::verification
