#include "core/engine/evaluate/conclusion_pipes.h"

namespace perdix {
namespace {

RowNumber withinLimit(RowNumber row, const Ledger& table) {
    if (table.isPastLimit(row)) throw TooManyFacts();
    return row;
}

template <std::size_t width>
PipePtr wipedConclusion(Frame& frame, Ledger& table) {
    Gather<width> head(frame.plan.head, frame);
    if (table.plan().unchecked) {
        return makePipe([head, &frame, &table]() mutable {
            ++frame.conclusions;
            table.rows.marks(withinLimit(table.rows.append(head()), table)) = mark::holds;
            return true;
        });
    }
    return makePipe([head, &frame, &table]() mutable {
        ++frame.conclusions;
        table.rows.marks(withinLimit(table.rows.insert(head()), table)) = mark::holds;
        return true;
    });
}

template <std::size_t width>
PipePtr keptConclusion(Frame& frame, Ledger& table) {
    const RulePlan& plan = frame.plan;
    const std::optional<Counter> counter = counterOf(plan, frame.store);
    const Marks support = counter ? 0 : plan.forNextTick ? mark::nextTick : mark::thisTick;
    return makePipe([head = Gather<width>(plan.head, frame), &frame, &table, counter, support,
                     keepsRows = plan.keepsRows, cyclic = plan.cyclic]() mutable {
        if (!counter && frame.direction == Direction::Loss) return true;
        ++frame.conclusions;
        const RowNumber row = keepsRows ? frame.headRow : withinLimit(table.rows.insert(head()), table);
        if (counter) table.counter(row, *counter) += static_cast<Word>(frame.direction);
        table.touch(row, support);
        if (cyclic) table.nominate(row);
        return true;
    });
}

}  // namespace

std::optional<Counter> counterOf(const RulePlan& plan, const Store& store) {
    if (!stands(plan.rhythm) || store.tables[plan.target].plan().retention != Retention::Tracked) return std::nullopt;
    if (plan.cyclic) return Counter::Cyclic;
    return plan.forNextTick ? Counter::NextTick : Counter::SameTick;
}

PipePtr conclusionPipe(Frame& frame) {
    Ledger& table = frame.store.tables[frame.plan.target];
    return withWidth(frame.plan.head.size(), [&](auto width) {
        const bool wiped = table.plan().retention == Retention::Wiped;
        return wiped ? wipedConclusion<width>(frame, table) : keptConclusion<width>(frame, table);
    });
}

PipePtr sealPipe(Frame& frame, Pipe& next) {
    const SealPlan& seal = *frame.plan.seal;
    auto items = std::make_unique<std::vector<Word>>();
    PipePtr collect = makePipe([&found = *items, &item = frame.words[seal.item]] {
        found.push_back(item);
        return true;
    });
    Pipeline inner(seal.inner, frame, *collect);
    return makePipe([items = std::move(items), collect = std::move(collect), inner = std::move(inner), &seal, &frame,
                     &next]() mutable {
        items->clear();
        inner.run();
        frame.words[seal.bundle] = frame.store.setOf(*items, TypeKind::Tuple);
        return next.run();
    });
}

}  // namespace perdix
