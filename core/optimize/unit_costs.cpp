#include "core/optimize/unit_costs.h"

#include <algorithm>

namespace perdix::optimize {
namespace {

/// A node's totals over the window.
struct Counts {
    double turns = 0;
    double taken = 0;
    double sent = 0;
    double derived = 0;
    double bytesIn = 0;
    double bytesOut = 0;
};

Counts countsOf(const NodeProfile& node) {
    // A turn has a tick with input and one to settle, or more.
    Counts counts{.turns = static_cast<double>(std::min(node.ticks / 2, node.reads))};
    for (const RuleProfile& rule : node.rules) counts.derived += static_cast<double>(rule.facts);
    for (const ChannelProfile& channel : node.channels) {
        counts.taken += static_cast<double>(channel.in.facts);
        counts.sent += static_cast<double>(channel.out.facts);
        counts.bytesIn += static_cast<double>(channel.in.bytes);
        counts.bytesOut += static_cast<double>(channel.out.bytes);
    }
    return counts;
}

Seconds systemTimeOf(const NodeProfile& node, const UnitCosts& units) {
    const Counts counts = countsOf(node);
    return counts.turns * units.waking + static_cast<double>(node.reads) * units.read +
           static_cast<double>(node.writes) * units.write + static_cast<double>(node.logFlushes) * units.flush +
           (counts.bytesIn + counts.bytesOut + static_cast<double>(node.logBytes)) * units.wireByte;
}

/// Bounded, since a node that did next to nothing says nothing about costs.
double ratioOf(Seconds measured, Seconds expected) {
    constexpr double furthest = 8;
    return expected > Seconds() ? std::clamp(measured / expected, 1 / furthest, furthest) : 1;
}

void scale(std::initializer_list<Seconds*> costs, double factor) {
    for (Seconds* cost : costs) *cost *= factor;
}

/// System calls cost the same on every node, so all nodes count. Flushes get what is left on those that log.
double scaleSystemCosts(const Profile& profile, UnitCosts& units) {
    const bool allLog = std::ranges::all_of(profile.nodes, [](const NodeProfile& node) { return node.logFlushes > 0; });
    Seconds measured{};
    Seconds expected{};
    for (const NodeProfile& node : profile.nodes) {
        if (node.logFlushes > 0 && !allLog) continue;
        measured += node.cpu.system;
        expected += systemTimeOf(node, units);
    }
    const double factor = ratioOf(measured, expected);
    scale({&units.waking, &units.read, &units.write, &units.flush, &units.wireByte}, factor);

    Seconds onFlushes{};
    Seconds unexplained{};
    for (const NodeProfile& node : profile.nodes) {
        if (node.logFlushes == 0) continue;
        onFlushes += static_cast<double>(node.logFlushes) * units.flush;
        unexplained += node.cpu.system - systemTimeOf(node, units);
    }
    units.flush *= ratioOf(onFlushes + unexplained, onFlushes);
    return factor;
}

}  // namespace

UnitCosts measureUnitCosts(const Profile& profile, const NodeProfile& node, double loggedFacts) {
    UnitCosts units;
    const Counts counts = countsOf(node);
    const double seen = std::min(counts.taken, static_cast<double>(profile.commands));
    const double ofReceiving =
        ratioOf(node.cpu.receiving, counts.taken * units.message + counts.bytesIn * units.byte +
                                        seen * units.firstSight + counts.turns * units.receivingTurn);
    const double ofOther = ratioOf(node.cpu.other, counts.derived * units.derivedFact + counts.taken * units.takenFact +
                                                       counts.sent * units.sentFact + loggedFacts * units.loggedFact +
                                                       counts.turns * units.otherTurn);
    const double ofSystem = scaleSystemCosts(profile, units);
    scale({&units.message, &units.byte, &units.firstSight, &units.receivingTurn}, ofReceiving);
    scale({&units.derivedFact, &units.takenFact, &units.sentFact, &units.loggedFact, &units.otherTurn}, ofOther);

    // The median, since a large state slows one of the groups alone.
    const double ofHost = std::clamp(ofSystem, std::min(ofReceiving, ofOther), std::max(ofReceiving, ofOther));
    scale({&units.copying, &units.redirecting, &units.routing, &units.leastRoutedFact, &units.packing, &units.staging,
           &units.batch, &units.holding, &units.gating, &units.straggling},
          ofHost);
    return units;
}

}  // namespace perdix::optimize
