#pragma once

#include "core/engine/operation_counts.h"
#include "core/engine/store/store.h"
#include "core/language/arithmetic.h"

namespace perdix::engine {

using language::ArithmeticFault;

/// Whether a search finds matches that have come, or that have gone.
enum class Direction : std::int8_t { Gain = 1, Loss = -1 };

/// For each Stance, the marks that a row needs in order to be seen. A negated atom sees a row that has any of them.
using Views = std::array<Marks, 4>;

inline constexpr Views presentViews{mark::holds, mark::holds, mark::afterRound, mark::afterRound};

/// One rule's registers on one node. Pipes point into it.
struct Registers {
    Registers(const RulePlan& rulePlan, Store& nodeStore) : plan(rulePlan), store(nodeStore), words(plan.slots.size()) {
        for (const Slot slot : plan.slots.ids()) {
            if (plan.slots[slot].constant) words[slot] = store.wordOf(*plan.slots[slot].constant);
        }
    }
    Registers(const Registers&) = delete;
    Registers& operator=(const Registers&) = delete;
    ~Registers() = default;

    const RulePlan& plan;
    Store& store;
    IdVector<Slot, Word> words;

    // What the running search is for.
    Views views = presentViews;
    /// Null for all rows.
    const Ledger::Rows* deltaRows = nullptr;
    Direction direction = Direction::Gain;

    RowNumber headRow = noRow;
    /// A calculation has failed, and was taken for no match. It may or may not be an error; see RulePlan::careful.
    std::optional<ArithmeticFault> fault;
    std::uint64_t rowsVisited = 0;
    std::uint64_t conclusions = 0;
    /// Those of the running search that its pipes count.
    OperationCounts operations;

    /// Throws PastLimit.
    void visitRow() {
        ++rowsVisited;
        store.effort.spend(1);
    }

    TypeKind kindOf(Slot slot) const { return plan.slots[slot].kind; }
    std::int64_t integer(Slot slot) const { return static_cast<std::int64_t>(words[slot]); }

    std::vector<TypeKind> kindsOf(const Slots& slots) const {
        std::vector<TypeKind> kinds;
        kinds.reserve(slots.size());
        for (const Slot slot : slots) kinds.push_back(kindOf(slot));
        return kinds;
    }

    /// False if the slot was bound to something else.
    bool put(Output output, Word word) {
        if (output.compare) return words[output.slot] == word;
        words[output.slot] = word;
        return true;
    }
};

}  // namespace perdix::engine
