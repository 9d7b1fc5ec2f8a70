// A snapshot is a tuple of the tick number and, for each relation that can carry facts, the set of them.
#include "core/engine/store/snapshot.h"

#include "core/engine/interruption.h"

namespace perdix::engine {
namespace {

bool canCarry(const TablePlan& table) {
    return table.retention == Retention::Tracked || table.retention == Retention::Persisted;
}

Word carriedFacts(const Ledger& table, Store& store) {
    std::vector<Word> facts;
    const std::vector<TypeKind>& columns = table.plan().columns;
    Poller poller;
    for (RowNumber row = 0; row < table.rows.size(); ++row) {
        poller.step();
        if ((table.rows.marks(row) & mark::carried) == 0) continue;
        store.writer.begin(TypeKind::Tuple);
        for (std::size_t column = 0; column < columns.size(); ++column)
            store.writer.add(table.rows[row][column], columns[column]);
        facts.push_back(store.writer.finish());
    }
    return store.setOf(facts, TypeKind::Tuple);
}

}  // namespace

Snapshot snapshotOf(const ComponentPlan& plan, Store& store) {
    std::vector<Word> sets;
    for (const RelationPlan& relation : plan.relations) {
        if (canCarry(plan.tables[relation.facts])) sets.push_back(carriedFacts(store.tables[relation.facts], store));
    }
    store.writer.begin(TypeKind::Tuple);
    store.writer.add(plan.readsTickNumber ? store.tickNumber : 0, TypeKind::Integer);
    for (const Word set : sets) store.writer.add(set, TypeKind::Set);
    return {std::string(store.heap.bytes(store.writer.finish()))};
}

void restoreSnapshot(const Snapshot& snapshot, const ComponentPlan& plan, Store& store) {
    for (Ledger& table : store.tables) {
        if (table.plan().retention != Retention::Static) table.clear();
    }
    CompoundReader state(snapshot.bytes, store.deployment, store.heap);
    store.tickNumber = state.take(TypeKind::Integer);
    std::vector<Word> fact;
    Poller poller;
    for (const RelationPlan& relation : plan.relations) {
        Ledger& table = store.tables[relation.facts];
        if (!canCarry(table.plan())) continue;
        for (CompoundReader facts = state.enter(); !facts.atEnd();) {
            CompoundReader cells = facts.enter();
            poller.step();
            fact.clear();
            for (const TypeKind kind : table.plan().columns) fact.push_back(cells.take(kind));
            table.touch(table.rows.insert(Row(fact)), mark::carried);
        }
    }
}

std::optional<CarriedRows> rowsIn(const Snapshot& snapshot, const ComponentPlan& plan) {
    std::optional<Value> state = decodeValue(snapshot.bytes);
    if (!state) return std::nullopt;
    auto set = std::get<Tuple>(state->data).items.begin();
    CarriedRows rows;
    for (const RelationPlan& relation : plan.relations) {
        if (!canCarry(plan.tables[relation.facts])) continue;
        for (Value& fact : std::get<Set>((++set)->data).items)
            rows[relation.relation].push_back(std::move(std::get<Tuple>(fact.data).items));
    }
    return rows;
}

Snapshot withRows(const Snapshot& snapshot, const ComponentPlan& plan, const CarriedRows& rows) {
    Tuple state{
        {plan.readsTickNumber ? std::get<Tuple>(decodeValue(snapshot.bytes).value().data).items.front() : Value{0}}};
    for (const RelationPlan& relation : plan.relations) {
        if (!canCarry(plan.tables[relation.facts])) continue;
        std::vector<Value> facts;
        if (const auto given = rows.find(relation.relation); given != rows.end()) {
            for (const std::vector<Value>& row : given->second) facts.push_back({Tuple{row}});
        }
        state.items.push_back(makeSet(std::move(facts)));
    }
    return {encodeValue({std::move(state)})};
}

}  // namespace perdix::engine
