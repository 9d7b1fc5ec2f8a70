#pragma once

#include <QString>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "widgets/document/measured_load.h"
#include "widgets/graph/folding.h"

namespace perdix {

enum class TrafficUnit : std::uint8_t { Facts, Bytes };

/// The counters of a run, which are of the expanded program, by the parts of the folded one. Times and traffic are for
/// each command, summed over all nodes. Descriptions are plain text, with names in backticks.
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
    struct RuleCost {
        Seconds time{};
        double facts = 0;
    };

    struct WireCost {
        double facts = 0;
        double bytes = 0;
        bool known = true;
    };

    void addNode(const NodeLoad& node);
    void addWire(const Wire& wire);
    std::vector<std::pair<std::string, WireCost>> channelsOf(const FoldedEdge& edge) const;

    Variant variant_;
    MeasuredLoad load_;
    TrafficUnit unit_;
    /// A component's nodes include the relay and the coordinator that were generated for it.
    std::map<ComponentId, std::vector<NodeLoad>> nodes_;
    std::map<ComponentId, Seconds> generatedTime_;
    std::map<RuleRef, RuleCost> rules_;
    std::map<Wire, WireCost> wires_;
    Seconds longestTime_{};
};

}  // namespace perdix
