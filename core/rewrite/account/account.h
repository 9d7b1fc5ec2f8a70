// What a judgement tells a reader, beyond whether it holds. Searches judge many steps that nobody sees, so this is
// added afterwards, and only to those that are shown.
#pragma once

#include <algorithm>
#include <functional>
#include <tuple>

#include "core/analysis/analyses.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

/// Adds the summary, the blockers of a refusal and the evidence for each condition, and marks the vacuous conditions.
void giveAccount(const Analyses& analyses, Judgement& judgement);

/// Orders the judgements of one step as several kinds. Those that hold are equal, and come before the others.
std::tuple<bool, std::size_t, int> distanceFromHolding(const Judgement& judgement);

/// Of one step, judged as several kinds: the first that holds, or else the one that comes nearest.
template <class Item, class Projection = std::identity>
const Item& nearestOf(const std::vector<Item>& items, Projection judgementOf = {}) {
    return *std::ranges::min_element(
        items, {}, [&](const Item& item) { return distanceFromHolding(std::invoke(judgementOf, item)); });
}

}  // namespace perdix::rewrite
