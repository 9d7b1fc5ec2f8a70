#include <algorithm>

#include "core/engine/evaluate/pipe.h"

namespace perdix::engine {
namespace {

/// A long value counts as many steps, so that a rule which doubles one meets the limit on a tick.
std::string_view bytesPaidFor(Word handle, Store& store) {
    const std::string_view bytes = store.heap.bytes(handle);
    store.effort.spend(std::ssize(bytes));
    return bytes;
}

std::vector<std::string_view> encodedItemsOf(Word set, Store& store) {
    std::vector<std::string_view> items;
    for (CompoundReader reader(bytesPaidFor(set, store), store.deployment, store.heap); !reader.atEnd();)
        items.push_back(reader.skip());
    return items;
}

/// Encoded items sort as their values do.
Word unionOf(Word left, Word right, Store& store) {
    std::vector<std::string_view> items;
    std::ranges::set_union(encodedItemsOf(left, store), encodedItemsOf(right, store), std::back_inserter(items));
    store.writer.begin(TypeKind::Set);
    for (const std::string_view item : items) store.writer.addEncoded(item);
    return store.writer.finish();
}

Word resultOf(const Apply& step, Registers& registers) {
    Store& store = registers.store;
    const Word left = registers.words[step.operands.front()];
    const Word right = registers.words[step.operands.back()];
    if (step.function == Operator::Size) return encodedItemsOf(left, store).size();
    if (step.function == Operator::Union) return unionOf(left, right, store);
    if (step.function == Operator::Concat)
        return store.heap.intern(std::string(bytesPaidFor(left, store)).append(bytesPaidFor(right, store)));
    const bool isLeftLess = std::is_lt(store.compare(left, right, registers.kindOf(step.result.slot)));
    return isLeftLess == (step.function == Operator::Min) ? left : right;
}

}  // namespace

PipePtr pipeFor(const Apply& step, Registers& registers, Pipe& next) {
    return makePipe(
        [&step, &registers, &next] { return !registers.put(step.result, resultOf(step, registers)) || next.run(); });
}

}  // namespace perdix::engine
