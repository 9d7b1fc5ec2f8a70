// A snapshot is a tuple of the tick number and, for each relation that can carry facts, the set of them.
#include "core/engine/store/snapshot.h"

#include <algorithm>

#include "core/engine/interruption.h"

namespace perdix::engine {
namespace {

bool canCarry(const TablePlan& table) {
    return table.retention == Retention::Tracked || table.retention == Retention::Persisted;
}

void writeCarriedFacts(const Ledger& table, Store& store, CompoundWriter& out) {
    CompoundWriter tuples(store.deployment, store.heap);
    // Where each begins, and its length.
    std::vector<std::pair<std::size_t, std::size_t>> facts;
    const std::vector<TypeKind>& columns = table.plan().columns;
    Poller poller;
    for (RowNumber row = 0; row < table.rows.size(); ++row) {
        poller.step();
        if ((table.rows.marks(row) & mark::carried) == 0) continue;
        const std::size_t begin = tuples.bytes().size();
        tuples.open(TypeKind::Tuple);
        for (std::size_t column = 0; column < columns.size(); ++column)
            tuples.add(table.rows[row][column], columns[column]);
        tuples.close();
        facts.emplace_back(begin, tuples.bytes().size() - begin);
    }
    const auto bytesOf = [&, all = std::string_view(tuples.bytes())](const auto& fact) {
        poller.step();
        return all.substr(fact.first, fact.second);
    };
    std::ranges::sort(facts, {}, bytesOf);
    out.open(TypeKind::Set);
    for (const auto& fact : facts) out.addEncoded(bytesOf(fact));
    out.close();
}

}  // namespace

Snapshot snapshotOf(const ComponentPlan& plan, Store& store) {
    CompoundWriter state(store.deployment, store.heap);
    state.open(TypeKind::Tuple);
    state.add(plan.readsTickNumber ? store.tickNumber : 0, TypeKind::Integer);
    for (const RelationPlan& relation : plan.relations) {
        if (canCarry(plan.tables[relation.facts])) writeCarriedFacts(store.tables[relation.facts], store, state);
    }
    state.close();
    state.bytes().shrink_to_fit();
    return {std::move(state.bytes())};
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
