// Which components of one variant to partition, by which keys, and how many times.
#pragma once

#include <map>
#include <memory>

#include "core/optimize/cost_model.h"

namespace perdix::optimize {

/// A partitioning that holds. Its step has yet to get a count.
struct KeyOption {
    PartitionStep step;
    Keying keying;
};

/// Finds the key that spreads a component best. Most components are the same in many variants, so it remembers them.
class KeyChooser {
public:
    /// Null if the component cannot be partitioned, or is already.
    const KeyOption* choiceFor(const FactRates& rates, ComponentId component);

private:
    std::map<std::string, std::optional<KeyOption>> known_;
};

using KeyOptions = IdVector<ComponentId, const KeyOption*>;

struct Allocation {
    Shardings shardings;
    int nodes = 0;
    int hops = 0;
    /// That of the busiest node.
    Seconds load{};
};

/// Cutting or partitioning a component that is not gains nothing.
bool isNearBottleneck(const WorkTable& table, const Allocation& allocation, ComponentId component);

/// The few best for each number of nodes, by rising numbers. It ends at `mostNodes`, or where more would gain nothing.
std::vector<Allocation> allocate(const WorkTable& table, const Shardings& given, const KeyOptions& choices,
                                 int mostNodes);

}  // namespace perdix::optimize
