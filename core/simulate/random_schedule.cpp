#include "core/simulate/random_schedule.h"

#include <algorithm>
#include <random>

namespace perdix {
namespace {

/// Timers and messages that stay true never run out, so the run ends after this many rounds of them bring no news.
constexpr int quietRoundsToFinish = 12;
/// While other things happen, one step in this many is a timer or an idle tick.
constexpr std::size_t wakeOdds = 8;

class RandomPlayer {
public:
    RandomPlayer(Simulation& simulation, std::uint64_t seed)
        : simulation_(simulation),
          deployment_(simulation.executable().deployment()),
          random_(seed),
          unsent_(scenarioInputs(simulation.executable())) {}

    bool play(std::uint64_t maxTicks) {
        int quietRounds = 0;
        auto lastNews = news();
        while (simulation_.ticks() < maxTicks) {
            if (takeStep(quietRounds)) continue;
            const auto current = news();
            quietRounds = std::exchange(lastNews, current) == current ? quietRounds + 1 : 0;
            const std::vector<TickEvent> wakes = possibleWakes();
            if (wakes.empty() || quietRounds > quietRoundsToFinish) return true;
            for (const TickEvent& wake : wakes) simulation_.apply(wake);
        }
        return false;
    }

private:
    /// The standard distributions differ between libraries, and a seed must mean one schedule everywhere.
    std::size_t below(std::size_t bound) { return random_() % bound; }

    /// Changes whenever anything happens that is not a repeat.
    std::tuple<std::uint64_t, std::size_t, std::size_t> news() const {
        std::uint64_t changes = 0;
        for (const auto& [id, node] : simulation_.nodes()) changes += node.stateChanges();
        return {changes, simulation_.outputs().size(), unsent_.size()};
    }

    const IdVector<TimerId, Timer>& timersOf(NodeId id) const {
        return simulation_.executable().timers(*deployment_[id].component);
    }

    /// What nodes may do though no message comes.
    std::vector<TickEvent> possibleWakes() const {
        std::vector<TickEvent> wakes;
        for (const auto& [id, node] : simulation_.nodes()) {
            for (const TimerId timer : timersOf(id).ids()) wakes.push_back({id, {}, {timer}});
            if (node.needsIdleTicks() || !node.settled()) wakes.push_back({id, {}, {}});
        }
        return wakes;
    }

    /// False if nothing is in flight, and the client can send nothing.
    bool takeStep(int quietRounds) {
        std::vector<std::size_t> enabled;
        for (std::size_t index = 0; index < unsent_.size(); ++index) {
            if (isEnabled(unsent_[index], simulation_.outputs())) enabled.push_back(index);
        }
        const std::set<MessageId>& inFlight = simulation_.inFlight();
        if (enabled.empty() && inFlight.empty()) return false;
        if (!enabled.empty() && below(wakeOdds) == 0) {
            const std::vector<TickEvent> wakes = possibleWakes();
            if (!wakes.empty()) simulation_.apply(wakes[below(wakes.size())]);
        }
        const std::size_t choice = below(enabled.size() + inFlight.size());
        if (choice < enabled.size()) {
            const auto input = unsent_.begin() + static_cast<std::ptrdiff_t>(enabled[choice]);
            simulation_.apply(SendEvent{input->to, input->fact});
            unsent_.erase(input);
        } else {
            // Repeats may have to meet in one tick to have an effect, so every other quiet round they all do.
            deliver(*std::next(inFlight.begin(), static_cast<std::ptrdiff_t>(choice - enabled.size())),
                    quietRounds % 2 == 1);
        }
        return true;
    }

    void deliver(MessageId chosen, bool withAllOthers) {
        const NodeId to = simulation_.message(chosen).to;
        if (deployment_[to].isClient()) return simulation_.apply(ReceiveEvent{chosen});
        TickEvent tick{to, {}, {}};
        for (const MessageId id : simulation_.inFlight()) {
            if (id == chosen || (simulation_.message(id).to == to && (withAllOthers || below(2) == 0)))
                tick.messages.push_back(id);
        }
        for (const TimerId timer : timersOf(to).ids()) {
            if (below(wakeOdds) == 0) tick.timers.push_back(timer);
        }
        simulation_.apply(tick);
    }

    Simulation& simulation_;
    const Deployment& deployment_;
    std::mt19937_64 random_;
    std::vector<ScenarioInput> unsent_;
};

}  // namespace

bool playScenario(Simulation& simulation, const PlayOptions& options) {
    return RandomPlayer(simulation, options.seed).play(options.maxTicks);
}

}  // namespace perdix
