#include "core/simulate/random_schedule.h"

#include <algorithm>
#include <random>

#include "core/simulate/deliverable.h"
#include "core/simulate/random_timers.h"

namespace perdix::simulate {
namespace {

/// Timers and messages that stay true never run out, so the run ends after this many rounds of them bring no news.
constexpr int quietRoundsToFinish = 12;
/// While other things happen, one step in this many is an idle tick.
constexpr std::size_t wakeOdds = 8;
/// While faults are left, one delivery in this many meets with one.
constexpr std::size_t faultOdds = 6;

/// Tells a state that the run has not been in from one that it comes back to, as it does at each heartbeat.
class NewsWatch {
public:
    explicit NewsWatch(const Simulation& simulation) : simulation_(simulation) {}

    /// Since this was last asked.
    bool hasChanged() {
        std::uint64_t changes = simulation_.outputs().size() - simulation_.unsent().size();
        for (const auto& [id, node] : simulation_.nodes()) changes += node.stateChanges();
        return std::exchange(changes_, changes) != changes;
    }

    bool isInNewState() {
        std::vector<std::size_t> state{simulation_.outputs().size(), simulation_.unsent().size()};
        for (const auto& [id, node] : simulation_.nodes()) {
            auto& [changes, hash] = hashes_[id];
            if (std::exchange(changes, node.stateChanges()) != node.stateChanges())
                hash = std::hash<std::string>()(node.save().bytes);
            state.push_back(hash);
        }
        return seen_.insert(std::move(state)).second;
    }

    /// After a fault, an old state has a new future.
    void forget() {
        seen_.clear();
        hashes_.clear();
        changes_.reset();
    }

private:
    const Simulation& simulation_;
    std::optional<std::uint64_t> changes_;
    /// For each node: the hash of its state, after so many changes.
    std::map<NodeId, std::pair<std::uint64_t, std::size_t>> hashes_;
    std::set<std::vector<std::size_t>> seen_;
};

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
        lookForNews();
        const std::uint64_t maxTicks =
            options_.maxTicks.value_or(simulation_.executable().program().limits.sizeOf(Limit::Ticks));
        while (simulation_.ticks() < maxTicks && !options_.stop.stop_requested()) {
            if (simulation_.isPastLimit()) return true;
            if (!fireTimer() && !takeStep() && !passIdleMoment()) return true;
        }
        return false;
    }

private:
    /// The standard distributions differ between libraries, and a seed must mean one schedule everywhere.
    std::size_t below(std::size_t bound) { return random_() % bound; }

    bool lookForNews() {
        if (!news_.hasChanged()) return false;
        const bool isNews = news_.isInNewState();
        timers_.noteChange(isNews);
        if (isNews) quietRounds_ = 0;
        return isNews;
    }

    /// Whether a drop or a restart has lost something since this was last asked. Messages that stay true are then sent
    /// again.
    bool takeLoss() {
        const std::vector<Event>& events = simulation_.trace().events;
        const auto first = events.begin() + static_cast<std::ptrdiff_t>(std::exchange(eventsSeen_, events.size()));
        return std::any_of(first, events.end(), [](const Event& event) {
            const auto* crash = std::get_if<CrashEvent>(&event);
            return crash ? crash->restarts : std::holds_alternative<DropEvent>(event);
        });
    }

    /// The idle ticks that nodes may take.
    std::vector<TickEvent> possibleWakes(bool afterLoss) const {
        std::vector<TickEvent> wakes;
        for (const auto& [id, node] : simulation_.nodes()) {
            if (node.needsIdleTicks() || !node.settled() || afterLoss) wakes.push_back({id, {}, {}});
        }
        return wakes;
    }

