#include "core/deploy/watchdog.h"

#include <fmt/format.h>

namespace perdix::deploy {

std::vector<NodeId> Watchdog::suspects() {
    std::vector<NodeId> silent;
    for (auto& [node, silence] : silences_) {
        if (++silence.rounds * round() >= timeout_) silent.push_back(node);
    }
    return silent;
}

std::optional<std::string> Watchdog::verdict(NodeId node, const ProcessSample& sample) const {
    const Silence& silence = silences_.at(node);
    const Seconds length = silence.rounds * round();
    const Seconds used = sample.running - silence.cpuBefore;
    std::string cause;
    if (sample.state == ProcessState::Stopped) {
        cause = "was stopped by a signal or a debugger";
    } else if (sample.state == ProcessState::WaitingForDisk) {
        cause = "waits for the disk";
    } else if (used >= longestTickInTimeouts * timeout_) {
        cause = fmt::format("has spent {:.3g} s of CPU without ending its turn", used.count());
    } else if (sample.state == ProcessState::Asleep &&
               length >= timeout_ + (cpuShare_ < 1 ? used / cpuShare_ : Seconds())) {
        cause = "is blocked, or cut off from the controller";
    } else {
        return std::nullopt;
    }
    return fmt::format("hangs: it has been silent for {:.3g} s, and {}", length.count(), cause);
}

}  // namespace perdix::deploy
