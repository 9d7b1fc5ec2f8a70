#include "app/server/interruption.h"

#include <cstdio>

namespace perdix::server {
namespace {

/// Only ends the watcher's wait.
constexpr int wakeUpSignal = SIGUSR1;

/// As SIGINT is in a script's background jobs.
bool isIgnored(int signal) {
    struct sigaction action{};
    return sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

}  // namespace

// A signal handler may not request a stop, so a thread waits for the signals instead.
Interruption::Interruption() {
    sigemptyset(&watched_);
    sigaddset(&watched_, wakeUpSignal);
    for (const int signal : {SIGINT, SIGTERM}) {
        if (!isIgnored(signal)) sigaddset(&watched_, signal);
    }
    pthread_sigmask(SIG_BLOCK, &watched_, nullptr);
    watcher_ = std::thread([this] {
        int signal = 0;
        if (sigwait(&watched_, &signal) != 0 || signal == wakeUpSignal) return;
        caught_ = signal;
        stop_.request_stop();
    });
}

Interruption::~Interruption() {
    pthread_kill(watcher_.native_handle(), wakeUpSignal);
    watcher_.join();
    if (isForgiven_) return;
    if (caught_ != 0) {
        std::fflush(stdout);
        std::raise(caught_);
    }
    pthread_sigmask(SIG_UNBLOCK, &watched_, nullptr);
}

}  // namespace perdix::server
