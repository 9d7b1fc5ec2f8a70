// What users can make go wrong on purpose during each load. Times count from its start, warm-up included.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/runtime/clock.h"

namespace perdix {

inline constexpr Seconds longestLinkDelay{1};

struct Kill {
    /// `acceptor[1]`. The name of a partitioned instance stands for all its partitions.
    std::string node;
    Seconds time{};
};

/// The node's whole fault domain is killed, unless it is dead already, and starts again from its logs.
struct NodeRestart {
    std::string node;
    Seconds time{};
};

/// The node does nothing for a while, and then gets all that was sent to it.
struct NodePause {
    std::string node;
    Seconds from{};
    Seconds until{};
};

struct ChannelLoss {
    /// The relation that is sent.
    std::string channel;
    /// Of its messages between two processes, from 0 to 1.
    double share = 0;

    bool operator==(const ChannelLoss&) const = default;
};

/// These read `NODE@SECONDS`, `NODE@FROM-UNTIL` and `CHANNEL=SHARE`, which `toString` writes.
std::optional<Kill> parseKill(std::string_view text);
std::optional<NodeRestart> parseRestart(std::string_view text);
std::optional<NodePause> parsePause(std::string_view text);
std::optional<ChannelLoss> parseLoss(std::string_view text);
std::string toString(const Kill& kill);
std::string toString(const NodeRestart& restart);
std::string toString(const NodePause& pause);
std::string toString(const ChannelLoss& loss);

}  // namespace perdix
