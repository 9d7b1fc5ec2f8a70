#include "widgets/graph/grouping.h"

#include <algorithm>
#include <map>

namespace perdix::widgets {
namespace {

/// The edges within a group are not drawn, so a larger one would hide too much.
constexpr std::size_t largestGroup = 4;

}  // namespace

std::vector<std::vector<VertexId>> groupsOf(const FoldedFlow& flow) {
    std::map<std::optional<ComponentId>, std::size_t> sizes;
    // A group goes by its last vertex.
    IdVector<VertexId, std::vector<VertexId>> groups;
    IdVector<VertexId, VertexId> groupOf;
    for (const VertexId id : flow.vertices.ids()) {
        if (flow.vertices[id].relation) ++sizes[flow.vertices[id].component];
        groups.push_back({id});
        groupOf.push_back(id);
    }
    IdVector<VertexId, std::vector<VertexId>> readers(flow.vertices.size());
    for (const FoldedEdge& one : flow.edges) readers[one.edge.from].push_back(one.edge.to);

    const auto mayJoin = [&](VertexId id) {
        const Vertex& vertex = flow.vertices[id];
        return vertex.relation && vertex.role == VertexRole::Local && sizes[vertex.component] > mostUngroupedRelations;
    };
    const auto joinReader = [&](VertexId id) {
        std::set<VertexId> served;
        for (const VertexId reader : readers[id]) served.insert(groupOf[reader]);
        served.erase(id);
        if (groups[id].empty() || !mayJoin(id) || served.size() != 1) return false;
        const VertexId host = *served.begin();
        if (!mayJoin(host) || flow.vertices[host].component != flow.vertices[id].component ||
            groups[host].size() + groups[id].size() > largestGroup) {
            return false;
        }
        for (const VertexId member : groups[id]) groupOf[member] = host;
        groups[host].insert(groups[host].begin(), groups[id].begin(), groups[id].end());
        groups[id].clear();
        return true;
    };
    while (std::ranges::count_if(flow.vertices.ids(), joinReader) > 0) {
    }
    std::erase_if(groups, [](const std::vector<VertexId>& group) { return group.size() < 2; });
    return {groups.begin(), groups.end()};
}

}  // namespace perdix::widgets
