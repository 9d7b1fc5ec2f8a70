#pragma once

#include <atomic>
#include <csignal>
#include <stop_token>
#include <thread>

namespace perdix::server {

/// Turns Ctrl-C and SIGTERM into a request to stop, so that a run can print what it has. The signal takes its usual
/// effect when this object goes, since a shell tells by that whether to end a script.
class Interruption {
public:
    Interruption();
    Interruption(const Interruption&) = delete;
    Interruption& operator=(const Interruption&) = delete;
    ~Interruption();

    std::stop_token token() const { return stop_.get_token(); }
    /// For a command whose usual end is such a signal. It then takes no further effect.
    void forgive() { isForgiven_ = true; }

private:
    sigset_t watched_{};
    std::stop_source stop_;
    std::atomic<int> caught_ = 0;
    bool isForgiven_ = false;
    std::thread watcher_;
};

}  // namespace perdix::server
