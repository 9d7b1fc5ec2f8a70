#include "core/exchange/promela/sample.h"

#include <random>

#include "core/simulate/simulation.h"

namespace perdix::exchange::promela {
namespace {

constexpr int sampledRuns = 400;
constexpr int mostEventsInRun = 400;
/// In ticks, messages, and facts of a tick.
constexpr std::uint64_t mostSamplingWork = 2'000'000;
/// Each lets a node repeat its messages that stay true.
constexpr int idleTicksInRun = 6;

/// Each run has a temper of its own. Some values grow most if each message has its own tick, others if many meet in
/// one, and others if all is delivered before the next input or firing.
class RandomRun {
public:
    RandomRun(const Trace& start, const Bounds& bounds, std::mt19937_64& random)
        : simulation_(start, 0), random_(random), batching_(below(3) * 45), eagerness_(1 + (below(3) * 30)) {
        for (const auto& [id, node] : simulation_.nodes()) {
            const auto& timers = start.executable->timers(*start.executable->deployment()[id].component);
            for (const TimerId timer : timers.ids()) {
                for (int left = bounds.firingsOf(timers[timer].name); left > 0; --left)
                    prompts_.emplace_back(TickEvent{id, {}, {timer}});
            }
        }
        const auto anyNode = [this] {
            return std::next(simulation_.nodes().begin(), std::ptrdiff_t(below(simulation_.nodes().size())))->first;
        };
        if (simulation_.nodes().empty()) return;
        for (int left = idleTicksInRun; left > 0; --left) prompts_.emplace_back(TickEvent{anyNode(), {}, {}});
        for (int left = std::min(bounds.restarts, mostEventsInRun); left > 0; --left)
            prompts_.emplace_back(CrashEvent{anyNode(), true});
    }

    const simulate::Simulation& play() {
        for (int events = 0; events < mostEventsInRun && simulation_.trace().failures.empty(); ++events) {
            std::optional<Event> event =
                simulation_.inFlight().empty() || below(100) < eagerness_ ? prompt() : std::nullopt;
            if (!event && simulation_.inFlight().empty()) break;
            if (!event) event = simulation_.deliveryOf(anyMessage());
            if (auto* tick = std::get_if<TickEvent>(&*event)) addMessages(*tick);
            simulation_.apply(*event);
            // Such a node takes a thousand ticks each time.
            if (!simulation_.unsettled().empty()) break;
        }
        return simulation_;
    }

private:
    std::size_t below(std::size_t end) { return random_() % end; }

    MessageId anyMessage() {
        return *std::next(simulation_.inFlight().begin(), std::ptrdiff_t(below(simulation_.inFlight().size())));
    }

    /// An event that no message causes, if one is left.
    std::optional<Event> prompt() {
        std::vector<SendEvent> sends;
        for (const simulate::ScenarioInput& input : simulation_.unsent())
            std::ranges::move(simulation_.waysToSend(input), std::back_inserter(sends));
        if (sends.empty() && prompts_.empty()) return std::nullopt;
        const std::size_t choice = below(sends.size() + prompts_.size());
        if (choice >= prompts_.size()) return sends[choice - prompts_.size()];
        std::swap(prompts_[choice], prompts_.back());
        Event event = std::move(prompts_.back());
        prompts_.pop_back();
        return event;
    }

    void addMessages(TickEvent& tick) {
        for (const MessageId id : simulation_.inFlight()) {
            const bool isOffered =
                simulation_.message(id).to == tick.node && std::ranges::count(tick.messages, id) == 0;
            if (isOffered && below(100) < batching_) tick.messages.push_back(id);
        }
    }

    simulate::Simulation simulation_;
    std::mt19937_64& random_;
    /// In per cent: that a waiting message joins a tick, and that a prompt overtakes the messages in flight.
    std::size_t batching_;
    std::size_t eagerness_;
    std::vector<Event> prompts_;
};

std::uint64_t workOf(const Trace& trace) {
    std::uint64_t work = trace.messages.size();
    for (const NodeTrace& node : trace.nodes) {
        work += node.ticks.size();
        for (const auto& [fact, spans] : node.spans) {
            for (const TickSpan& span : spans) work += std::min<Tick>(span.last, node.ticks.size()) - span.first + 1;
        }
    }
    return work;
}

void addRun(const Trace& trace, Sample& sample) {
    const auto addSets = [&](const std::vector<Value>& values) {
        for (const Value& value : values) {
            if (std::holds_alternative<Set>(value.data)) sample.sets.insert(value);
        }
    };
    for (const NodeId node : trace.nodes.ids()) {
        for (const auto& [fact, spans] : trace.nodes[node].spans) {
            if (sample.facts.emplace(node, fact).second) addSets(fact.values);
        }
    }
    for (const MessageId id : trace.messages.ids()) {
        addSets(trace.messages[id].values);
        for (Fact& fact : trace.factsOf(id)) sample.facts.emplace(trace.messages[id].to, std::move(fact));
    }
}

}  // namespace

Sample sampleRuns(const ProgramPtr& program, const Bounds& bounds) {
    const simulate::Simulation start(program, {});
    std::mt19937_64 random(start.trace().options.seed);
    Sample sample;
    std::uint64_t work = 0;
    for (int run = 0; run < sampledRuns && work < mostSamplingWork; ++run) {
        RandomRun one(start.trace(), bounds, random);
        const simulate::Simulation& played = one.play();
        addRun(played.trace(), sample);
        work += workOf(played.trace());
        if (played.isPastLimit()) break;
    }
    return sample;
}

}  // namespace perdix::exchange::promela
