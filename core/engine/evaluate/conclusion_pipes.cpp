#include "core/engine/evaluate/conclusion_pipes.h"

namespace perdix::engine {
namespace {

RowNumber withinLimit(RowNumber row, const Ledger& table, const Registers& registers) {
    if (table.isPastLimit(row)) registers.store.effort.pass(Limit::Facts);
    return row;
}

template <std::size_t width>
PipePtr wipedConclusion(Registers& registers, Ledger& table) {
    Gather<width> head(registers.plan.head, registers);
    if (table.plan().unchecked) {
        return makePipe([head, &registers, &table]() mutable {
            ++registers.conclusions;
            withinLimit(table.rows.append(head(), mark::holds), table, registers);
            return true;
        });
    }
    return makePipe([head, &registers, &table]() mutable {
        ++registers.conclusions;
        withinLimit(table.rows.insert(head(), mark::holds), table, registers);
        return true;
    });
}

/// `findRow` gives the head's row.
template <class FindRow, class DryRun>
PipePtr keptConclusion(Registers& registers, Ledger& table, FindRow findRow, const DryRun& dryRun) {
    const RulePlan& plan = registers.plan;
    if (const std::optional<Counter> counter = counterOf(plan, registers.store)) {
        return makePipe(
            [findRow, &registers, &table, counter = *counter, cyclic = plan.cyclic]() mutable {
                const RowNumber row = findRow();
                ++registers.conclusions;
                table.counter(row, counter) += static_cast<Word>(registers.direction);
                table.touch(row);
                if (cyclic) table.nominate(row);
                return true;
            },
            dryRun);
    }
    const Marks support = plan.forNextTick ? mark::nextTick : mark::thisTick;
    return makePipe(
        [findRow, &registers, &table, support, cyclic = plan.cyclic]() mutable {
            if (registers.direction == Direction::Loss) return true;
            const RowNumber row = findRow();
            ++registers.conclusions;
            table.touch(row, support);
            if (cyclic) table.nominate(row);
            return true;
        },
        dryRun);
}

}  // namespace

std::optional<Counter> counterOf(const RulePlan& plan, const Store& store) {
    if (!isMaterialised(plan.maintenance) || store.tables[plan.target].plan().retention != Retention::Tracked)
        return std::nullopt;
    if (plan.cyclic) return Counter::Cyclic;
    return plan.forNextTick ? Counter::NextTick : Counter::SameTick;
}

PipePtr conclusionPipe(Registers& registers) {
    Ledger& table = registers.store.tables[registers.plan.target];
    if (registers.plan.keepsRows)
        return keptConclusion(registers, table, [&registers] { return registers.headRow; }, [] { return false; });
    return withWidth(registers.plan.head.size(), [&](auto width) {
        if (table.plan().retention == Retention::Wiped) return wipedConclusion<width>(registers, table);
        Gather<width> head(registers.plan.head, registers);
        return keptConclusion(
            registers, table,
            [&table, &registers, head]() mutable { return withinLimit(table.rows.insert(head()), table, registers); },
            [&table, head]() mutable { return table.rows.prefetchRow(head()); });
    });
}

PipePtr sealPipe(Registers& registers, Pipe& next) {
    const SealPlan& seal = *registers.plan.seal;
    auto items = std::make_unique<std::vector<Word>>();
    PipePtr collect = makePipe([&found = *items, &item = registers.words[seal.item]] {
        found.push_back(item);
        return true;
    });
    Pipeline inner(seal.inner, registers, *collect);
    return makePipe([items = std::move(items), collect = std::move(collect), inner = std::move(inner), &seal,
                     &registers, &next]() mutable {
        items->clear();
        inner.run();
        registers.words[seal.bundle] = registers.store.setOf(*items, TypeKind::Tuple);
        return next.run();
    });
}

}  // namespace perdix::engine
