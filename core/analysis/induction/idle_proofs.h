// Proves by induction on the ticks that rules are idle, where their shape does not show it. The step takes any tick,
// from any state and with any input, and shows that a tick without input after it does nothing:
//
//   held(p, i) :+ held(p, i), !full(i)          If `full(i)` held, the group of `i` is gone. If not, the group is as it
//   heads(i, count<p>) :- held(p, i)            was, and so is its count. Either way `full(i)` does not hold now.
//   full(i) :- heads(i, 3)
//
// Each function says false where it finds no proof.
#pragma once

#include "core/analysis/induction/symbolic_ticks.h"

namespace perdix::analysis {

/// A question without a proof takes the solver longest.
enum class Asking : std::uint8_t { All, UntilOneFails };

class IdleProofs {
public:
    /// It has the rules and their environment, and must outlive this.
    explicit IdleProofs(const Idleness& shape) : shape_(shape), program_(shape.program()) {}

    /// Those of the shape's objections that remain. What has not been asked about is left out.
    std::vector<NonQuiescentRule> nonQuiescentRules(Asking asking) const;
    /// Whether it gives nothing in any tick without input.
    bool needsInput(const Rule& rule) const;
    bool needsInput(RelationId relation) const;
    bool isSilentAtStart(const Rule& rule) const;

    /// A node may start with some of the environment's state missing, and settle. This is about that time.
    bool isSilentWithout(const std::set<RelationId>& missing, const Rule& rule) const;
    /// These two compare the tick in which the state then comes with the first tick of a node that had it at once.
    bool firesAsAtStart(const std::set<RelationId>& missing, const Rule& rule) const;
    bool carriesAsAtStart(const std::set<RelationId>& missing, RelationId relation) const;

private:
    bool isHopeless(const NonQuiescentRule& objection) const;
    bool isOnlyDerived(RelationId relation) const;
    /// In a tick without input that is not the first.
    bool isKnownEmpty(RelationId relation, std::size_t depth) const;
    TickId addIdleTick(SymbolicTicks& run, TickId previous) const;
    bool isSilentAfterAnyTick(const Rule& rule) const;
    /// Whether a tick without input carries forward just the facts that the tick before it did.
    bool isUnchanged(RelationId relation) const;

    const Idleness& shape_;
    const CheckedProgram& program_;
    /// A relation is false here while it is being asked about, so that no proof rests on itself.
    mutable std::map<RelationId, bool> empty_;
};

}  // namespace perdix::analysis
