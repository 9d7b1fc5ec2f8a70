#pragma once

#include <poll.h>
#include <sys/epoll.h>

#include <algorithm>
#include <span>
#include <vector>

#include "core/runtime/clock.h"
#include "core/runtime/descriptor.h"

namespace perdix::runtime {

/// Waits for descriptors, in one system call. It reports one for as long as it is ready, so a turn need not read until
/// it is refused. Asio's reactor reports only changes, which costs a read and a wait more for each message.
class Poller {
public:
    Poller() {
        if (!epoll_.isOpen()) throwSystemError("cannot wait for connections");
    }

    /// Readable when `wait` would not wait, so one poller can watch another.
    int descriptor() const { return epoll_.number(); }

    /// The subject is what `wait` gives back.
    void add(int descriptor, void* subject) {
        control(EPOLL_CTL_ADD, descriptor, subject, EPOLLIN);
        ready_.emplace_back();
    }
    void change(int descriptor, void* subject, bool reading, bool writing) {
        control(EPOLL_CTL_MOD, descriptor, subject, (reading ? EPOLLIN : 0U) | (writing ? EPOLLOUT : 0U));
    }
    /// Closing is not enough while a process that is being started still shares the descriptor.
    void remove(int descriptor) {
        control(EPOLL_CTL_DEL, descriptor, nullptr, 0);
        ready_.pop_back();
    }

    /// May return early, and up to a millisecond late. The events are valid until the next call of any method.
    std::span<const epoll_event> wait(Instant now, Instant deadline) {
        constexpr Duration longestWait = std::chrono::hours(1);
        const Duration left = std::min(std::max(deadline, now) - now, longestWait);
        const auto timeout = deadline == Instant::max() ? -1 : ceil<std::chrono::milliseconds>(left).count();
        const int count =
            epoll_wait(epoll_.number(), ready_.data(), static_cast<int>(ready_.size()), static_cast<int>(timeout));
        if (count < 0 && errno != EINTR) throwSystemError("cannot wait for connections");
        return std::span(ready_).first(std::max(count, 0));
    }

    /// Takes a second system call, to be no more than some microseconds late.
    std::span<const epoll_event> waitPrecisely(Instant now, Instant deadline) {
        if (deadline > now) {
            const auto seconds = floor<std::chrono::seconds>(deadline - now);
            const timespec left{seconds.count(), std::chrono::nanoseconds(deadline - now - seconds).count()};
            pollfd anyEvent{epoll_.number(), POLLIN};
            ppoll(&anyEvent, 1, &left, nullptr);
        }
        return wait(now, now);
    }

private:
    void control(int operation, int descriptor, void* subject, std::uint32_t events) {
        epoll_event event{events, {subject}};
        if (epoll_ctl(epoll_.number(), operation, descriptor, &event) != 0) {
            throwSystemError("cannot wait for a connection");
        }
    }

    Descriptor epoll_{epoll_create1(EPOLL_CLOEXEC)};
    /// One more than there are descriptors, since the system refuses to fill none.
    std::vector<epoll_event> ready_ = std::vector<epoll_event>(1);
};

}  // namespace perdix::runtime
