// What the built-ins and the functions do to words. The interpreter's pipes and compiled rules both call these.
#pragma once

#include "core/engine/outside_clients.h"
#include "core/engine/store/store.h"

namespace perdix::engine {

/// The integers from `low` up to `high`, which is left out.
struct Interval {
    std::int64_t low = 0;
    std::int64_t high = 0;

    bool contains(std::int64_t number) const { return low <= number && number < high; }
};

inline Word instanceOf(Word address, const Deployment& deployment) {
    if (deployment.isOutsideClient(address)) return numberOfOutsideClient(address);
    return static_cast<Word>(deployment[NodeId(address)].address.instance);
}

/// The addresses of the partitions of an instance.
inline Interval partitionsOf(Word address, const Deployment& deployment) {
    const auto own = static_cast<std::int64_t>(address);
    if (deployment.isOutsideClient(address)) return {own, own + 1};
    const NodeInfo& node = deployment[NodeId(address)];
    return {own - node.address.partition, own - node.address.partition + node.partitions};
}

Word partitionOwning(Word address, Word key, TypeKind keyKind, const Store& store);
/// For a key that is a string, a tuple or a set, and is not in the heap.
Word partitionOwning(Word address, std::string_view key, const Store& store);

/// The functions, such as `min` or `union`. `size` has the same operand twice. `kind` is that of the result.
Word applyFunction(Operator function, Word left, Word right, TypeKind kind, Store& store);

/// The cryptographic built-ins. Each counts as about as many steps as it takes time, and so may throw PastLimit.
Word digestOf(Word value, TypeKind kind, Store& store);
Word signedBySelf(Word value, TypeKind kind, Store& store);
std::optional<Word> signerOf(Word value, TypeKind kind, std::string_view signature, Store& store);
Word ciphertextOf(Word value, TypeKind kind, Store& store);
std::optional<Value> plaintextOf(std::string_view ciphertext, Store& store);

}  // namespace perdix::engine
