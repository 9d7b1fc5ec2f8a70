#include "widgets/graph/folding.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/language/placement.h"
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
        : variant_(variant),
          analyses_(variant.analyses()),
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
                follow(*edge, {.edge = {.from = id}, .generated = hidden_.contains(edge->to)}, {}, passed);
            }
            addOrderedTimer(id);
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
            if (!dataflow_.vertices[id].component) shownAs_[id] = flow_.vertices.add({dataflow_.vertices[id]});
        }
        for (const ComponentId component : program_.syntax.components.ids()) {
            std::optional<VertexId> whole;
            if (folding_.folds(program_.component(component).name)) {
                whole = flow_.vertices.add({{.component = component, .rules = program_.rulesOf(component)}});
            }
            for (const VertexId id : dataflow_.vertices.ids()) {
                if (dataflow_.vertices[id].component != component || hidden_.contains(id)) continue;
                const Vertex& vertex = dataflow_.vertices[id];
                const std::optional<Intermediary> relay = relayHolding(vertex);
                shownAs_[id] = relay ? vertexOf(*relay) : whole ? *whole : flow_.vertices.add({vertex});
            }
        }
    }

    VertexId vertexOf(const Intermediary& intermediary) {
        const auto [entry, added] = intermediaries_.try_emplace(intermediary, flow_.vertices.size());
        if (added) flow_.vertices.push_back({{.component = intermediary.served}, intermediary});
        return entry->second;
    }

    /// An input that the partitions would only pass on stays on the relay, and so does what passes it on.
    std::optional<Intermediary> relayHolding(const Vertex& vertex) const {
        if (vertex.role == VertexRole::Received) return relayKeeping(variant_, *vertex.component, *vertex.relation);
        if (vertex.role != VertexRole::Outgoing || !vertex.generated) return std::nullopt;
        std::optional<Intermediary> relay;
        for (const RuleRef rule : vertex.rules) {
            const auto atoms = program_.dynamicAtoms(program_.rule(rule));
            relay = atoms.empty() ? std::nullopt : relayKeeping(variant_, rule.component, *atoms.front()->relation());
            if (!relay) break;
        }
        return relay;
    }

    /// A timer that all partitions need runs on their coordinator.
    void addOrderedTimer(VertexId id) {
        const Vertex& timer = dataflow_.vertices[id];
        if (timer.role != VertexRole::Timer) return;
        if (const auto coordinator = coordinatorOrdering(variant_, *timer.component, *timer.relation)) {
            const Relation& relation = program_.relations[*timer.relation];
            const QString name = toQString(relation.name);
            addEdge({.edge = {vertexOf(*coordinator), shownAs_.at(id), EdgeKind::Message},
                     .names = {name},
                     .batched = {relation.uid},
                     .routings = {{name, routingOf(program_, *timer.component, *timer.relation)}}});
        }
    }

    /// Extends a path by an edge, and goes on until it comes out of the machinery. `message` is the path's edge
    /// that crosses the network, if it has one so far.
    void follow(const Edge& edge, FoldedEdge path, const Edge* message, std::set<VertexId>& passed) {
        path.edge.kind = std::max(path.edge.kind, edge.kind);
        path.edge.negated = path.edge.negated || edge.negated;
        path.edge.aggregated = path.edge.aggregated || edge.aggregated;
        addMissing(path.edge.rules, edge.rules);
        if (edge.kind == EdgeKind::Message) {
            const Vertex& to = dataflow_.vertices[edge.to];
            const std::optional<RelationId> origin = dataflow_.vertices[path.edge.from].relation;
            path.names = {toQString(program_.relations[origin ? *origin : *to.relation].name)};
            message = &edge;
        }
        if (!hidden_.contains(edge.to)) {
            path.edge.from = shownAs_.at(path.edge.from);
            path.edge.to = shownAs_.at(edge.to);
            if (message != nullptr) return addHops(std::move(path), *message);
            addEdge(std::move(path));
        } else if (passed.insert(edge.to).second) {
            for (const Edge* next : leaving_[edge.to]) follow(*next, path, message, passed);
        }
    }

    /// One edge for each hop that the message makes by way of relays and coordinators.
    void addHops(FoldedEdge path, const Edge& message) {
        const Vertex& from = dataflow_.vertices[message.from];
        const Vertex& to = dataflow_.vertices[message.to];
        std::vector<VertexId> stops{path.edge.from};
        const auto passThrough = [&](const std::optional<Intermediary>& one) {
            if (one && vertexOf(*one) != path.edge.to) stops.push_back(vertexOf(*one));
            return one.has_value();
        };
        const bool gathered =
            from.component && passThrough(coordinatorSending(variant_, *from.component, *from.relation));
        if (!from.component) passThrough(intermediaryOf(variant_, *to.component, language::ComponentRole::Relay));
        const bool reachesPartitions = to.component && !flow_.vertices[path.edge.to].intermediary;
        const bool ordered =
            reachesPartitions && passThrough(coordinatorOrdering(variant_, *to.component, *to.relation));
        stops.push_back(path.edge.to);

        const optimize::Wire wire = optimize::wireOf(analyses_, message);
        const auto isBatched = [&](RuleRef rule) { return language::isBatched(program_, program_.rule(rule)); };
        path.channels = {wire.channel};
        for (std::size_t stop = 1; stop < stops.size(); ++stop) {
            const bool last = stop + 1 == stops.size();
            FoldedEdge hop = path;
            hop.edge.from = stops[stop - 1];
            hop.edge.to = stops[stop];
            if (stop == (gathered ? 2 : 1)) hop.wires = {wire};
            if (std::ranges::any_of(message.rules, isBatched) || (last && ordered))
                hop.batched = {program_.relations[to.relation.value_or(from.relation.value_or(RelationId()))].uid};
            const QString routing = last && reachesPartitions ? routingOf(program_, *to.component, *to.relation) : "";
            if (!routing.isEmpty()) hop.routings = {{path.names.first(), routing}};
            addEdge(std::move(hop));
        }
    }

    void addEdge(FoldedEdge path) {
        Edge& edge = path.edge;
        if (edge.kind == EdgeKind::Message) {
            edge.negated = edge.aggregated = false;
        } else if (!flow_.vertices[edge.from].relation || !flow_.vertices[edge.to].relation ||
                   (path.generated && edge.from == edge.to)) {
            return;
        }
        const auto [entry, added] =
            edgeAt_.try_emplace({edge.from, edge.to, edge.kind, edge.negated, edge.aggregated}, flow_.edges.size());
        if (added) {
            flow_.edges.push_back(std::move(path));
            return;
        }
        flow_.edges[entry->second].absorb(std::move(path));
    }

    const Variant& variant_;
    const Analyses& analyses_;
    const CheckedProgram& program_;
    const Dataflow& dataflow_;
    const Folding& folding_;
    std::map<VertexId, std::vector<const Edge*>> leaving_;
    std::set<VertexId> hidden_;
    std::map<VertexId, VertexId> shownAs_;
    std::map<std::tuple<VertexId, VertexId, EdgeKind, bool, bool>, std::size_t> edgeAt_;
    std::map<Intermediary, VertexId> intermediaries_;
    FoldedFlow flow_;
};

}  // namespace

void FoldedEdge::absorb(FoldedEdge other) {
    addMissing(edge.rules, other.edge.rules);
    addMissing(names, other.names);
    wires.merge(other.wires);
    channels.merge(other.channels);
    batched.merge(other.batched);
    routings.merge(other.routings);
    generated = generated && other.generated;
}

FoldedFlow foldDataflow(const Variant& variant, const Folding& folding, Machinery machinery) {
    return Folder(variant, folding, machinery).fold();
}

}  // namespace perdix::widgets
