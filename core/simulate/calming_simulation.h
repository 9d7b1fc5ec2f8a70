#pragma once

#include "core/simulate/calming.h"
#include "core/simulate/simulation.h"

namespace perdix::simulate {

/// Lets a simulation calm down. It may take as many more ticks as a whole simulation may.
class CalmingSimulation : public CalmingRun {
public:
    /// The simulation must outlive it.
    explicit CalmingSimulation(Simulation& simulation);

    std::vector<NodeId> runningNodes() const override;
    RoundResult playRound() override;
    void fire(const Alarm& alarm) override;
    std::string fingerprint() const override;
    bool mustStop() const override;

private:
    std::vector<MessageId> inFlightTo(NodeId node) const;
    void receiveOutputs();

    Simulation& simulation_;
    std::uint64_t lastTick_;
    std::size_t earlierFailures_;
};

}  // namespace perdix::simulate
