#include "core/engine/snapshot.h"

namespace perdix {

Snapshot snapshotOf(const ComponentPlan& plan, const Store& store) {
    Tuple state{{Value{static_cast<std::int64_t>(plan.readsTickNumber ? store.tickNumber : 0)}}};
    for (const RelationPlan& relation : plan.relations) {
        if (relation.isStatic) continue;
        std::vector<Value> rows;
        const auto add = [&](TableId id) {
            const Table& table = store.tables[id];
            for (RowNumber row = 0; row < table.size(); ++row)
                rows.push_back({Tuple{toValues(table[row], plan.tables[id].columns, store.deployment, store.heap)}});
        };
        if (relation.lasting) add(relation.facts);
        if (relation.next) add(*relation.next);
        state.items.push_back(makeSet(std::move(rows)));
    }
    return {encodeValue({std::move(state)})};
}

void restoreSnapshot(const Snapshot& snapshot, const ComponentPlan& plan, Store& store) {
    const Value state = decodeValue(snapshot.bytes).value();
    auto item = std::get<Tuple>(state.data).items.begin();
    store.tickNumber = static_cast<std::uint64_t>(std::get<std::int64_t>(item++->data));
    for (const RelationPlan& relation : plan.relations) {
        if (relation.isStatic) continue;
        for (const std::optional<TableId> table : {std::optional(relation.facts), relation.next, relation.logged}) {
            if (table) store.tables[*table].clear();
        }
        for (const Value& row : std::get<Set>(item++->data).items) {
            store.tables[relation.lasting ? relation.facts : *relation.next].insert(
                toWords(std::get<Tuple>(row.data).items, store.deployment, store.heap));
        }
    }
    for (const OutboxPlan& outbox : plan.outboxes) {
        store.tables[outbox.messages].clear();
        store.tables[outbox.standing].clear();
    }
}

}  // namespace perdix
