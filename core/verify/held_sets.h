// The facts that a check watches have numbers, and so has each distinct set of those that have held so far in a run.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "core/language/id.h"

namespace perdix::verification {

using HeldId = Id<struct HeldTag>;
using WatchedFactId = Id<struct WatchedFactTag>;
using WatchedFacts = std::vector<WatchedFactId>;

/// The number 0 stands for the time before the first tick. It is empty, but `extend` never gives it.
class HeldSets {
public:
    HeldSets() { sets_.emplace_back(); }

    const std::set<WatchedFactId>& operator[](HeldId held) const { return sets_[held]; }

    HeldId extend(HeldId held, const WatchedFacts& facts) {
        std::set<WatchedFactId> all = sets_[held];
        all.insert(facts.begin(), facts.end());
        const auto [entry, added] = ids_.try_emplace(all, sets_.size());
        if (added) sets_.add(std::move(all));
        return entry->second;
    }

private:
    IdVector<HeldId, std::set<WatchedFactId>> sets_;
    std::map<std::set<WatchedFactId>, HeldId> ids_;
};

}  // namespace perdix::verification
