// Which partition owns a key. All nodes must agree on that, however they hold the key.
#pragma once

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <string_view>

#include "core/engine/word.h"

namespace perdix::engine {

/// Of an integer or an address.
inline std::uint64_t hashOfWord(Word word) {
    return XXH3_64bits(&word, sizeof word);
}

/// Of a string, a tuple or a set, as a Heap holds it.
inline std::uint64_t hashOfBytes(std::string_view bytes) {
    return XXH3_64bits(bytes.data(), bytes.size());
}

inline Word partitionOfHash(std::uint64_t hash, int partitions) {
    return hash % static_cast<Word>(partitions);
}

}  // namespace perdix::engine
