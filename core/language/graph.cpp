#include "core/language/graph.h"

#include <ranges>

#include <utility>

namespace perdix::language {
namespace {

/// Appends the vertices first reached from `root`, each after those that it leads to. It keeps its own stack, since a
/// chain of rules can be longer than the thread's.
void visit(const Adjacency& graph, std::size_t root, std::vector<bool>& seen, std::vector<std::size_t>& finished) {
    if (seen[root]) return;
    seen[root] = true;
    std::vector<std::pair<std::size_t, std::size_t>> path = {{root, 0}};
    while (!path.empty()) {
        auto& [vertex, nextEdge] = path.back();
        if (nextEdge == graph[vertex].size()) {
            finished.push_back(vertex);
            path.pop_back();
        } else if (const std::size_t target = graph[vertex][nextEdge++]; !seen[target]) {
            seen[target] = true;
            path.emplace_back(target, 0);
        }
    }
}

}  // namespace

// Kosaraju's algorithm, with the reversed graph first so that the components come out in the promised order.
std::vector<std::vector<std::size_t>> stronglyConnected(const Adjacency& graph) {
    Adjacency reversed(graph.size());
    for (std::size_t from = 0; from < graph.size(); ++from) {
        for (const std::size_t to : graph[from]) reversed[to].push_back(from);
    }
    std::vector<bool> seen(graph.size());
    std::vector<std::size_t> order;
    for (std::size_t vertex = graph.size(); vertex-- > 0;) visit(reversed, vertex, seen, order);

    seen.assign(graph.size(), false);
    std::vector<std::vector<std::size_t>> components;
    for (const std::size_t root : std::views::reverse(order)) {
        if (!seen[root]) visit(graph, root, seen, components.emplace_back());
    }
    return components;
}

std::vector<bool> reachable(const Adjacency& graph, const std::vector<std::size_t>& from) {
    std::vector<bool> seen(graph.size());
    std::vector<std::size_t> finished;
    for (const std::size_t root : from) visit(graph, root, seen, finished);
    return seen;
}

}  // namespace perdix::language
