// Lets whoever runs the engine end a long tick, a query or the static rules from outside.
#pragma once

#include <cstdint>
#include <functional>

namespace perdix::engine {

/// While it lives, long work of the engine on this thread calls `check` every few milliseconds. `check` ends the work
/// by throwing, and the node that was at work must then be thrown away. Only the newest of a thread is called.
class Interruption {
public:
    explicit Interruption(std::function<void()> check);
    Interruption(const Interruption&) = delete;
    Interruption& operator=(const Interruption&) = delete;
    ~Interruption();

    static void poll();

private:
    std::function<void()> check_;
    const Interruption* outer_;
};

/// Polls now and then, for a loop whose steps are short.
class Poller {
public:
    void step() {
        if (++steps_ % stepsBetweenPolls == 0) [[unlikely]]
            Interruption::poll();
    }

private:
    static constexpr std::uint32_t stepsBetweenPolls = 1U << 14U;

    std::uint32_t steps_ = 0;
};

}  // namespace perdix::engine
