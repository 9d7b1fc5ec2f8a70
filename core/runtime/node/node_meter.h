#pragma once

#include <optional>
#include <random>
#include <vector>

#include "core/runtime/driver/node_driver.h"
#include "core/runtime/log/write_ahead_log.h"
#include "core/runtime/net/transport.h"
#include "core/runtime/profile.h"

namespace perdix::runtime {

/// In the order in which they follow each other.
enum class TurnPhase : std::uint8_t { System, Receiving, Ticking };

struct MeteredParts {
    const Executable& executable;
    NodeId self;
    const NodeDriver& driver;
    Transport& transport;
    const std::optional<WriteAheadLog>& log;
};

/// Counts what a node does from now on.
///
/// Phases are timed by the thread's CPU clock, which stands still while another process has the core. Reading it is a
/// system call, so where turns follow each other quickly only a random few are timed, and stand for the others.
class NodeMeter {
public:
    NodeMeter(const MeteredParts& parts, double cpuShare);

    void enter(TurnPhase phase, Instant turnStart);
    /// For a turn's later slices of input, which come between its ticks.
    void addReceiving(Duration wallTime);
    control::Report report() const;

private:
    CpuSplit splitCpu(Seconds rules) const;

    MeteredParts parts_;
    Duration quickTurn_;
    /// What reading the CPU clock adds to a phase.
    Duration readingCost_;
    Duration firstSlice_{};
    DriverCounters before_;
    std::uint64_t flushesBefore_;
    std::uint64_t logBytesBefore_;
    Duration cpuBefore_;

    std::minstd_rand random_;
    Instant lastTurn_;
    /// How many turns this one stands for; 0 if it is not timed.
    int weight_ = 0;
    Duration phaseStart_{};
    Duration system_{};
    Duration receiving_{};
};

}  // namespace perdix::runtime
