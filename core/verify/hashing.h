// Hashes that are the same in every process, so that a search which they steer can be repeated.
#pragma once

#include <cstdint>
#include <string_view>

namespace perdix::verification {

/// With the finaliser of SplitMix64.
inline std::uint64_t mix(std::uint64_t one, std::uint64_t other) {
    std::uint64_t hash = ((one + 1) * 0x9e3779b97f4a7c15U) + other;
    hash = (hash ^ (hash >> 30U)) * 0xbf58476d1ce4e5b9U;
    hash = (hash ^ (hash >> 27U)) * 0x94d049bb133111ebU;
    return hash ^ (hash >> 31U);
}

inline std::uint64_t hashOf(std::string_view bytes) {
    std::uint64_t hash = 0;
    for (const char byte : bytes) hash = mix(hash, static_cast<unsigned char>(byte));
    return hash;
}

}  // namespace perdix::verification
