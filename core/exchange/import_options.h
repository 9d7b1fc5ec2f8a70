#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/language/limits.h"
#include "core/language/spelling.h"

namespace perdix::exchange {

enum class Dialect : std::uint8_t { Hydroflow, Molly };

inline constexpr auto dialectSpellings = std::to_array<language::Spelling<Dialect>>({
    {Dialect::Hydroflow, "hydroflow"},
    {Dialect::Molly, "molly"},
});

/// `p2b`, or `acceptor.p2b`.
struct ChannelEndName {
    std::optional<std::string> component;
    std::string relation;
};

struct Connection {
    ChannelEndName sent;
    ChannelEndName received;
};

struct InstanceCount {
    std::string component;
    int count = 1;
};

struct ImportOptions {
    Dialect dialect = Dialect::Hydroflow;
    // For Hydroflow.
    std::vector<Connection> connections;
    std::vector<InstanceCount> instances;
    // For Molly.
    std::vector<std::string> nodes;
    std::vector<std::string> outputs;
    /// Makes a program that runs in rounds.
    bool lockstep = false;

    Limits limits = defaultLimits();
};

}  // namespace perdix::exchange
