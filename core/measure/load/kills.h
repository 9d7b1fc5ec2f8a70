// Nodes that are killed on purpose during a load, and what becomes of the commands.
#pragma once

#include <vector>

#include "core/measure/load/command_id.h"
#include "core/measure/measurement.h"

namespace perdix::measure {

/// Says when kills are due, and keeps the figures around each.
class KillSchedule {
public:
    KillSchedule(std::vector<Kill> kills, Instant loadStart);

    /// `Instant::max()` if none is left.
    Instant next() const;
    /// The kills that are due, which must be done before any command after `lastSent` leaves.
    std::vector<Kill> takeDue(Instant now, CommandId lastSent);

    void answered(CommandId command, Instant now) {
        ++answered_;
        if (!periods_.empty()) periods_.back().add(command, now);
    }
    std::vector<KillOutcome> outcomes(Instant end) const;

private:
    /// From some kills to the next.
    struct Period {
        std::vector<Kill> kills;
        CommandId lastSentBefore{};
        std::uint64_t answeredBefore = 0;
        Instant lastEvent;
        std::uint64_t answeredAfter = 0;
        Duration longestGap{};

        void add(CommandId command, Instant now);
        void endGap(Instant now);
    };

    /// The next is the first.
    std::vector<Kill> planned_;
    Instant loadStart_;
    std::vector<Period> periods_;
    std::uint64_t answered_ = 0;
};

}  // namespace perdix::measure
