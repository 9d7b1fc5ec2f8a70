#include "core/engine/evaluate/operations.h"

#include <algorithm>

#include "core/engine/partition_hash.h"

namespace perdix::engine {
namespace {

constexpr std::int64_t stepsOfSignature = 2000;
constexpr std::int64_t stepsOfCipher = 100;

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

/// Valid until the store's writer is used again.
std::string_view encodedAtCost(Word value, TypeKind kind, std::int64_t steps, Store& store) {
    store.writer.bytes().clear();
    store.writer.add(value, kind);
    store.effort.spend(steps + std::ssize(store.writer.bytes()));
    return store.writer.bytes();
}

}  // namespace

Word partitionOwning(Word address, Word key, TypeKind keyKind, const Store& store) {
    return partitionWithHash(address, livesInHeap(keyKind) ? store.heap.hash(key) : hashOfWord(key), store.deployment);
}

Word partitionOwning(Word address, std::string_view key, const Store& store) {
    return partitionWithHash(address, hashOfBytes(key), store.deployment);
}

Word applyFunction(Operator function, Word left, Word right, TypeKind kind, Store& store) {
    if (function == Operator::Size) return encodedItemsOf(left, store).size();
    if (function == Operator::Union) return unionOf(left, right, store);
    if (function == Operator::Concat)
        return store.heap.intern(std::string(bytesPaidFor(left, store)).append(bytesPaidFor(right, store)));
    return std::is_lt(store.compare(left, right, kind)) == (function == Operator::Min) ? left : right;
}

Word digestOf(Word value, TypeKind kind, Store& store) {
    return static_cast<Word>(digest(encodedAtCost(value, kind, stepsOfCipher, store)));
}

Word signedBySelf(Word value, TypeKind kind, Store& store) {
    const std::string signer = toString(store.deployment[store.self].address);
    return store.heap.intern(store.keys.sign(signer, encodedAtCost(value, kind, stepsOfSignature, store)));
}

std::optional<Word> signerOf(Word value, TypeKind kind, std::string_view signature, Store& store) {
    const std::optional<std::string> signer =
        store.keys.verify(encodedAtCost(value, kind, stepsOfSignature, store), signature);
    if (!signer) return std::nullopt;
    const auto& nodes = store.deployment.nodes();
    const auto found =
        std::ranges::find_if(nodes, [&](const NodeInfo& node) { return toString(node.address) == *signer; });
    return found == nodes.end() ? std::nullopt : std::optional(Word{found->self.index});
}

Word ciphertextOf(Word value, TypeKind kind, Store& store) {
    return store.heap.intern(store.keys.encrypt(encodedAtCost(value, kind, stepsOfCipher, store)));
}

std::optional<Value> plaintextOf(std::string_view ciphertext, Store& store) {
    store.effort.spend(stepsOfCipher + std::ssize(ciphertext));
    const std::optional<std::string> plaintext = store.keys.decrypt(ciphertext);
    return plaintext ? decodeValue(*plaintext) : std::nullopt;
}

}  // namespace perdix::engine
