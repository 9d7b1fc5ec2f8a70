#include "core/verify/reduce/forecasts.h"

#include "core/verify/reduce/carried_rows.h"

namespace perdix::verification {

bool overlap(const Footprint& left, const Footprint& right) {
    return std::ranges::any_of(left, [&](const Shape& shape) {
        return std::ranges::any_of(std::ranges::equal_range(right, shape.relation, {}, &Shape::relation),
                                   [&](const Shape& other) { return shape.overlaps(other); });
    });
}

Situation Forecasts::situationOf(const Configuration& configuration) const {
    Situation situation{configuration.local};
    for (const Stock& stock : configuration.inbox) {
        const Parcel& parcel = question_.parcels[stock.parcel];
        if (parcel.kind == ParcelKind::Unsent) situation.pending.push_back(stock.parcel);
        if (parcel.kind == ParcelKind::Input) situation.pending.push_back(parcel.unsent);
    }
    std::sort(situation.pending.begin(), situation.pending.end());
    return situation;
}

Forecast Forecasts::forecastFor(const Situation& situation) {
    const ComponentId component = *question_.deployment()[question_.memo[situation.local].node].component;
    std::vector<Shape> inputs;
    inputs.reserve(situation.pending.size());
    for (const ParcelId unsent : situation.pending) inputs.push_back(shapesOf(unsent).front());
    const Rulebook& rules =
        rulebooks_.try_emplace(component, question_.parcels.influence().analyses(), component).first->second;
    return {rules, carriedRowsOf(question_.memo, situation.local), std::move(inputs)};
}

Forecast& Forecasts::forecastOf(SituationId id) {
    return remembered(forecasts_, id, [&] { return forecastFor(situations_[id]); });
}

std::vector<Shape> Forecasts::shapesOf(ParcelId id) const {
    const Parcel& parcel = question_.parcels[id];
    const std::vector<InputPort> ports = question_.parcels.portsOf(id);
    if (parcel.kind == ParcelKind::Timer) return {{ports.front().relation}};
    if (parcel.kind == ParcelKind::Unsent)
        return {{ports.front().relation, question_.parcels.inputs()[id.index].pattern.values}};
    std::vector<Shape> shapes;
    for (const Fact& fact : question_.memo.executable()->factsOf(parcel.channel, parcel.values))
        shapes.push_back({ports.front().relation, {fact.values.begin(), fact.values.end()}});
    // A bundle ends with its marker.
    shapes.back().relation = ports.back().relation;
    return shapes;
}

Footprint Forecasts::footprintOf(SituationId id, const std::vector<Shape>& causes) {
    std::set<Shape> shapes(causes.begin(), causes.end());
    forecastOf(id).follow(causes, [&](const Use& use) {
        // Where two facts meet, it matters whether the rule fires or fails, even if its conclusion holds already.
        if (!use.isHidden || question_.program().dynamicAtoms(*use.entry->rule).size() > 1)
            shapes.insert(use.conclusion);
        return true;
    });
    return {shapes.begin(), shapes.end()};
}

const Footprint& Forecasts::footprintOf(SituationId id, ParcelId parcel) {
    return remembered(footprints_, std::pair(id, parcel), [&] { return footprintOf(id, shapesOf(parcel)); });
}

bool Forecasts::conflict(SituationId id, ParcelId one, ParcelId other) {
    return remembered(conflicts_, std::tuple(id, std::min(one, other), std::max(one, other)),
                      [&] { return overlap(footprintOf(id, one), footprintOf(id, other)); });
}

}  // namespace perdix::verification
