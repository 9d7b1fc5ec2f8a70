// The forecasts of one search, and what they say of parcels.
#pragma once

#include "core/verify/reduce/configuration.h"
#include "core/verify/reduce/forecast.h"
#include "core/verify/reduce/question.h"

namespace perdix::verification {

/// All that a forecast depends on.
struct Situation {
    LocalId local;
    /// The `Unsent` of the inputs that the node may still take. Sorted.
    std::vector<ParcelId> pending;

    bool operator==(const Situation&) const = default;
    template <class Hash>
    friend Hash AbslHashValue(Hash hash, const Situation& situation) {
        return Hash::combine(std::move(hash), situation.local, situation.pending);
    }
};

using SituationId = Id<struct SituationTag>;

/// The facts and messages of a node that may be different, in any tick, because it has taken something. Sorted.
using Footprint = std::vector<Shape>;

/// If not, neither cause has a say in what follows from the other.
bool overlap(const Footprint& left, const Footprint& right);

/// The nodes must be running. All functions may throw Irreducible.
class Forecasts {
public:
    explicit Forecasts(const Question& question) : question_(question) {}

    Situation situationOf(const Configuration& configuration) const;
    SituationId intern(Situation situation) { return situations_.intern(std::move(situation)); }
    const Situation& operator[](SituationId id) const { return situations_[id]; }

    /// One that is not kept.
    Forecast forecastFor(const Situation& situation);
    Forecast& forecastOf(SituationId id);
    /// What a parcel gives the node that takes it. An `Unsent` gives all that it may become.
    std::vector<Shape> shapesOf(ParcelId id) const;
    Footprint footprintOf(SituationId id, const std::vector<Shape>& causes);
    const Footprint& footprintOf(SituationId id, ParcelId parcel);
    bool conflict(SituationId id, ParcelId one, ParcelId other);

private:
    const Question& question_;
    std::map<ComponentId, Rulebook> rulebooks_;
    Interner<SituationId, Situation> situations_;
    absl::node_hash_map<SituationId, Forecast> forecasts_;
    absl::node_hash_map<std::pair<SituationId, ParcelId>, Footprint> footprints_;
    absl::flat_hash_map<std::tuple<SituationId, ParcelId, ParcelId>, bool> conflicts_;
};

}  // namespace perdix::verification
