#include "core/simulate/simulation.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "core/engine/encoding.h"
#include "core/engine/plan.h"
#include "core/language/limits.h"
#include "core/language/overloaded.h"

namespace perdix::simulate {
namespace {

using Objection = std::optional<std::string>;

std::optional<RelationId> receivedRelation(const Executable& executable, const SendEvent& event) {
    const std::optional<ComponentId> component = executable.deployment()[event.to].component;
    if (!component) return std::nullopt;
    const std::optional<RelationId> id = executable.program().findRelation(*component, event.fact.relation);
    if (!id) return std::nullopt;
    const Relation& relation = executable.program().relations[*id];
    return relation.scope == Scope::Sent && relation.admits(event.fact) ? id : std::nullopt;
}

}  // namespace

class Simulation::Recorder : public engine::TickSink {
public:
    Recorder(Simulation& simulation, const TickEvent& event)
        : simulation_(simulation),
          id_(event.node),
          node_(simulation.nodes_.at(id_)),
          record_{0, event.messages, event.timers} {}

    void send(ChannelId channel, NodeId to, Row row, bool /*repeat*/) override {
        const Executable& executable = simulation_.executable();
        valuesSent_ += row.size();
        if (valuesSent_ > executable.program().limits.sizeOf(Limit::TracedValues))
            throw engine::tooMuchToTrace(executable.program().relations[executable.channels()[channel].relation],
                                         executable.program().limits);
        simulation_.spendMemoryOn(row.size(), id_);
        simulation_.post(
            id_, to, channel,
            engine::toValues(row, executable.channels()[channel].columns, executable.deployment(), node_.heap()));
    }

    void log(RelationId /*relation*/, Row /*row*/) override {}

    void tickEnded() override {
        ++simulation_.ticks_;
        valuesSent_ = 0;
        const engine::TickFacts facts = node_.tickFacts();
        simulation_.spendMemoryOn(facts.transient.size() + facts.lasting.size(), id_);
        simulation_.recordTick(id_, std::exchange(record_, {}), facts);
    }

