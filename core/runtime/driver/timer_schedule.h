#pragma once

#include <vector>

#include "core/engine/executable.h"
#include "core/runtime/clock.h"

namespace perdix::runtime {

/// When a node's timers fire.
class TimerSchedule {
public:
    TimerSchedule(const IdVector<TimerId, Timer>& timers, Instant start);

    /// `Instant::max()` if there are no timers.
    Instant next() const;
    /// Calls `fire` for each timer that is due: once, however many periods a busy node has missed.
    template <class Fire>
    void fireDue(Instant now, Fire fire) {
        for (std::size_t index = 0; index < entries_.size(); ++index) {
            Entry& entry = entries_[index];
            if (entry.due > now) continue;
            entry.due += (1 + (now - entry.due) / entry.period) * entry.period;
            fire(TimerId(index));
        }
    }

private:
    struct Entry {
        Duration period;
        Instant due;
    };
    std::vector<Entry> entries_;
};

}  // namespace perdix::runtime
