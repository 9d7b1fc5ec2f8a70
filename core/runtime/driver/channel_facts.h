#pragma once

#include <cstdint>

namespace perdix::runtime {

/// A bundle counts as one fact.
struct ChannelFacts {
    std::uint64_t received = 0;
    std::uint64_t sent = 0;
};

}  // namespace perdix::runtime