    /// The tick in which a rule failed has its inputs, but nothing derived.
    void tickFailed() { simulation_.recordTick(id_, std::move(record_), {}); }

private:
    Simulation& simulation_;
    NodeId id_;
    engine::Node& node_;
    TickRecord record_;
    std::size_t valuesSent_ = 0;
};

Simulation::Simulation(ProgramPtr program, SimulationOptions options)
    : Simulation(compileForSimulation(std::move(program), options.seed), options) {}

Simulation::Simulation(const Trace& trace, std::size_t steps) : Simulation(trace.executable, trace.options) {
    for (std::size_t step = 0; step < std::min(steps, trace.events.size()); ++step) apply(trace.events[step]);
}

Simulation::Simulation(ExecutablePtr executable, SimulationOptions options)
    : trace_{std::move(executable), options}, unsent_(scenarioInputs(*trace_.executable)) {
    const Deployment& deployment = trace_.executable->deployment();
    trace_.nodes.resize(deployment.nodes().size());
    for (const NodeId id : deployment.nodes().ids()) {
        if (deployment[id].isClient()) continue;
        nodes_.try_emplace(id, trace_.executable, id);
        if (options.pacing == Pacing::Settling) perform(TickEvent{id, {}, {}});
        if (pastLimit_) return;
    }
}

std::optional<std::string> Simulation::objectionTo(const Event& event) const {
    const auto running = [&](NodeId node) {
        if (nodes_.contains(node)) return Objection();
        return Objection(isClient(node) ? "the client only sends and receives" : trace_.nameOf(node) + " has stopped");
    };
    const auto flying = [&](MessageId id, std::optional<NodeId> to) {
        if (!inFlight_.contains(id)) return Objection("that message is not in flight");
        return !to || message(id).to == *to ? Objection() : "that message goes to " + trace_.nameOf(message(id).to);
    };
    return std::visit(
        language::Overloaded{
            [&](const SendEvent& send) {
                if (receivedRelation(executable(), send)) return Objection();
                return Objection(fmt::format("{} cannot receive `{}`", trace_.nameOf(send.to), toString(send.fact)));
            },
            [&](const TickEvent& tick) {
                Objection found = running(tick.node);
                for (const MessageId id : tick.messages) found = found ? found : flying(id, tick.node);
                return found;
            },
            [&](const ReceiveEvent& receive) {
                const bool isOutput = inFlight_.contains(receive.message) && isClient(message(receive.message).to);
                return isOutput ? Objection() : flying(receive.message, executable().deployment().clients().front());
            },
            [&](const DropEvent& drop) { return flying(drop.message, std::nullopt); },
            [&](const CrashEvent& crash) {
                return crash.restarts ? objectionToRestart(crash.node) : running(crash.node);
            },
        },
        event);
}

std::optional<std::string> Simulation::objectionToRestart(NodeId node) const {
    if (Objection objection = engine::objectionToRestart(executable(), node)) return objection;
    for (const NodeId member : executable().deployment().domainOf(node)) {
        if (pastLimit_ || (!nodes_.contains(member) && !carriedLogs_.contains(member)))
            return trace_.nameOf(member) + " cannot restart, since a rule that failed has stopped it";
    }
    return std::nullopt;
}

void Simulation::apply(const Event& event) {
    if (const Objection objection = objectionTo(event)) throw std::invalid_argument(*objection);
    trace_.events.push_back(event);
    std::visit([this](const auto& one) { perform(one); }, trace_.events.back());
}

Event Simulation::deliveryOf(MessageId id) const {
    return isClient(message(id).to) ? Event(ReceiveEvent{id}) : TickEvent{message(id).to, {id}, {}};
}

std::vector<SendEvent> Simulation::waysToSend(const ScenarioInput& input) const {
    return simulate::waysToSend(input, executable().deployment(), outputs_);
}

bool Simulation::sendInputs() {
    // A copy, since sending an input takes it from the list.
    const std::vector<ScenarioInput> waiting = unsent_;
    for (const ScenarioInput& input : waiting) {
        if (const std::vector<SendEvent> ways = waysToSend(input); !ways.empty()) apply(ways.front());
    }
    return unsent_.size() < waiting.size();
}

bool Simulation::drained() const {
    const auto canArrive = [&](MessageId id) { return !trace_.nodes[message(id).to].stoppedStep; };
    const auto canBeSent = [&](const ScenarioInput& input) { return !waysToSend(input).empty(); };
    return std::ranges::none_of(inFlight_, canArrive) && std::ranges::none_of(unsent_, canBeSent);
}

void Simulation::post(NodeId from, NodeId to, ChannelId channel, std::vector<Value> values) {
    inFlight_.insert(trace_.messages.add(
        {from, to, channel, std::move(values), trace_.events.size(), trace_.nodes[from].ticks.size()}));
}

void Simulation::end(MessageId id, Fate fate) {
    inFlight_.erase(id);
    Message& ended = trace_.messages[id];
    ended.fate = fate;
    ended.endStep = trace_.events.size();
    ended.receivedTick = trace_.nodes[ended.to].ticks.size();
}

void Simulation::recordTick(NodeId node, TickRecord record, const engine::TickFacts& facts) {
    NodeTrace& trace = trace_.nodes[node];
    const Tick tick = trace.ticks.size();
    record.step = trace_.events.size();
    trace.ticks.push_back(std::move(record));
    for (const Fact& fact : facts.lasting) trace.spans[fact].push_back({tick, std::numeric_limits<Tick>::max()});
    const auto notePassing = [&](const Fact& fact) {
        std::vector<TickSpan>& spans = trace.spans[fact];
        if (!spans.empty() && spans.back().last >= tick) return;
        if (spans.empty() || spans.back().last + 1 < tick || trace.restartAt(tick)) spans.push_back({tick, tick});
        spans.back().last = tick;
    };
    std::ranges::for_each(facts.transient, notePassing);
    // The engine drops what a node never reads, but it has held there all the same.
    for (const MessageId id : trace.ticks.back().messages) std::ranges::for_each(trace_.factsOf(id), notePassing);
}

void Simulation::perform(const SendEvent& event) {
    const auto isThis = [&](const ScenarioInput& input) {
        return input.pattern.matches(event.fact) && std::ranges::count(waysToSend(input), event) > 0;
    };
    // Where two lines allow the input, the one that could send nothing else is used up.
    auto input = std::ranges::find_if(unsent_, [&](const ScenarioInput& one) { return one.isFixed() && isThis(one); });
    if (input == unsent_.end()) input = std::ranges::find_if(unsent_, isThis);
    if (input != unsent_.end()) unsent_.erase(input);
    const NodeId client = senderOf(event.fact, executable().deployment());
    post(client, event.to, executable().channelOf(*receivedRelation(executable(), event)), event.fact.values);
    recordTick(client, {}, {});
}

void Simulation::perform(const TickEvent& event) {
    engine::Node& node = nodes_.at(event.node);
    for (const MessageId id : event.messages) {
        end(id, Fate::Received);
        node.receive(message(id).channel, engine::toWords(message(id).values, executable().deployment(), node.heap()));
    }
    for (const TimerId timer : event.timers) node.fire(timer);
    Recorder recorder(*this, event);
    try {
        if (trace_.options.pacing == Pacing::AnyTick) return node.tick(recorder);
        node.advance(recorder);
        if (!node.settled()) unsettled_.insert(event.node);
    } catch (const RuleFailure& failure) {
        recorder.tickFailed();
        trace_.failures.push_back(failure.diagnostic());
        stop(event.node);
        // Every other node might take as long to get there.
        if (dynamic_cast<const LimitFailure*>(&failure)) stopAllNodes();
    }
}

void Simulation::stopAllNodes() {
    pastLimit_ = true;
    for (const NodeId id : trace_.nodes.ids()) {
        if (!isClient(id) && !trace_.nodes[id].stoppedStep) stop(id);
    }
}

void Simulation::spendMemoryOn(std::size_t values, NodeId node) {
    constexpr std::size_t valuesBetweenChecks = 50'000;
    uncheckedValues_ += values + 1;
    if (uncheckedValues_ < valuesBetweenChecks) return;
    uncheckedValues_ = 0;
    if (!executable().program().limits.isMemoryExceeded()) return;
    throw LimitFailure(
        executable().program().component(*executable().deployment()[node].component).range,
        fmt::format("recording what {} does {}", trace_.nameOf(node), executable().program().limits.memoryComplaint()));
}

void Simulation::perform(const ReceiveEvent& event) {
    end(event.message, Fate::Received);
    for (Fact& fact : trace_.factsOf(event.message)) outputs_.insert(std::move(fact));
    recordTick(message(event.message).to, {0, {event.message}, {}}, {});
    try {
        spendMemoryOn(message(event.message).values.size(), message(event.message).from);
    } catch (const LimitFailure& failure) {
        trace_.failures.push_back(failure.diagnostic());
        stopAllNodes();
    }
}

void Simulation::perform(const DropEvent& event) {
    Message copy = message(event.message);
    end(event.message, Fate::Dropped);
    if (!trace_.isResent(event.message) || !nodes_.contains(copy.from)) return;
    copy.sentStep = trace_.events.size();
    inFlight_.insert(trace_.messages.add(std::move(copy)));
}

void Simulation::perform(const CrashEvent& event) {
    const Deployment& deployment = executable().deployment();
    const std::vector<NodeId> members = event.restarts ? deployment.domainOf(event.node) : std::vector{event.node};
    for (const NodeId member : members) {
        if (!nodes_.contains(member)) continue;
        carriedLogs_[member] = nodes_.at(member).carriedLogFacts();
        stop(member);
    }
    if (!event.restarts) return;
    const NodeId domain = deployment[event.node].self;
    for (const MessageId id : std::set(inFlight_)) {
        if (deployment[message(id).from].self == domain && deployment[message(id).to].self == domain)
            end(id, Fate::Dropped);
    }
    for (const NodeId member : members) {
        if (!pastLimit_) restart(member);
    }
}

void Simulation::stop(NodeId node) {
    nodes_.erase(node);
    trace_.nodes[node].stoppedStep = trace_.events.size();
}

/// Each fact of a logged relation is logged when it first holds, so the trace has all that a log has.
std::vector<Fact> Simulation::loggedBy(NodeId node) const {
    std::set<Fact> logged(carriedLogs_.at(node).begin(), carriedLogs_.at(node).end());
    for (const engine::LogPlan& log : executable().plan(*executable().deployment()[node].component).logged) {
        if (log.durability != engine::Durability::Replayed) continue;
        for (const auto& [fact, spans] : trace_.nodes[node].spans) {
            if (executable().program().relations[log.relation].admits(fact)) logged.insert(fact);
        }
    }
    return {logged.begin(), logged.end()};
}

void Simulation::restart(NodeId node) {
    NodeTrace& trace = trace_.nodes[node];
    const Tick tick = trace.ticks.size();
    for (auto& [fact, spans] : trace.spans) spans.back().last = std::min(spans.back().last, tick - 1);
    trace.restarts.push_back(
        {*std::exchange(trace.stoppedStep, std::nullopt), trace_.events.size(), tick, loggedBy(node)});
    carriedLogs_.erase(node);
    nodes_.try_emplace(node, trace_.executable, node).first->second.recover(trace.restarts.back().recovered);
    perform(TickEvent{node, {}, {}});
}

ExecutablePtr compileForSimulation(ProgramPtr program, std::uint64_t seed) {
    const CompileOptions options{scenarioClients(program->syntax), std::to_string(seed)};
    return std::make_shared<const Executable>(std::move(program), options);
}

}  // namespace perdix::simulate
