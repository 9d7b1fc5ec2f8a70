#pragma once

#include <compare>

#include "core/engine/crypto.h"
#include "core/engine/encoding.h"
#include "core/engine/store/effort.h"
#include "core/engine/store/ledger.h"
#include "core/language/arithmetic.h"

namespace perdix::engine {

/// All that one node's rules read and write.
struct Store {
    Store(const Executable& executable, NodeId id, const IdVector<TableId, TablePlan>& plans)
        : deployment(executable.deployment()),
          limits(executable.program().limits),
          node(id),
          self(deployment[id].self),
          keys(executable.options().keySeed) {
        tables.reserve(plans.size());
        for (const TablePlan& plan : plans) tables.emplace_back(plan, limits[Limit::Facts]);
    }

    Word wordOf(const Value& value) { return toWord(value, deployment, heap); }
    Value valueOf(Word word, TypeKind kind) const { return toValue(word, kind, deployment, heap); }

    /// The order of the values that two words of one column stand for.
    std::strong_ordering compare(Word left, Word right, TypeKind kind) const {
        if (livesInHeap(kind) && left != right) return heap.bytes(left) <=> heap.bytes(right);
        if (kind == TypeKind::Address) return deployment.rankOf(left) <=> deployment.rankOf(right);
        return static_cast<std::int64_t>(left) <=> static_cast<std::int64_t>(right);
    }

    /// The set of these values. Sorts them.
    Word setOf(std::vector<Word>& items, TypeKind kind);
    /// Keeps what the living rows hold through a sweep of the heap.
    void markValues(const Table& table, const std::vector<TypeKind>& columns);
    /// Throws RuleFailure, unless failed matches are skipped.
    void fail(const Rule& rule, language::ArithmeticFault fault);
    /// Throws LimitFailure.
    [[noreturn]] void fail(const Rule& rule, PastLimit past) const;

    const Deployment& deployment;
    const Limits& limits;
    NodeId node;
    NodeId self;
    std::uint64_t tickNumber = 0;
    bool skipsFailedMatches = false;
    /// One for each rule that has had such a match.
    Diagnostics skippedMatches;
    Effort effort{limits};
    Heap heap;
    CompoundWriter writer{deployment, heap};
    KeyRing keys;
    IdVector<TableId, Ledger> tables;
};

}  // namespace perdix::engine
