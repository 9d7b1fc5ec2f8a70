#include "core/runtime/node/flow_order.h"

#include <ranges>
#include <set>

#include "core/language/terms.h"

namespace perdix::runtime {
namespace {

/// Lists components depth first, each after those that it sends to.
class ComponentWalk {
public:
    explicit ComponentWalk(const CheckedProgram& program) : program_(program), readers_(program.relations.size()) {
        for (const ComponentId id : program.syntax.components.ids()) {
            for (const Rule& rule : program.component(id).rules) {
                for (const Atom* atom : program.dynamicAtoms(rule)) {
                    readers_[program.relations[*atom->relation()].marks.value_or(*atom->relation())].insert(id);
                }
            }
        }
    }

    void visit(ComponentId id) {
        if (!visited_.insert(id).second) return;
        for (const Rule& rule : program_.component(id).rules) {
            if (!rule.destination) continue;
            for (const ComponentId reader : readers_[*rule.head.relation()]) visit(reader);
        }
        finished_.push_back(id);
    }

    const std::vector<ComponentId>& finished() const { return finished_; }

private:
    const CheckedProgram& program_;
    IdVector<RelationId, std::set<ComponentId>> readers_;
    std::set<ComponentId> visited_;
    std::vector<ComponentId> finished_;
};

}  // namespace

std::vector<NodeId> flowOrder(const CheckedProgram& program, const Deployment& deployment) {
    ComponentWalk walk(program);
    for (const ClientInput* workload : workloadsOf(program.syntax))
        walk.visit(*program.syntax.findComponent(workload->component));
    for (const ComponentId id : program.syntax.components.ids()) {
        if (!program.clientInputs(id).empty()) walk.visit(id);
    }
    for (const ComponentId id : program.syntax.components.ids()) walk.visit(id);

    std::vector<NodeId> order = deployment.clients();
    for (const ComponentId component : walk.finished() | std::views::reverse) {
        for (const NodeId id : deployment.nodes().ids()) {
            if (deployment[id].component == component) order.push_back(id);
        }
    }
    return order;
}

}  // namespace perdix::runtime
