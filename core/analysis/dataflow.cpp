#include "core/analysis/dataflow.h"

#include <algorithm>
#include <tuple>

#include "core/analysis/analyses.h"
#include "core/language/provenance.h"

namespace perdix {
namespace {

class DataflowBuilder {
public:
    explicit DataflowBuilder(const Analyses& analyses) : analyses_(analyses), program_(analyses.program()) {}

    Dataflow build() {
        for (const ComponentId id : program_.syntax.components.ids()) {
            for (const RelationId input : program_.clientInputs(id))
                addEdge({clients(), held(id, input), EdgeKind::Message}, {});
            for (const RuleRef ref : program_.rulesOf(id)) addRule(ref);
        }
        for (Vertex& vertex : graph_.vertices) {
            vertex.generated =
                !vertex.rules.empty() && vertex.role != VertexRole::Received &&
                std::ranges::all_of(vertex.rules, [this](RuleRef ref) { return language::isGenerated(program_, ref); });
        }
        return std::move(graph_);
    }

private:
    VertexId vertexFor(Vertex vertex) {
        const auto [entry, added] =
            vertices_.try_emplace({vertex.role, vertex.component, vertex.relation}, graph_.vertices.size());
        if (added) graph_.vertices.push_back(std::move(vertex));
        return entry->second;
    }

    VertexId clients() { return vertexFor({VertexRole::Clients}); }

    VertexId held(ComponentId component, RelationId relation) {
        const RelationUsage& usage = analyses_.usage(component)[relation];
        VertexRole role = usage.received() ? VertexRole::Received : VertexRole::Local;
        if (usage.timer) role = VertexRole::Timer;
        return vertexFor({.role = role, .component = component, .relation = relation, .logged = usage.logged});
    }

    void addEdge(Edge edge, std::optional<RuleRef> rule) {
        const auto [entry, added] =
            edges_.try_emplace({edge.from, edge.to, edge.kind, edge.negated, edge.aggregated}, graph_.edges.size());
        if (added) graph_.edges.push_back(std::move(edge));
        std::vector<RuleRef>& rules = graph_.edges[entry->second].rules;
        if (rule && std::ranges::count(rules, *rule) == 0) rules.push_back(*rule);
    }

    void addRule(RuleRef ref) {
        const Rule& rule = program_.rule(ref);
        const RelationId relation = *rule.head.relation();
        for (const Atom* atom : program_.dynamicAtoms(rule)) held(ref.component, *atom->relation());
        const VertexId head = rule.destination ? vertexFor({VertexRole::Outgoing, ref.component, relation})
                                               : held(ref.component, relation);
        graph_.vertices[head].rules.push_back(ref);
        graph_.vertices[head].persisted = graph_.vertices[head].persisted || carriesForward(rule);
        const EdgeKind kind = rule.kind == RuleKind::NextTick ? EdgeKind::NextTick : EdgeKind::SameTick;
        for (const Atom* atom : program_.dynamicAtoms(rule)) {
            const VertexId source = held(ref.component, *atom->relation());
            if (source == head && carriesForward(rule) && !atom->negated) continue;
            addEdge({source, head, kind, atom->negated, findAggregate(rule) != nullptr}, ref);
        }
        if (rule.destination) addDeliveries(ref, head);
    }

    /// An address that is data may be anyone's, so only those that have a use for the relation are drawn.
    void addDeliveries(RuleRef ref, VertexId head) {
        const Rule& rule = program_.rule(ref);
        const Names receivers = analyses_.valueFlow().receivers(ref);
        for (const std::string& name : receivers) {
            const std::optional<ComponentId> receiver = program_.syntax.findComponent(name);
            if (!receiver) {
                if (program_.relations[*rule.head.relation()].output || receivers.size() == 1)
                    addEdge({head, clients(), EdgeKind::Message}, ref);
                continue;
            }
            for (const RelationId relation : deliveredBy(program_, rule)) {
                const RelationUsage& usage = analyses_.usage(*receiver)[relation];
                if (!usage.readers.empty() || usage.logged)
                    addEdge({head, held(*receiver, relation), EdgeKind::Message}, ref);
            }
        }
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    Dataflow graph_;
    std::map<std::tuple<VertexRole, std::optional<ComponentId>, std::optional<RelationId>>, VertexId> vertices_;
    std::map<std::tuple<VertexId, VertexId, EdgeKind, bool, bool>, std::size_t> edges_;
};

}  // namespace

Dataflow buildDataflow(const Analyses& analyses) {
    return DataflowBuilder(analyses).build();
}

}  // namespace perdix
