// The pipes that work on slots alone, and the chaining of all pipes.
#include <algorithm>
#include <ranges>
#include <utility>

#include "core/engine/evaluate/pipe.h"

namespace perdix {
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

PipePtr pipeFor(const Calculate& step, Frame& frame, Pipe& next) {
    return makePipe([step, &frame, &next] {
        std::int64_t result = 0;
        if (const auto fault = calculate(step.op, frame.integer(step.left), frame.integer(step.right), result)) {
            if (step.onFault == OnFault::Report) frame.fault = fault;
            if (step.onFault != OnFault::GiveZero) return true;
            result = 0;
        }
        return !frame.put(step.result, static_cast<Word>(result)) || next.run();
    });
}

PipePtr pipeFor(const Compare& step, Frame& frame, Pipe& next) {
    return makePipe([step, kind = frame.kindOf(step.left), &frame, &next] {
        const auto order = frame.store.compare(frame.words[step.left], frame.words[step.right], kind);
        return !satisfies(order, step.comparator) || next.run();
    });
}

PipePtr pipeFor(const Copy& step, Frame& frame, Pipe& next) {
    return makePipe([step, &frame, &next] { return !frame.put(step.to, frame.words[step.from]) || next.run(); });
}

PipePtr pipeFor(const Pack& step, Frame& frame, Pipe& next) {
    if (frame.kindOf(step.whole.slot) == TypeKind::Set) {
        return makePipe([&step, &frame, &next, items = std::vector<Word>()]() mutable {
            items.clear();
            for (const Slot item : step.items) items.push_back(frame.words[item]);
            const TypeKind kind = items.empty() ? TypeKind::Integer : frame.kindOf(step.items.front());
            return !frame.put(step.whole, frame.store.setOf(items, kind)) || next.run();
        });
    }
    return makePipe([&step, &frame, &next] {
        CompoundWriter& writer = frame.store.writer;
        writer.begin(TypeKind::Tuple);
        for (const Slot item : step.items) writer.add(frame.words[item], frame.kindOf(item));
        return !frame.put(step.whole, writer.finish()) || next.run();
    });
}

/// A decrypted tuple may have any shape.
bool unpack(const Unpack& step, Frame& frame) {
    Store& store = frame.store;
    CompoundReader items(store.heap.bytes(frame.words[step.whole]), store.deployment, store.heap);
    for (const std::optional<Output>& to : step.items) {
        if (to ? !items.nextIs(frame.kindOf(to->slot)) : items.atEnd()) return false;
        if (!to) items.skip();
        if (to && !frame.put(*to, items.take(frame.kindOf(to->slot)))) return false;
    }
    return items.atEnd();
}

PipePtr pipeFor(const Unpack& step, Frame& frame, Pipe& next) {
    return makePipe([&step, &frame, &next] { return !unpack(step, frame) || next.run(); });
}

PipePtr pipeFor(const Absent& step, Frame& frame, Pipe& next) {
    PipePtr stop = makePipe([] { return false; });
    Pipeline inner(step.instructions, frame, *stop);
    return makePipe([stop = std::move(stop), inner = std::move(inner), &frame, &next]() mutable {
        const std::optional<ArithmeticFault> earlier = std::exchange(frame.fault, std::nullopt);
        const bool absent = inner.run();
        if (frame.fault) return true;
        frame.fault = earlier;
        return !absent || next.run();
    });
}

/// What a careful search has passed over on its way to the present instruction.
struct Spoilage {
    std::optional<ArithmeticFault> fault;
    Slots slots;
};

/// Runs `pipe`, unless it fails or needs a spoilt slot. Then its own results are spoilt, and the search goes on.
PipePtr guard(const Instruction& instruction, Pipe& pipe, Frame& frame, Pipe& next,
              std::shared_ptr<Spoilage> spoilage) {
    return makePipe([&instruction, &pipe, &frame, &next, spoilage = std::move(spoilage)] {
        const Spoilage earlier = *spoilage;
        if (std::ranges::find_first_of(instruction.reads, earlier.slots) == instruction.reads.end()) {
            const bool goOn = pipe.run();
            if (!frame.fault) return goOn;
            spoilage->fault = std::exchange(frame.fault, std::nullopt);
        }
        spoilage->slots.insert(spoilage->slots.end(), instruction.writes.begin(), instruction.writes.end());
        const bool goOn = next.run();
        *spoilage = earlier;
        return goOn;
    });
}

}  // namespace

Pipeline::Pipeline(const Instructions& instructions, Frame& frame, Pipe& last, Care care) : first_(&last) {
    const auto prepend = [this](PipePtr pipe) { first_ = pipes_.emplace_back(std::move(pipe)).get(); };
    const auto spoilage = care == Care::Careful ? std::make_shared<Spoilage>() : nullptr;
    if (spoilage) {
        prepend(makePipe([spoilage, &last] {
            if (spoilage->fault) throw ArithmeticFault(*spoilage->fault);
            return last.run();
        }));
    }
    for (const Instruction& instruction : std::views::reverse(instructions)) {
        Pipe& next = *first_;
        prepend(std::visit([&](const auto& action) { return pipeFor(action, frame, next); }, instruction.action));
        if (spoilage) prepend(guard(instruction, *first_, frame, next, spoilage));
    }
}

}  // namespace perdix
