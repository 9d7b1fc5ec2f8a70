#include "core/runtime/driver/log_encoder.h"

#include <algorithm>

#include "core/engine/crypto.h"
#include "core/engine/encoding.h"
#include "core/engine/plan.h"

namespace perdix::runtime {
namespace {

/// In the order of their names, so that the log does not depend on the order of the plan.
std::vector<LoggedRelation> loggedRelationsOf(const Executable& executable, ComponentId component) {
    std::vector<LoggedRelation> relations;
    for (const engine::LogPlan& log : executable.plan(component).logged) {
        const Relation& relation = executable.program().relations[log.relation];
        Type columns{TypeKind::Tuple};
        for (const Attribute& attribute : relation.attributes) columns.parts.push_back(attribute.type);
        relations.push_back({relation.name, log.durability, std::move(columns)});
    }
    std::ranges::sort(relations, {}, &LoggedRelation::name);
    return relations;
}

std::uint32_t positionOf(const std::string& name, const std::vector<LoggedRelation>& relations) {
    return static_cast<std::uint32_t>(std::ranges::find(relations, name, &LoggedRelation::name) - relations.begin());
}

}  // namespace

LogIdentity logIdentityOf(const Executable& executable, NodeId node, std::string_view programText) {
    const NodeInfo& info = executable.deployment()[node];
    return {engine::digest(programText), engine::digest("log keys " + executable.options().keySeed), info.name,
            loggedRelationsOf(executable, *info.component)};
}

LogEncoder::LogEncoder(const Executable& executable, ComponentId component)
    : deployment_(executable.deployment()),
      relations_(loggedRelationsOf(executable, component)),
      positions_(executable.program().relations.size()) {
    for (const engine::LogPlan& log : executable.plan(component).logged)
        positions_[log.relation] = positionOf(executable.program().relations[log.relation].name, relations_);
    for (const NodeInfo& node : deployment_.nodes()) encodedAddresses_.add(engine::encodeValue({node.address}));
}

void LogEncoder::log(RelationId relation, Row row, const engine::Heap& heap) {
    if (relations_[positions_[relation]].durability == engine::Durability::Replayed)
        add(ChangeKind::Add, relation, row, heap);
}

void LogEncoder::carry(RelationId relation, Row row, bool isCarried, const engine::Heap& heap) {
    add(isCarried ? ChangeKind::Add : ChangeKind::Remove, relation, row, heap);
}

std::string_view LogEncoder::takeChanges() {
    const std::string_view taken = changes_.bytes();
    // Clearing a queue leaves its bytes where they are.
    changes_.clear();
    return taken;
}

void LogEncoder::add(ChangeKind kind, RelationId relation, Row row, const engine::Heap& heap) {
    const std::vector<Type>& columns = relations_[positions_[relation]].type.parts;
    values_.assign(1, tupleTag);
    for (std::size_t column = 0; column < row.size(); ++column) {
        if (columns[column].kind == TypeKind::Address && !deployment_.isOutsideClient(row[column])) {
            values_ += encodedAddresses_[NodeId(row[column])];
        } else {
            engine::appendEncoded(row[column], columns[column].kind, deployment_, heap, values_);
        }
    }
    values_ += endOfItems;
    appendChange(changes_, {kind, positions_[relation], values_});
}

}  // namespace perdix::runtime
