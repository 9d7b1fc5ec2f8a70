#pragma once

#include <vector>

#include "core/deploy/process_sample.h"
#include "core/measure/load/command_id.h"
#include "core/measure/measurement.h"

namespace perdix::measure {

/// Says when nodes are to be paused and resumed, and counts what is answered meanwhile.
class PauseSchedule {
public:
    struct Change {
        std::string node;
        deploy::ProcessAction action;
    };

    PauseSchedule(std::vector<NodePause> pauses, Instant loadStart);

    /// `Instant::max()` if nothing is left to do.
    Instant next() const;
    /// In their order. They must be done before any command after `lastSent` leaves.
    std::vector<Change> takeDue(Instant now, CommandId lastSent);
    /// Ends the pauses that are under way, and forgets those that have not begun.
    std::vector<Change> finish();

    void answered(CommandId command) {
        for (Begun& one : begun_) {
            if (!one.over && command > one.lastSentBefore) ++one.outcome.answered;
        }
    }
    /// Of the pauses that have begun.
    std::vector<PauseOutcome> outcomes() const;

private:
    struct Begun {
        PauseOutcome outcome;
        CommandId lastSentBefore{};
        bool over = false;
    };

    void resumeDue(Seconds time, std::vector<Change>& changes);

    /// The next is the first.
    std::vector<NodePause> planned_;
    Instant loadStart_;
    std::vector<Begun> begun_;
};

}  // namespace perdix::measure
