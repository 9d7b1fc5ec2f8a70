// The network between machines in virtual time. docs/reference/virtual-time.md has the form of a table of regions.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/language/diagnostic.h"
#include "core/runtime/clock.h"

namespace perdix::simulate {

struct RegionMember {
    /// A component, or `client`.
    std::string component;
    /// Unset for all its instances.
    std::optional<int> instance;
    std::size_t region = 0;
    SourceRange place;
};

/// By default, that of one data centre.
struct Network {
    std::string place = "in one data centre";
    /// What each machine can send, and what it can receive.
    double gigabitsPerSecond = 25;
    /// The round trip within a region.
    Seconds ping{50e-6};
    /// Whoever is not listed is in region 0.
    std::vector<RegionMember> members{};
    /// Between two regions, the lower first.
    std::map<std::pair<std::size_t, std::size_t>, Seconds> pings{};

    /// "in one data centre, with 25 Gbit/s and a ping of 0.05 ms".
    std::string describe() const;
};

/// `datacentre` or `paper`.
std::optional<Network> networkNamed(std::string_view name);
Outcome<Network> parseNetwork(const SourcePtr& table);

}  // namespace perdix::simulate
