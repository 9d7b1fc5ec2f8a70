#include "core/engine/builtin_calls.h"

#include <xxhash.h>

#include <algorithm>
#include <numeric>

namespace perdix {
namespace {

Word partitionOwning(Word address, Word key, TypeKind keyKind, const Store& store) {
    const NodeInfo& node = store.deployment[NodeId(address)];
    const std::uint64_t hash = livesInHeap(keyKind) ? store.heap.hash(key) : XXH3_64bits(&key, sizeof key);
    return address - static_cast<Word>(node.address.partition) + (hash % static_cast<Word>(node.partitions));
}

std::optional<Word> signerOf(const std::string& message, std::string_view signature, Store& store) {
    const std::optional<std::string> signer = store.keys.verify(message, signature);
    if (!signer) return std::nullopt;
    const auto& nodes = store.deployment.nodes();
    const auto found =
        std::ranges::find_if(nodes, [&](const NodeInfo& node) { return toString(node.address) == *signer; });
    return found == nodes.end() ? std::nullopt : std::optional(Word{found->self.index});
}

}  // namespace

bool callFunction(const Call& call, Frame& frame, Store& store) {
    const auto give = [&](Word word) { return !call.result || frame.put(*call.result, word); };
    const auto input = [&](std::size_t position) { return frame.words[call.inputs[position]]; };
    const auto encodedInput = [&] { return encodeValue(frame.valueOf(call.inputs.front(), store)); };
    switch (call.builtIn) {
    case BuiltIn::Self: return give(store.self.index);
    case BuiltIn::PhysicalAddress: return give(store.node.index);
    case BuiltIn::TickNumber: return give(store.tickNumber);
    case BuiltIn::Instance: return give(static_cast<Word>(store.deployment[NodeId(input(0))].address.instance));
    case BuiltIn::Partition: return give(partitionOwning(input(0), input(1), frame.kindOf(call.inputs[1]), store));
    case BuiltIn::Hash: return give(static_cast<Word>(digest(encodedInput())));
    case BuiltIn::Sign:
        return give(store.heap.intern(store.keys.sign(toString(store.deployment[store.self].address), encodedInput())));
    case BuiltIn::Verify:
    case BuiltIn::VerifyBy: {
        const std::optional<Word> signer = signerOf(encodedInput(), store.heap.bytes(input(1)), store);
        return signer && give(*signer);
    }
    case BuiltIn::Encrypt: return give(store.heap.intern(store.keys.encrypt(encodedInput())));
    case BuiltIn::Decrypt: {
        const std::optional<std::string> plaintext = store.keys.decrypt(store.heap.bytes(input(0)));
        const std::optional<Value> value = plaintext ? decodeValue(*plaintext) : std::nullopt;
        return value && (!call.result || frame.put(*call.result, *value, store));
    }
    case BuiltIn::Client:
    case BuiltIn::PartitionsOf:
    case BuiltIn::Range:
    case BuiltIn::Element: break;
    }
    throw std::logic_error("this built-in has many answers");
}

bool pack(const Pack& step, Frame& frame, Store& store) {
    std::vector<Value> items = frame.valuesOf(step.items, store);
    const bool isSet = frame.kindOf(step.whole.slot) == TypeKind::Set;
    return frame.put(step.whole, store.wordOf(isSet ? makeSet(std::move(items)) : Value{Tuple{std::move(items)}}));
}

bool unpack(const Unpack& step, Frame& frame, Store& store) {
    const Value whole = frame.valueOf(step.whole, store);
    const auto* tuple = std::get_if<Tuple>(&whole.data);
    return tuple &&
           std::ranges::equal(step.items, tuple->items, [&](const std::optional<Output>& to, const Value& item) {
               return !to || frame.put(*to, item, store);
           });
}

std::vector<Word> partitionsOf(Word address, const Store& store) {
    const NodeInfo& node = store.deployment[NodeId(address)];
    std::vector<Word> partitions(static_cast<std::size_t>(node.partitions));
    std::iota(partitions.begin(), partitions.end(), address - static_cast<Word>(node.address.partition));
    return partitions;
}

std::vector<Word> elementsOf(Word set, Store& store) {
    const Value whole = store.valueOf(set, TypeKind::Set);
    std::vector<Word> elements;
    for (const Value& item : std::get<Set>(whole.data).items) elements.push_back(store.wordOf(item));
    return elements;
}

}  // namespace perdix
