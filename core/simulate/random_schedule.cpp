#include "core/simulate/random_schedule.h"

#include <algorithm>
#include <random>

#include "core/simulate/deliverable.h"

namespace perdix::simulate {
namespace {

/// Timers and messages that stay true never run out, so the run ends after this many rounds of them bring no news.
constexpr int quietRoundsToFinish = 12;
/// While other things happen, one step in this many is a timer or an idle tick.
constexpr std::size_t wakeOdds = 8;
/// While faults are left, one delivery in this many meets with one.
constexpr std::size_t faultOdds = 6;

class RandomPlayer {
public:
    RandomPlayer(Simulation& simulation, const PlayOptions& options)
        : simulation_(simulation),
          deployment_(simulation.executable().deployment()),
          options_(options),
          deliverable_(simulation, options.held),
          faultsLeft_(options.faults),
          random_(simulation.trace().options.seed) {}

    bool play() {
        int quietRounds = 0;
        auto lastNews = news();
        const std::uint64_t maxTicks =
            options_.maxTicks.value_or(simulation_.executable().program().limits.sizeOf(Limit::Ticks));
        while (simulation_.ticks() < maxTicks && !options_.stop.stop_requested()) {
            if (simulation_.isPastLimit()) return true;
            if (takeStep(quietRounds)) continue;
            const auto current = news();
            quietRounds = std::exchange(lastNews, current) == current ? quietRounds + 1 : 0;
            const std::vector<TickEvent> wakes = possibleWakes(takeLoss());
            if (wakes.empty() || quietRounds > quietRoundsToFinish) return true;
            for (const TickEvent& wake : wakes) {
                if (!simulation_.objectionTo(wake)) simulation_.apply(wake);
            }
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
        return {changes, simulation_.outputs().size(), simulation_.unsent().size()};
    }

    const IdVector<TimerId, Timer>& timersOf(NodeId id) const {
        return simulation_.executable().timers(*deployment_[id].component);
    }

    /// Whether a message has been lost since this was last asked, so that those which stay true must be sent again.
    bool takeLoss() {
        const std::vector<Event>& events = simulation_.trace().events;
        const auto first = events.begin() + static_cast<std::ptrdiff_t>(std::exchange(eventsSeen_, events.size()));
        return std::any_of(first, events.end(),
                           [](const Event& event) { return std::holds_alternative<DropEvent>(event); });
    }

    /// What nodes may do though no message comes.
    std::vector<TickEvent> possibleWakes(bool afterLoss) const {
        std::vector<TickEvent> wakes;
        for (const auto& [id, node] : simulation_.nodes()) {
            for (const TimerId timer : timersOf(id).ids()) wakes.push_back({id, {}, {timer}});
            if (node.needsIdleTicks() || !node.settled() || afterLoss) wakes.push_back({id, {}, {}});
        }
        return wakes;
    }

    /// False if nothing can be delivered, and the client can send nothing.
    bool takeStep(int quietRounds) {
        std::vector<const ScenarioInput*> enabled;
        for (const ScenarioInput& input : simulation_.unsent()) {
            if (isEnabled(input, simulation_.outputs())) enabled.push_back(&input);
        }
        deliverable_.update();
        if (enabled.empty() && deliverable_.size() == 0) return false;
        const bool anyTick = simulation_.trace().options.pacing == Pacing::AnyTick;
        if ((anyTick || !enabled.empty()) && below(anyTick ? 2 : wakeOdds) == 0) {
            if (const std::vector<TickEvent> wakes = possibleWakes(false); !wakes.empty()) {
                simulation_.apply(wakes[below(wakes.size())]);
                return true;
            }
        }
        const std::size_t choice = below(enabled.size() + deliverable_.size());
        if (choice < enabled.size()) {
            simulation_.apply(SendEvent{enabled[choice]->to, enabled[choice]->fact});
        } else if (const MessageId chosen = deliverable_[choice - enabled.size()]; !causeFault(chosen)) {
            // Repeats may have to meet in one tick to have an effect, so every other quiet round they all do.
            deliver(chosen, quietRounds % 2 == 1);
        }
        return true;
    }

    bool causeFault(MessageId chosen) {
        const NodeId to = simulation_.message(chosen).to;
        if (faultsLeft_.drops > 0 && below(faultOdds) == 0) {
            --faultsLeft_.drops;
            simulation_.apply(DropEvent{chosen});
            return true;
        }
        if (faultsLeft_.crashes == 0 || deployment_[to].isClient() || below(faultOdds) != 0) return false;
        --faultsLeft_.crashes;
        simulation_.apply(CrashEvent{to});
        return true;
    }

    void deliver(MessageId chosen, bool withAllOthers) {
        const NodeId to = simulation_.message(chosen).to;
        if (deployment_[to].isClient()) return simulation_.apply(ReceiveEvent{chosen});
        TickEvent tick{to, {}, {}};
        for (const MessageId id : deliverable_.to(to)) {
            if (id == chosen || withAllOthers || below(2) == 0) tick.messages.push_back(id);
        }
        for (const TimerId timer : timersOf(to).ids()) {
            if (below(wakeOdds) == 0) tick.timers.push_back(timer);
        }
        simulation_.apply(tick);
    }

    Simulation& simulation_;
    const Deployment& deployment_;
    const PlayOptions& options_;
    DeliverableMessages deliverable_;
    Faults faultsLeft_;
    std::mt19937_64 random_;
    std::size_t eventsSeen_ = 0;
};

}  // namespace

bool playScenario(Simulation& simulation, const PlayOptions& options) {
    return RandomPlayer(simulation, options).play();
}

}  // namespace perdix::simulate
