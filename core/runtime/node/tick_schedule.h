#pragma once

#include <vector>

#include "core/engine/executable.h"
#include "core/runtime/clock.h"

namespace perdix {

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

/// Paces the ticks that have nothing new to work on: those that send or take in repeats. They come quickly after news,
/// when a repeat is likeliest to matter, and then ever more rarely.
class IdleBackoff {
public:
    Instant next() const { return lastTick_ + pause_; }
    void ticked(Instant now, bool hadNews);

private:
    static constexpr Duration shortestPause = std::chrono::milliseconds(2);
    static constexpr Duration longestPause = std::chrono::milliseconds(100);

    Instant lastTick_;
    Duration pause_ = shortestPause;
};

}  // namespace perdix
