// Which partition owns a key. All nodes must agree on that, however they hold the key.
#pragma once

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <string_view>

#include "core/engine/deployment.h"

namespace perdix::engine {

/// Of an integer or an address.
inline std::uint64_t hashOfWord(Word word) {
    return XXH3_64bits(&word, sizeof word);
}

/// Of a string, a tuple or a set, as a Heap holds it.
inline std::uint64_t hashOfBytes(std::string_view bytes) {
    return XXH3_64bits(bytes.data(), bytes.size());
}

/// Of the instance at the address. An outside client is its own only partition.
inline Word partitionWithHash(Word address, std::uint64_t hash, const Deployment& deployment) {
    if (deployment.isOutsideClient(address)) return address;
    const NodeInfo& node = deployment[NodeId(address)];
    return address - node.address.partition + (hash % static_cast<Word>(node.partitions));
}

}  // namespace perdix::engine
