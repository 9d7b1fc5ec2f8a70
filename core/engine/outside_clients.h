// A served program has a client for each connection, and no list of them. They are numbered from 1:
//
//   1 … 65,535      client[1] … client[65535]
//   65,536 …        client[1][1], client[2][1], and so on, since the parts of an address have 16 bits each
//
// Such a client's word is those two parts, side by side. It is thus greater than the word of any node. The one listed
// client, `client[0]`, stands for all connections.
#pragma once

#include <cstdint>

#include "core/engine/word.h"

namespace perdix::engine {

inline constexpr unsigned addressPartBits = 16;
inline constexpr std::uint64_t largestAddressPart = (std::uint64_t{1} << addressPartBits) - 1;
inline constexpr Word firstOutsideClient = Word{1} << addressPartBits;
inline constexpr std::uint64_t mostOutsideClients = largestAddressPart << addressPartBits;

inline Word outsideClientNumbered(std::uint64_t number) {
    return (((number - 1) % largestAddressPart) + 1) << addressPartBits | (number - 1) / largestAddressPart;
}

inline std::uint64_t numberOfOutsideClient(Word client) {
    return ((client & largestAddressPart) * largestAddressPart) + (client >> addressPartBits);
}

}  // namespace perdix::engine
