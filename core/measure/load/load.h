#pragma once

#include <cstdint>
#include <optional>

#include "core/runtime/clock.h"

namespace perdix::measure {

/// The warm-up of a load, or its measured window.
struct LoadPhase {
    Seconds length{};
    /// It is stretched, up to fourfold, until the clients have had so many replies each.
    int roundTrips = 0;
    /// It ends early once so many commands have been answered or refused, or once so many have been answered.
    std::optional<std::uint64_t> mostEnded{};
    std::optional<std::uint64_t> mostAnswered{};
    /// If it has had no reply by its end, it waits so much longer for one. A window that began between two bursts of
    /// replies would count the second without all the time that led to it.
    Seconds waitForFirst{};

    static constexpr int longestStretch = 4;
};

struct Load {
    int clients = 1;
    LoadPhase warmup;
    LoadPhase window;
};

}  // namespace perdix::measure
