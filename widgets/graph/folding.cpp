#include "widgets/graph/folding.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/language/provenance.h"
#include "widgets/common/text.h"

namespace perdix::widgets {
namespace {

std::set<std::string> namesInUserRules(const CheckedProgram& program) {
    std::set<std::string> names;
    for (const Component& component : program.syntax.components) {
        for (const Rule& rule : component.rules) {
            if (language::isGenerated(program, rule)) continue;
            names.insert(rule.head.name);
            for (const Atom* atom : program.dynamicAtoms(rule)) names.insert(atom->name);
        }
    }
    return names;
}

template <class List>
void addMissing(List& list, const List& more) {
    for (const auto& one : more) {
        if (std::ranges::find(list, one) == list.end()) list.push_back(one);
    }
}

class Folder {
public:
    Folder(const Variant& variant, const Folding& folding, Machinery machinery)
        : analyses_(variant.analyses()),
          program_(variant.folded()),
          dataflow_(variant.analyses().dataflow()),
          folding_(folding) {
        for (const Edge& edge : dataflow_.edges) leaving_[edge.from].push_back(&edge);
        if (machinery == Machinery::Folded) findMachinery();
    }

    FoldedFlow fold() {
        addVertices();
        for (const auto& [id, index] : shownAs_) {
            for (const Edge* edge : leaving_[id]) {
                std::set<VertexId> passed;
                follow(*edge, {.edge = {.from = id}, .generated = hidden_.contains(edge->to)}, passed);
            }
        }
        return std::move(flow_);
    }

private:
    void findMachinery() {
        const std::set<std::string> userNames = namesInUserRules(program_);
        // Only what an edge leads to is hidden, or there would be nothing to draw its own edges from.
        for (const Edge& edge : dataflow_.edges) {
            const Vertex& vertex = dataflow_.vertices[edge.to];
            if (!vertex.relation || edge.from == edge.to || edge.rules.empty()) continue;
            const bool named = userNames.contains(program_.relations[*vertex.relation].name);
            if (vertex.role == VertexRole::Outgoing ? vertex.generated : !named) hidden_.insert(edge.to);
        }
        // A message that is passed on makes two hops, and must not be drawn as one.
        for (const VertexId id : dataflow_.vertices.ids()) {
            std::set<VertexId> passed;
            if (dataflow_.vertices[id].role == VertexRole::Received && isPassedOn(id, passed)) hidden_.erase(id);
        }
    }

    bool isPassedOn(VertexId id, std::set<VertexId>& passed) {
        if (!hidden_.contains(id) || !passed.insert(id).second) return false;
        return std::ranges::any_of(leaving_[id], [&](const Edge* edge) {
            return edge->kind == EdgeKind::Message || isPassedOn(edge->to, passed);
        });
    }

    /// The clients come first, since a layout starts reading there.
    void addVertices() {
        for (const VertexId id : dataflow_.vertices.ids()) {
            if (!dataflow_.vertices[id].component) shownAs_[id] = flow_.vertices.add(dataflow_.vertices[id]);
        }
        for (const ComponentId component : program_.syntax.components.ids()) {
            std::optional<VertexId> whole;
            if (folding_.folds(program_.component(component).name)) {
                whole = flow_.vertices.add({.component = component, .rules = program_.rulesOf(component)});
            }
            for (const VertexId id : dataflow_.vertices.ids()) {
                if (dataflow_.vertices[id].component != component || hidden_.contains(id)) continue;
                shownAs_[id] = whole ? *whole : flow_.vertices.add(dataflow_.vertices[id]);
            }
        }
    }

    /// Extends a path by an edge, and goes on until it comes out of the machinery.
    void follow(const Edge& edge, FoldedEdge path, std::set<VertexId>& passed) {
        path.edge.kind = std::max(path.edge.kind, edge.kind);
        path.edge.negated = path.edge.negated || edge.negated;
        path.edge.aggregated = path.edge.aggregated || edge.aggregated;
        addMissing(path.edge.rules, edge.rules);
        if (edge.kind == EdgeKind::Message) {
            const Vertex& to = dataflow_.vertices[edge.to];
            const std::optional<RelationId> origin = dataflow_.vertices[path.edge.from].relation;
            path.names = {toQString(program_.relations[origin ? *origin : *to.relation].name)};
            path.wires = {optimize::wireOf(analyses_, edge)};
        }
        if (!hidden_.contains(edge.to)) {
            path.edge.to = edge.to;
            addEdge(std::move(path));
        } else if (passed.insert(edge.to).second) {
            for (const Edge* next : leaving_[edge.to]) follow(*next, path, passed);
        }
    }

    void addEdge(FoldedEdge path) {
        Edge& edge = path.edge;
        edge.from = shownAs_.at(edge.from);
        edge.to = shownAs_.at(edge.to);
        if (edge.kind == EdgeKind::Message) {
            edge.negated = edge.aggregated = false;
        } else if (isComponent(flow_.vertices[edge.to]) || (path.generated && edge.from == edge.to)) {
            return;
        }
        const auto [entry, added] =
            edgeAt_.try_emplace({edge.from, edge.to, edge.kind, edge.negated, edge.aggregated}, flow_.edges.size());
        if (added) {
            flow_.edges.push_back(std::move(path));
            return;
        }
        FoldedEdge& merged = flow_.edges[entry->second];
        addMissing(merged.edge.rules, edge.rules);
        addMissing(merged.names, path.names);
        merged.wires.merge(path.wires);
        merged.generated = merged.generated && path.generated;
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    const Dataflow& dataflow_;
    const Folding& folding_;
    std::map<VertexId, std::vector<const Edge*>> leaving_;
    std::set<VertexId> hidden_;
    std::map<VertexId, VertexId> shownAs_;
    std::map<std::tuple<VertexId, VertexId, EdgeKind, bool, bool>, std::size_t> edgeAt_;
    FoldedFlow flow_;
};

}  // namespace

void Folding::toggle(const std::string& component) {
    if (exceptions.erase(component) == 0) exceptions.insert(component);
}

FoldedFlow foldDataflow(const Variant& variant, const Folding& folding, Machinery machinery) {
    return Folder(variant, folding, machinery).fold();
}

}  // namespace perdix::widgets