    /// False if the run is over.
    bool passIdleMoment() {
        if (!lookForNews()) ++quietRounds_;
        if (faultsLeft_.restarts > 0 && !simulation_.nodes().empty() && below(2) == 0 &&
            restart(
                std::next(simulation_.nodes().begin(), static_cast<std::ptrdiff_t>(below(simulation_.nodes().size())))
                    ->first))
            return true;
        const std::vector<TickEvent> wakes = possibleWakes(takeLoss());
        timers_.wait();
        if (timers_.areFruitless() && (quietRounds_ > quietRoundsToFinish || (wakes.empty() && timers_.isEmpty())))
            return false;
        for (const TickEvent& wake : wakes) {
            if (!simulation_.objectionTo(wake)) simulation_.apply(wake);
        }
        return true;
    }

    bool fireTimer() {
        std::optional<TickEvent> tick = timers_.takeDue();
        if (!tick) return false;
        deliverable_.update();
        addMessages(*tick, std::nullopt);
        simulation_.apply(*tick);
        lookForNews();
        return true;
    }

    /// False if nothing can be delivered, and the client can send nothing.
    bool takeStep() {
        std::vector<std::vector<SendEvent>> enabled;
        for (const ScenarioInput& input : simulation_.unsent()) {
            if (std::vector<SendEvent> ways = simulation_.waysToSend(input); !ways.empty())
                enabled.push_back(std::move(ways));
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
        timers_.passDelivery(enabled.size() + deliverable_.size());
        const std::size_t choice = below(enabled.size() + deliverable_.size());
        if (choice < enabled.size()) {
            const std::vector<SendEvent>& ways = enabled[choice];
            simulation_.apply(ways[ways.size() > 1 ? below(ways.size()) : 0]);
        } else if (const MessageId chosen = deliverable_[choice - enabled.size()]; !causeFault(chosen)) {
            deliver(chosen);
        }
        return true;
    }

    bool causeFault(MessageId chosen) {
        const NodeId to = simulation_.message(chosen).to;
        if (deployment_[to].isClient()) return false;
        const NodeId from = simulation_.message(chosen).from;
        if (faultsLeft_.drops > 0 && from != to && !deployment_[from].isClient() && !deployment_.isReliable(from, to) &&
            below(faultOdds) == 0) {
            --faultsLeft_.drops;
            applyFault(DropEvent{chosen});
            return true;
        }
        if (faultsLeft_.restarts > 0 && below(faultOdds) == 0) return restart(to);
        if (faultsLeft_.crashes == 0 || below(faultOdds) != 0) return false;
        --faultsLeft_.crashes;
        for (const NodeId member : deployment_.domainOf(to)) applyFault(CrashEvent{member});
        return true;
    }

    bool restart(NodeId node) {
        if (!applyFault(CrashEvent{node, true})) return false;
        --faultsLeft_.restarts;
        for (const NodeId member : deployment_.domainOf(node)) timers_.start(member);
        return true;
    }

    bool applyFault(const Event& fault) {
        if (simulation_.objectionTo(fault)) return false;
        simulation_.apply(fault);
        news_.forget();
        return true;
    }

    /// Repeats may have to meet in one tick to have an effect, so every other quiet round they all do.
    void addMessages(TickEvent& tick, std::optional<MessageId> chosen) {
        for (const MessageId id : deliverable_.to(tick.node)) {
            if (id == chosen || quietRounds_ % 2 == 1 || below(2) == 0) tick.messages.push_back(id);
        }
    }

    void deliver(MessageId chosen) {
        const NodeId to = simulation_.message(chosen).to;
        if (deployment_[to].isClient()) return simulation_.apply(ReceiveEvent{chosen});
        TickEvent tick{to, {}, {}};
        addMessages(tick, chosen);
        simulation_.apply(tick);
    }

    Simulation& simulation_;
    const Deployment& deployment_;
    const PlayOptions& options_;
    DeliverableMessages deliverable_;
    FaultBounds faultsLeft_;
    std::mt19937_64 random_;
    RandomTimers timers_{simulation_, random_};
    NewsWatch news_{simulation_};
    int quietRounds_ = 0;
    std::size_t eventsSeen_ = 0;
};

}  // namespace

bool playScenario(Simulation& simulation, const PlayOptions& options) {
    return RandomPlayer(simulation, options).play();
}

}  // namespace perdix::simulate
