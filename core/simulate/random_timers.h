// The timers of a random schedule. Time is virtual: a timer fires at its period, and a message takes a small part of
// the shortest period. So a heartbeat comes before a timeout that is several times as long, as it does on real nodes.
#pragma once

#include <random>

#include "core/simulate/alarms.h"
#include "core/simulate/simulation.h"

namespace perdix::simulate {

class RandomTimers {
public:
    /// Both must outlive it. A program without timers takes nothing from the generator.
    RandomTimers(const Simulation& simulation, std::mt19937_64& random);

    bool isEmpty() const { return alarms_.empty(); }
    /// Lets the time pass that it takes for the first of so many messages to arrive.
    void passDelivery(std::size_t pending);
    /// Lets the time pass until a timer is due.
    void wait();
    /// The tick of a node whose timers are due, if there is one. They start their next period.
    std::optional<TickEvent> takeDue();

    /// The node's timers start from now.
    void start(NodeId node);
    /// A node's state has changed. With `isNews`, the run has never been in this state.
    void noteChange(bool isNews);
    /// Whether each timer has fired a few times since the last news.
    bool areFruitless() const;

private:
    std::chrono::microseconds draw(std::chrono::microseconds least, std::chrono::microseconds most);
    void dropStopped();

    /// Of one timer: its firings since the last news, and since the last change.
    struct Firings {
        int fruitless = 0;
        int idle = 0;
    };

    const Simulation& simulation_;
    std::mt19937_64& random_;
    std::vector<Alarm> alarms_;
    std::map<std::pair<NodeId, TimerId>, Firings> firings_;
    /// The mean time that a message takes, and the part of a microsecond that has passed.
    std::chrono::duration<double, std::micro> latency_{};
    std::chrono::duration<double, std::micro> fraction_{};
};

}  // namespace perdix::simulate
