#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/rewrite/apply.h"

namespace perdix::rewrite {

struct ChosenStep {
    Step step;
    /// Whether the user wants it applied even if it is refused.
    Force force = Force::No;

    bool operator==(const ChosenStep& other) const {
        return force == other.force && toString(step) == toString(other.step);
    }
};

using ChosenSteps = std::vector<ChosenStep>;

ChosenSteps choose(const Recipe& recipe, Force force = Force::No);

/// A place in a tree of steps. It stands for a variant: the program after the steps that lead there.
using StepId = Id<struct StepTag>;

/// Every sequence of steps that the user has tried, with the common beginnings shared.
class StepTree {
public:
    /// The program as written. It has no step and no parent.
    static constexpr StepId root{};

    struct Place {
        StepId parent;
        ChosenStep chosen;
        /// Empty unless the user has named the variant.
        std::string name;

        bool operator==(const Place&) const = default;
    };

    /// The variant that is being worked on, and the one that it is compared with.
    StepId current;
    StepId baseline;

    /// Parents come before their children.
    std::vector<StepId> ids() const { return places_.ids(); }
    std::size_t size() const { return places_.size(); }
    Place& operator[](StepId id) { return places_[id]; }
    const Place& operator[](StepId id) const { return places_[id]; }
    std::vector<StepId> childrenOf(StepId id) const;
    /// Both leave out the root, and end at `id`.
    std::vector<StepId> pathTo(StepId id) const;
    ChosenSteps stepsTo(StepId id) const;
    /// Whether some steps do not lead to the current variant, and so are in no recipe of it.
    bool hasOtherBranches() const { return pathTo(current).size() + 1 < size(); }

    StepId add(Place place) { return places_.add(std::move(place)); }
    /// Where these steps lead from a place. Only those that are not there yet are added.
    StepId follow(StepId from, const ChosenSteps& steps);
    /// Both renumber the places. What followed a removed step then follows its parent; a branch takes that along.
    void removeStep(StepId id);
    void removeBranch(StepId id);

    bool operator==(const StepTree&) const = default;

private:
    void remove(const std::set<StepId>& removed);

    IdVector<StepId, Place> places_ = IdVector<StepId, Place>(1);
};

}  // namespace perdix::rewrite
