#include "core/engine/store/ledger.h"

#include <utility>

#include "core/language/limits.h"

namespace perdix {
namespace {

std::size_t countersOf(const TablePlan& plan) {
    if (plan.retention != Retention::Tracked) return 0;
    return 1 + static_cast<std::size_t>(plan.recursive ? Counter::Cyclic : Counter::NextTick);
}

Marks onlyIf(bool condition, Marks marks) {
    return condition ? marks : 0;
}

}  // namespace

Ledger::Ledger(const TablePlan& plan)
    : rows(plan.columns.size(), countersOf(plan), plan.indexes),
      plan_(plan),
      isTracked_(plan.retention == Retention::Tracked),
      rowLimit_(limits::facts) {}

void Ledger::add(Row fact) {
    if (plan_.retention != Retention::Wiped) return touch(rows.insert(fact), mark::thisTick);
    rows.marks(plan_.unchecked ? rows.append(fact) : rows.insert(fact)) = mark::holds;
}

void Ledger::withdrawAll(Counter which) {
    for (RowNumber row = 0; row < rows.size(); ++row) {
        if (std::exchange(counter(row, which), 0) != 0) touch(row);
    }
}

bool Ledger::resolve() {
    if (plan_.retention == Retention::Wiped) holding_ = rows.size();
    const bool recursive = plan_.recursive;
    for (const RowNumber row : touched_) {
        const Marks marks = rows.marks(row);
        const bool holds = recursive ? (marks & mark::afterRound) != 0 : hasOutsideSupport(row);
        if (holds == ((marks & mark::holds) != 0)) continue;
        rows.marks(row) = marks ^ mark::holds;
        (holds ? gained : lost).push_back(row);
    }
    holding_ += static_cast<RowNumber>(gained.size() - lost.size());
    return !gained.empty() || !lost.empty() || (plan_.passing && holding_ > 0);
}

bool Ledger::rollOver() {
    constexpr Marks unaffected = mark::holds | mark::beforeRound | mark::afterRound | mark::pinned | mark::standing;
    bool changed = false;
    std::size_t restlessRows = 0;
    for (const RowNumber row : touched_) {
        const Marks marks = rows.marks(row);
        const bool holds = (marks & mark::holds) != 0;
        const bool lasts = isTracked_ ? counter(row, Counter::NextTick) != 0 : holds || (marks & mark::nextTick) != 0;
        const bool carried = lasts || (marks & mark::nextTick) != 0;
        changed = changed || carried != ((marks & mark::carried) != 0);

        const bool supported = carried || count(row, Counter::SameTick) != 0;
        const bool mayFlip = supported ? !holds : holds && (marks & (mark::thisTick | mark::carried)) != 0;
        const bool restless = mayFlip || carried != lasts || (marks & mark::pinned) != 0;
        rows.marks(row) = (marks & unaffected) | onlyIf(holds, mark::held) | onlyIf(carried, mark::carried) |
                          onlyIf(restless, mark::touched);
        if (restless) {
            touched_[restlessRows++] = row;
        } else if (!holds) {
            rows.bury(row);
        }
    }
    touched_.resize(restlessRows);
    held_ = holding_;
    return changed;
}

void Ledger::beginTick() {
    if (plan_.retention == Retention::Wiped) {
        rows.clear();
        holding_ = 0;
        return;
    }
    gained.clear();
    lost.clear();
    if (rows.compactIfWorthwhile() && !touched_.empty()) {
        touched_.clear();
        for (RowNumber row = 0; row < rows.size(); ++row) {
            if ((rows.marks(row) & mark::touched) != 0) touched_.push_back(row);
        }
    }
    rowLimit_ = rows.size() + static_cast<RowNumber>(limits::facts);
}

void Ledger::clear() {
    rows.clear();
    touched_.clear();
    holding_ = held_ = 0;
    beginTick();
}

}  // namespace perdix
