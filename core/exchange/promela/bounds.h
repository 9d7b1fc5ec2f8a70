#pragma once

#include <map>
#include <string>

namespace perdix::exchange::promela {

/// What a model covers. The first four are bounds of `verify` too, and have its defaults.
struct Bounds {
    /// Of each timer on each node, unless `firingsByTimer` names the timer.
    int timerFirings = 2;
    std::map<std::string, int> firingsByTimer{};
    int crashes = 0;
    int restarts = 0;
    /// Where values can grow without end, the model follows them for so many steps beyond those of simulated runs.
    int headroom = 2;

    int firingsOf(const std::string& timer) const {
        const auto own = firingsByTimer.find(timer);
        return own == firingsByTimer.end() ? timerFirings : own->second;
    }
};

}  // namespace perdix::exchange::promela
