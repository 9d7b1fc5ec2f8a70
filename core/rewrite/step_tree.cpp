#include "core/rewrite/step_tree.h"

#include <algorithm>

namespace perdix::rewrite {

ChosenSteps choose(const Recipe& recipe, Force force) {
    ChosenSteps steps;
    steps.reserve(recipe.size());
    for (const Step& step : recipe) steps.push_back({step, force});
    return steps;
}

std::vector<StepId> StepTree::childrenOf(StepId id) const {
    std::vector<StepId> children = ids();
    std::erase_if(children, [&](StepId other) { return other == root || places_[other].parent != id; });
    return children;
}

std::vector<StepId> StepTree::pathTo(StepId id) const {
    std::vector<StepId> path;
    for (; id != root; id = places_[id].parent) path.push_back(id);
    std::ranges::reverse(path);
    return path;
}

ChosenSteps StepTree::stepsTo(StepId id) const {
    ChosenSteps steps;
    for (const StepId place : pathTo(id)) steps.push_back(places_[place].chosen);
    return steps;
}

StepId StepTree::follow(StepId from, const ChosenSteps& steps) {
    for (const ChosenStep& chosen : steps) {
        const std::vector<StepId> children = childrenOf(from);
        const auto same = std::ranges::find(children, chosen, [this](StepId child) { return places_[child].chosen; });
        from = same == children.end() ? add({from, chosen}) : *same;
    }
    return from;
}

void StepTree::removeStep(StepId id) {
    remove({id});
}

void StepTree::removeBranch(StepId id) {
    std::set<StepId> removed{id};
    for (const StepId other : ids()) {
        if (removed.contains(places_[other].parent)) removed.insert(other);
    }
    remove(removed);
}

void StepTree::remove(const std::set<StepId>& removed) {
    IdVector<StepId, Place> kept(1, places_[root]);
    // For a removed place, where its nearest kept ancestor goes.
    IdVector<StepId, StepId> renumbered(places_.size());
    for (const StepId id : ids()) {
        Place& place = places_[id];
        place.parent = renumbered[place.parent];
        renumbered[id] = id == root || removed.contains(id) ? place.parent : kept.add(place);
    }
    places_ = std::move(kept);
    current = renumbered[current];
    baseline = removed.contains(baseline) ? root : renumbered[baseline];
}

}  // namespace perdix::rewrite
