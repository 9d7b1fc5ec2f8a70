// The pipes that work on slots alone, and the chaining of all pipes.
#include <algorithm>
#include <ranges>
#include <utility>

#include "core/engine/evaluate/pipe.h"

namespace perdix::engine {
namespace {

bool satisfies(std::strong_ordering order, Comparator comparator) {
    switch (comparator) {
    case Comparator::NotEqual: return std::is_neq(order);
    case Comparator::Less: return std::is_lt(order);
    case Comparator::LessOrEqual: return std::is_lteq(order);
    case Comparator::Greater: return std::is_gt(order);
    case Comparator::GreaterOrEqual: return std::is_gteq(order);
    case Comparator::Bind:
    case Comparator::Equal: break;
    }
    return std::is_eq(order);
}

PipePtr pipeFor(const Calculate& step, Registers& registers, Pipe& next) {
    const auto compute = [step, &registers](std::int64_t& result) {
        return language::calculate(step.op, registers.integer(step.left), registers.integer(step.right), result);
    };
    return makePipe(
        [step, compute, &registers, &next] {
            std::int64_t result = 0;
            if (const auto fault = compute(result)) {
                if (step.onFault == OnFault::Report) registers.fault = fault;
                if (step.onFault != OnFault::GiveZero) return true;
                result = 0;
            }
            return !registers.put(step.result, static_cast<Word>(result)) || next.run();
        },
        [step, compute, &registers, &next] {
            std::int64_t result = 0;
            return !compute(result) && registers.put(step.result, static_cast<Word>(result)) && next.prefetch();
        });
}

PipePtr pipeFor(const Compare& step, Registers& registers, Pipe& next) {
    return makePipe(
        [step, kind = registers.kindOf(step.left), &registers, &next] {
            const auto order = registers.store.compare(registers.words[step.left], registers.words[step.right], kind);
            return !satisfies(order, step.comparator) || next.run();
        },
        [&next] { return next.prefetch(); });
}

PipePtr pipeFor(const Copy& step, Registers& registers, Pipe& next) {
    const auto copy = [step, &registers] { return registers.put(step.to, registers.words[step.from]); };
    return makePipe([copy, &next] { return !copy() || next.run(); },
                    [copy, &next] { return copy() && next.prefetch(); });
}

PipePtr pipeFor(const Pack& step, Registers& registers, Pipe& next) {
    if (registers.kindOf(step.whole.slot) == TypeKind::Set) {
        return makePipe([&step, &registers, &next, items = std::vector<Word>()]() mutable {
            ++registers.operations.tuples;
            items.clear();
            for (const Slot item : step.items) items.push_back(registers.words[item]);
            const TypeKind kind = items.empty() ? TypeKind::Integer : registers.kindOf(step.items.front());
            return !registers.put(step.whole, registers.store.setOf(items, kind)) || next.run();
        });
    }
    return makePipe([&step, &registers, &next] {
        ++registers.operations.tuples;
        CompoundWriter& writer = registers.store.writer;
        writer.begin(TypeKind::Tuple);
        for (const Slot item : step.items) writer.add(registers.words[item], registers.kindOf(item));
        return !registers.put(step.whole, writer.finish()) || next.run();
    });
}

/// A decrypted tuple may have any shape.
bool unpack(const Unpack& step, Registers& registers) {
    ++registers.operations.tuples;
    Store& store = registers.store;
    CompoundReader items(store.heap.bytes(registers.words[step.whole]), store.deployment, store.heap);
    for (const std::optional<Output>& to : step.items) {
        if (to ? !items.nextIs(registers.kindOf(to->slot)) : items.atEnd()) return false;
        if (!to) items.skip();
        if (to && !registers.put(*to, items.take(registers.kindOf(to->slot)))) return false;
    }
    return items.atEnd();
}

PipePtr pipeFor(const Unpack& step, Registers& registers, Pipe& next) {
    return makePipe([&step, &registers, &next] { return !unpack(step, registers) || next.run(); });
}

PipePtr pipeFor(const Absent& step, Registers& registers, Pipe& next) {
    PipePtr stop = makePipe([] { return false; });
    Pipeline inner(step.instructions, registers, *stop);
    return makePipe([stop = std::move(stop), inner = std::move(inner), &registers, &next]() mutable {
        const std::optional<ArithmeticFault> earlier = std::exchange(registers.fault, std::nullopt);
        const bool absent = inner.run();
        if (registers.fault) return true;
        registers.fault = earlier;
        return !absent || next.run();
    });
}

/// What a careful search has passed over on its way to the present instruction.
struct Poison {
    std::optional<ArithmeticFault> fault;
    Slots slots;
};

/// Runs `pipe`, unless it fails or needs a poisoned slot. Then its own results are poisoned, and the search goes on.
PipePtr guard(const Instruction& instruction, Pipe& pipe, Registers& registers, Pipe& next,
              std::shared_ptr<Poison> poison) {
    return makePipe([&instruction, &pipe, &registers, &next, poison = std::move(poison)] {
        Poison earlier = *poison;
        if (std::ranges::find_first_of(instruction.reads, earlier.slots) == instruction.reads.end()) {
            const bool goOn = pipe.run();
            if (!registers.fault) return goOn;
            poison->fault = std::exchange(registers.fault, std::nullopt);
        }
        poison->slots.insert(poison->slots.end(), instruction.writes.begin(), instruction.writes.end());
        const bool goOn = next.run();
        *poison = std::move(earlier);
        return goOn;
    });
}

}  // namespace

Pipeline::Pipeline(const Instructions& instructions, Registers& registers, Pipe& last, Care care) : first_(&last) {
    const auto prepend = [this](PipePtr pipe) { first_ = pipes_.emplace_back(std::move(pipe)).get(); };
    const auto poison = care == Care::Careful ? std::make_shared<Poison>() : nullptr;
    if (poison) {
        prepend(makePipe([poison, &last] {
            if (poison->fault) throw ArithmeticFault(*poison->fault);
            return last.run();
        }));
    }
    for (const Instruction& instruction : std::views::reverse(instructions)) {
        Pipe& next = *first_;
        prepend(std::visit([&](const auto& action) { return pipeFor(action, registers, next); }, instruction.action));
        if (poison) prepend(guard(instruction, *first_, registers, next, poison));
    }
}

}  // namespace perdix::engine
