#pragma once

#include <QString>
#include <cstdint>
#include <optional>
#include <vector>

#include "widgets/document/measured_load.h"
#include "widgets/graph/folding.h"

namespace perdix::widgets {

enum class TrafficUnit : std::uint8_t { Facts, Bytes };

/// What the graph shows of a run. Times and traffic are for each command, summed over all nodes. Descriptions are plain
/// text, with names in backticks.
class Heat {
public:
    /// The variant must be the program that was measured.
    Heat(const Variant& variant, MeasuredLoad load, TrafficUnit unit);

    const MeasuredLoad& load() const { return load_; }
    TrafficUnit unit() const { return unit_; }

    /// That of its busiest node, from 0 to 1.
    double busyness(ComponentId component) const;
    /// Unset if none of them was counted.
    std::optional<Seconds> timeOf(const std::vector<RuleRef>& rules) const;
    /// The time of the relation that takes the most, whether or not it is shown.
    Seconds longestTime() const { return longestTime_; }
    /// In the unit. Unset if the counters do not tell this edge's traffic from another's.
    std::optional<double> trafficOf(const FoldedEdge& edge) const;

    QString describe(ComponentId component) const;
    QString describe(const std::vector<RuleRef>& rules) const;
    QString describe(const FoldedEdge& edge) const;

private:
    std::vector<std::pair<std::string, optimize::WireCost>> channelsOf(const FoldedEdge& edge) const;

    Variant variant_;
    MeasuredLoad load_;
    TrafficUnit unit_;
    optimize::Attribution costs_;
    Seconds longestTime_{};
};

}  // namespace perdix::widgets
