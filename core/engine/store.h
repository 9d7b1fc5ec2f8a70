#pragma once

#include <compare>

#include "core/engine/crypto.h"
#include "core/engine/encoding.h"
#include "core/engine/plan.h"

namespace perdix {

struct RowRange {
    RowNumber begin = 0;
    RowNumber end = 0;
};

/// All that one node's rules read and write.
struct Store {
    Store(const Executable& executable, NodeId id, const ComponentPlan& plan)
        : deployment(executable.deployment()),
          node(id),
          self(deployment[id].self),
          keys(executable.options().keySeed),
          newRows(plan.tables.size()) {
        for (const TablePlan& table : plan.tables) tables.emplace_back(table.columns.size(), table.indexes);
    }

    Word wordOf(const Value& value) { return toWord(value, deployment, heap); }
    Value valueOf(Word word, TypeKind kind) const { return toValue(word, kind, deployment, heap); }

    /// The order of the values that two words of one column stand for.
    std::strong_ordering compare(Word left, Word right, TypeKind kind) const {
        if (livesInHeap(kind) && left != right) return heap.bytes(left) <=> heap.bytes(right);
        return static_cast<std::int64_t>(left) <=> static_cast<std::int64_t>(right);
    }

    const Deployment& deployment;
    NodeId node;
    NodeId self;
    std::uint64_t tickNumber = 0;
    Heap heap;
    KeyRing keys;
    IdVector<TableId, Table> tables;
    /// For the tables of the recursive stratum that is running.
    IdVector<TableId, RowRange> newRows;
};

/// One rule's slots on one node.
struct Frame {
    Frame(const RulePlan& rulePlan, Store& store) : plan(rulePlan), words(plan.slots.size()) {
        for (const Slot slot : plan.slots.ids()) {
            if (plan.slots[slot].constant) words[slot] = store.wordOf(*plan.slots[slot].constant);
        }
    }

    const RulePlan& plan;
    IdVector<Slot, Word> words;

    TypeKind kindOf(Slot slot) const { return plan.slots[slot].kind; }
    Value valueOf(Slot slot, const Store& store) const { return store.valueOf(words[slot], kindOf(slot)); }

    std::vector<Value> valuesOf(const Slots& slots, const Store& store) const {
        std::vector<Value> values;
        values.reserve(slots.size());
        for (const Slot slot : slots) values.push_back(valueOf(slot, store));
        return values;
    }

    /// Copies slots into a buffer that is large enough.
    Row gather(const Slots& slots, Word* buffer) const {
        Word* cell = buffer;
        for (const Slot slot : slots) *cell++ = words[slot];
        return {buffer, slots.size()};
    }

    /// False if the slot was bound to something else.
    bool put(Output output, Word word) {
        if (output.compare) return words[output.slot] == word;
        words[output.slot] = word;
        return true;
    }

    /// Also false if the value has the wrong type, as a decrypted one may.
    bool put(Output output, const Value& value, Store& store) {
        const SlotInfo& slot = plan.slots[output.slot];
        return (slot.type ? hasType(value, *slot.type) : perdix::kindOf(value) == slot.kind) &&
               put(output, store.wordOf(value));
    }
};

}  // namespace perdix
