// Lets one of the checker's states calm down, on memoised ticks. It is much faster than a simulation, and does the
// same, since a round takes all copies of a message together.
#pragma once

#include "core/simulate/calming.h"
#include "core/verify/budget.h"
#include "core/verify/moves.h"

namespace perdix::verification {

class CalmingState : public simulate::CalmingRun {
public:
    /// The moves and the budget must outlive it. Whatever changes the state may throw OutOfBudget and CountingChanged.
    CalmingState(const Moves& moves, const State& from, Budget& budget);

    /// It has one copy of each parcel, and no bounds on timers or faults.
    const State& state() const { return state_; }

    std::vector<NodeId> runningNodes() const override;
    simulate::RoundResult playRound() override;
    void fire(const simulate::Alarm& alarm) override;
    std::string fingerprint() const override;
    bool mustStop() const override { return hasFailed_; }

private:
    const LocalState& localOf(NodeId node) const { return moves_.memo()[state_.local(node)]; }
    void post(ParcelId parcel);
    /// Returns whether the node's state has changed.
    bool tick(NodeId node, const std::vector<ParcelId>& taken);

    const Moves& moves_;
    Budget& budget_;
    State state_;
    bool hasFailed_ = false;
};

}  // namespace perdix::verification
