#pragma once

#include <sys/prctl.h>

namespace perdix::deploy {

/// Has the system send this process the signal when the thread that started it ends. It is inline so that a helper
/// program can use it without linking the core.
inline void signalAtParentDeath(int signal) {
    prctl(PR_SET_PDEATHSIG, signal);
}

}  // namespace perdix::deploy
