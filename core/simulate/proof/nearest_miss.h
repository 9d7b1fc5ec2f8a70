// Where a rule came nearest to giving a fact that is missing.
//
//   probe      the rule, with demands that its head be the missing fact
//   event      an atom of a transient relation, such as a message or a timer. It holds in few ticks
//   miss       some literals that hold together, and one more that never holds together with them
//   shortfall  how far apart the sides of a failed comparison are
//
// 1. The literals are put in an order that starts from what set the rule off: the events that are about the fact. What
//    could have stopped the rule then, its negations above all, comes last. The order in which they are written would
//    blame `ask(x)` in `!locked(), ask(x)`, at a tick long before anyone asked.
// 2. The miss is the longest prefix of that order that holds at any tick. Of several, it is the one with the least
//    shortfall, and then the latest.
#pragma once

#include "core/simulate/proof/prover.h"

namespace perdix::simulate {

struct Probe {
    RuleRef ref;
    /// Its body begins with the literals of the program's rule.
    Rule rule;
    /// The position of the demand that a match be none of those that are known.
    std::optional<std::size_t> exclusion;
    /// The question is about a bundle's marker, which needs no sealed fact.
    bool onlyMarker = false;

    /// Adds the demand that the terms together have none of these rows of values.
    void exclude(std::vector<Term> terms, std::vector<Value> rows);
};

struct Miss {
    /// Where the literals hold with these very facts.
    NodeTicks place;
    /// Positions in the probe's body. The match has a fact for each.
    std::vector<std::size_t> held;
    engine::Match match;
    /// Unset if the whole body holds.
    std::optional<std::size_t> failed;
    double shortfall = 0;
    /// Set if the failed atom does hold, but only for these facts, which give nothing new.
    std::optional<std::set<Fact>> known;
};

/// A miss for each node that could still give the fact, in their order. They all follow one order of literals.
std::vector<Miss> nearestMisses(const Prover& prover, const Probe& probe, const std::vector<NodeTicks>& searched);

/// 0 if a comparison of integers holds. For other values it is always 1.
double shortfallOf(const Comparison& comparison, const language::Bindings& bindings);

/// The ticks around this one, among those given, in which all dynamic facts of the matches hold.
TickSpan commonSpanOf(const std::vector<engine::Match>& matches, Tick tick, NodeTicks within, const Trace& trace);

}  // namespace perdix::simulate
