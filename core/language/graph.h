#pragma once

#include <cstddef>
#include <vector>

namespace perdix::language {

/// For each vertex, the vertices that its edges lead to.
using Adjacency = std::vector<std::vector<std::size_t>>;

/// The strongly connected components, each after all those that it leads to.
std::vector<std::vector<std::size_t>> stronglyConnected(const Adjacency& graph);

/// For each vertex, whether it is one of `from` or can be reached from one.
std::vector<bool> reachable(const Adjacency& graph, const std::vector<std::size_t>& from);

}  // namespace perdix::language
