#pragma once

#include <random>
#include <vector>

#include "core/engine/executable.h"
#include "core/runtime/clock.h"

namespace perdix::runtime {

/// When a node's timers fire.
class TimerSchedule {
public:
    /// The seed decides the periods of timers that have a range.
    TimerSchedule(const IdVector<TimerId, Timer>& timers, Instant start, std::uint64_t seed);

    /// `Instant::max()` if there are no timers.
    Instant next() const;
    /// Calls `fire` for each timer that is due: once, however many periods a busy node has missed.
    template <class Fire>
    void fireDue(Instant now, Fire fire) {
        for (std::size_t index = 0; index < entries_.size(); ++index) {
            Entry& entry = entries_[index];
            if (entry.due > now) continue;
            const Duration period = drawPeriod(entry);
            entry.due += (1 + (now - entry.due) / period) * period;
            fire(TimerId(index));
        }
    }

private:
    struct Entry {
        Duration shortest;
        Duration longest;
        Instant due;
    };

    Duration drawPeriod(const Entry& entry);

    std::vector<Entry> entries_;
    std::mt19937_64 random_;
};

}  // namespace perdix::runtime
