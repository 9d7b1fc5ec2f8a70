// Gives the trees from before and after a step one shape, and cuts that down to what fits on a page.
#pragma once

#include "core/teaching/fact_tree.h"

namespace perdix::teaching {

/// Pairs equal premises first, and then those of one relation.
AlignedTree align(const FactTree& before, const FactTree& after);
/// For a tree that is compared with none.
AlignedTree alone(const FactTree& tree);

struct TreeBounds {
    std::size_t leaves = 3;
    std::size_t levels = 5;
};

/// Keeps the facts that the rules in focus give before any others. Each fact says how many of its premises it lost.
AlignedTree pruned(AlignedTree tree, TreeBounds bounds);

/// How many facts are in one tree only, or have other values there, or are on another instance. What a step adds or
/// moves does not count.
std::size_t differencesIn(const AlignedTree& tree);

}  // namespace perdix::teaching
