// Nodes that are killed or restarted on purpose during a load, and what becomes of the commands.
#pragma once

#include <vector>

#include "core/measure/load/command_id.h"
#include "core/measure/measurement.h"

namespace perdix::measure {

/// What becomes of a node that is killed.
enum class Fate : std::uint8_t { StaysDead, Restarts };

struct PlannedKill {
    Seconds time{};
    Fate fate = Fate::StaysDead;
    std::string node;
};

/// In the order in which they happen. At one time, the restarts come last.
std::vector<PlannedKill> planKills(const std::vector<Kill>& kills, const std::vector<NodeRestart>& restarts);

/// Says when kills and restarts are due, and keeps the figures around each.
class KillSchedule {
public:
    KillSchedule(const std::vector<Kill>& kills, const std::vector<NodeRestart>& restarts, Instant loadStart);

    /// `Instant::max()` if none is left.
    Instant next() const;
    /// The kills that are due, which must be done before any command after `lastSent` leaves.
    std::vector<PlannedKill> takeDue(Instant now, CommandId lastSent);

    void answered(CommandId command, Instant now) {
        ++answered_;
        if (!periods_.empty()) periods_.back().add(command, now);
    }
    std::vector<KillOutcome> outcomes(Fate fate, Instant end) const;

private:
    /// From some kills to the next.
    struct Period {
        std::vector<PlannedKill> kills;
        CommandId lastSentBefore{};
        std::uint64_t answeredBefore = 0;
        Instant lastEvent;
        std::uint64_t answeredAfter = 0;
        Duration longestGap{};

        void add(CommandId command, Instant now);
        void endGap(Instant now);
    };

    /// The next is the first.
    std::vector<PlannedKill> planned_;
    Instant loadStart_;
    std::vector<Period> periods_;
    std::uint64_t answered_ = 0;
};

}  // namespace perdix::measure
