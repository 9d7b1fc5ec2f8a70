// A run counts the work of the expanded program. This puts each count on the part of the folded program that it is for.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/measure/measurement.h"
#include "core/rewrite/variant.h"

namespace perdix::optimize {

/// A way that one channel's messages take between two components. An unset end is the clients.
struct Wire {
    std::optional<ComponentId> from;
    std::optional<ComponentId> to;
    std::string channel;

    auto operator<=>(const Wire&) const = default;
};

/// The wire of a `Message` edge of the program's dataflow.
Wire wireOf(const Analyses& analyses, const Edge& edge);
std::set<Wire> wiresOf(const Analyses& analyses);

struct RuleCost {
    Seconds time{};
    double facts = 0;
};

struct WireCost {
    double facts = 0;
    double bytes = 0;
    /// False if the counters do not tell this wire's traffic from another's.
    bool known = true;
    /// Only the expanded program has the channel, as it has those that carry batches.
    bool generated = false;
};

struct ComponentCost {
    /// They include the nodes of its relay and its coordinator.
    std::vector<NodeLoad> nodes;
    /// All of their CPU time. Unset if none of them reported.
    std::optional<Seconds> total;
    Seconds inUserRules{};
    Seconds inGeneratedRules{};
};

/// Times and traffic are for each command, summed over all nodes. All ids are of the folded program.
struct Attribution {
    std::map<ComponentId, ComponentCost> components;
    /// Only the rules that were counted.
    std::map<RuleRef, RuleCost> rules;
    /// What passes between a component and its own relay or coordinator is left out.
    std::map<Wire, WireCost> wires;

    /// Unset if none of them was counted.
    std::optional<RuleCost> costOf(const std::vector<RuleRef>& some) const;
};

/// The variant must be the program that was measured, and the wires those of its expanded form.
Attribution attributeProfile(const Variant& variant, const std::set<Wire>& wires, const LoadPoint& point);

/// Null if the node did not report, or no command was answered.
const NodeProfile* findProfile(const LoadPoint& point, const NodeLoad& node);
/// The time that one node spent, in the whole window, in these rules of the folded program.
Seconds timeInRules(const Variant& variant, const NodeProfile& node, const std::set<RuleRef>& rules);

}  // namespace perdix::optimize
