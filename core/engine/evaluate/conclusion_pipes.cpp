#include "core/engine/evaluate/conclusion_pipes.h"

namespace perdix::engine {
namespace {

template <std::size_t width>
PipePtr conclusionOfWidth(Registers& registers) {
    Head head(registers);
    Gather<width> cells(registers.plan.head, registers);
    if (head.table().plan().retention != Retention::Wiped) {
        return makePipe(
            [head, cells]() mutable {
                head.support(cells());
                return true;
            },
            [&rows = head.table().rows, cells]() mutable { return rows.prefetchRow(cells()); });
    }
    if (head.table().plan().unchecked) {
        return makePipe([head, cells]() mutable {
            head.append(cells());
            return true;
        });
    }
    return makePipe([head, cells]() mutable {
        head.insert(cells());
        return true;
    });
}

}  // namespace

std::optional<Counter> counterOf(const RulePlan& plan, const Store& store) {
    if (!isMaterialised(plan.maintenance) || store.tables[plan.target].plan().retention != Retention::Tracked)
        return std::nullopt;
    if (plan.cyclic) return Counter::Cyclic;
    return plan.forNextTick ? Counter::NextTick : Counter::SameTick;
}

PipePtr conclusionPipe(Registers& registers) {
    if (!registers.plan.keepsRows)
        return withWidth(registers.plan.head.size(), [&](auto width) { return conclusionOfWidth<width>(registers); });
    return makePipe([head = Head(registers), &registers]() mutable {
        head.supportRow(registers.headRow);
        return true;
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
