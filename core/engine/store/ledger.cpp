#include "core/engine/store/ledger.h"

#include <utility>

#include "core/engine/store/width.h"

namespace perdix::engine {
namespace {

std::size_t countersOf(const TablePlan& plan) {
    if (plan.retention != Retention::Tracked) return 0;
    return 1 + static_cast<std::size_t>(plan.recursive ? Counter::Cyclic : Counter::NextTick);
}

Word counterIn(const Table::Records& records, RowNumber row, Counter which) {
    return records.extras(row)[static_cast<std::size_t>(which)];
}

Marks onlyIf(bool condition, Marks marks) {
    return condition ? marks : 0;
}

}  // namespace

Ledger::Ledger(const TablePlan& plan, RowNumber factsLimit)
    : rows(plan.columns.size(), countersOf(plan), plan.indexes),
      plan_(plan),
      isTracked_(plan.retention == Retention::Tracked),
      factsLimit_(factsLimit),
      rowLimit_(factsLimit_) {}

void Ledger::add(Row cells, std::size_t count) {
    withWidth(rows.width(), [&](auto width) {
        const auto forEach = [&](const auto& take) {
            for (std::size_t i = 0; i < count; ++i)
                take(std::span<const Word, width>(cells.data() + (i * rows.width()), rows.width()));
        };
        if (plan_.retention != Retention::Wiped) {
            forEach([this](auto fact) { rows.prefetchRow(fact); });
            forEach([this](auto fact) { touch(rows.insert(fact), mark::thisTick); });
        } else if (plan_.unchecked) {
            forEach([this](auto fact) { rows.append(fact, mark::holds); });
        } else {
            forEach([this](auto fact) { rows.insert(fact, mark::holds); });
        }
    });
}

void Ledger::withderiveAll(Counter which) {
    const Table::Records records = rows.records();
    for (RowNumber row = 0, size = rows.size(); row < size; ++row) {
        if (std::exchange(records.extras(row)[static_cast<std::size_t>(which)], 0) != 0) touch(row);
    }
}

bool Ledger::resolve() {
    if (plan_.retention == Retention::Wiped) holding_ = rows.size();
    const Table::Records records = rows.records();
    const Marks support = plan_.recursive ? mark::afterRound : mark::thisTick | mark::carried;
    const bool counts = isTracked_ && !plan_.recursive;
    for (const RowNumber row : touched_) {
        Marks& marks = records.marks(row);
        const bool holds = (marks & support) != 0 || (counts && counterIn(records, row, Counter::SameTick) != 0);
        if (holds == ((marks & mark::holds) != 0)) continue;
        marks ^= mark::holds;
        holds ? gained.push_back(row) : lost.push_back(row);
    }
    holding_ += static_cast<RowNumber>(gained.size() - lost.size());
    return !gained.empty() || !lost.empty() || (plan_.transient && holding_ > 0);
}

bool Ledger::rollOver() {
    held_ = holding_;
    return isTracked_ ? rollOverTouched<true>() : rollOverTouched<false>();
}

template <bool isTracked>
bool Ledger::rollOverTouched() {
    constexpr Marks unaffected = mark::holds | mark::beforeRound | mark::afterRound | mark::pinned | mark::standing;
    const Table::Records records = rows.records();
    Marks changes = 0;
    RowNumber buried = 0;
    RowNumber* restlessEnd = touched_.data();
    for (const RowNumber row : touched_) {
        const Marks marks = records.marks(row);
        const bool holds = (marks & mark::holds) != 0;
        const bool due = (marks & mark::nextTick) != 0;
        const bool lasts = isTracked ? counterIn(records, row, Counter::NextTick) != 0 : holds || due;
        const bool supported = lasts || due || (isTracked && counterIn(records, row, Counter::SameTick) != 0);
        const bool mayFlip = supported ? !holds : holds && (marks & (mark::thisTick | mark::carried)) != 0;
        const bool restless = mayFlip || (due && !lasts) || (marks & mark::pinned) != 0;

        Marks next = (marks & unaffected) | onlyIf(holds, mark::held) | onlyIf(lasts || due, mark::carried);
        changes |= marks ^ next;
        if (restless) {
            next |= mark::touched;
            *restlessEnd++ = row;
        } else if (!holds) {
            next = deadRow;
            ++buried;
        }
        records.marks(row) = next;
    }
    touched_.resize(static_cast<std::size_t>(restlessEnd - touched_.data()));
    rows.noteBuried(buried);
    return (changes & mark::carried) != 0;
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
    rowLimit_ = rows.size() + factsLimit_;
}

void Ledger::clear() {
    rows.clear();
    touched_.clear();
    holding_ = held_ = 0;
    beginTick();
}

}  // namespace perdix::engine
