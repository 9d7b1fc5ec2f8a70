#include "core/verify/concrete_run.h"

#include <utility>

#include "core/language/located.h"
#include "core/verify/budget.h"

namespace perdix::verification {
namespace {

/// A move, the state after it, and the nodes that then tick without input.
struct Transition {
    Move move;
    State after;
    std::vector<NodeId> wakes;
    /// How often the move is made beforehand.
    int repeats = 0;
};

/// Where the checker has ω copies of a message, the simulator gets one copy each time that a node is woken, or a move
/// is made again.
struct CopyMissing {
    ParcelId parcel;
    std::size_t transition = 0;
};

/// The simulator records every fact, so it can pass a limit that the search has kept to.
void applyWithinLimits(simulate::Simulation& simulation, const TickEvent& tick) {
    if (!simulation.isPastLimit()) simulation.apply(tick);
    if (simulation.isPastLimit())
        throw TickTooLarge("could not play a run in the simulator, where " +
                           simulation.trace().failures.back().message);
}

SimulationOptions optionsFor(const TickMemo& memo, const std::vector<Transition>& transitions) {
    const bool isCut = std::ranges::any_of(transitions, [](const Transition& one) { return one.move.cut.has_value(); });
    return {memo.options().seed, isCut ? Pacing::AnyTick : memo.options().pacing};
}

class Concretiser {
public:
    Concretiser(const TickMemo& memo, const std::vector<Transition>& transitions)
        : memo_(memo),
          transitions_(transitions),
          result_{simulate::Simulation(Trace{memo.executable(), optionsFor(memo, transitions)}, 0),
                  {},
                  transitions.back().after} {
        view_.sent.resize(memo.parcels().inputs().size());
    }

    /// Throws CopyMissing.
    ConcreteRun play() {
        if (simulation().trace().options.pacing != memo_.options().pacing) start();
        for (; at_ < transitions_.size(); ++at_) {
            const Transition& transition = transitions_[at_];
            for (int i = 0; i < transition.repeats; ++i) repeat(transition.move);
            if (at_ > 0) make(transition.move);
            for (const NodeId node : transition.wakes) perform({node, {}, {}});
            receiveOutputs(transition.after);
        }
        return std::move(result_);
    }

private:
    simulate::Simulation& simulation() { return result_.simulation; }

    void start() {
        const Deployment& deployment = memo_.executable()->deployment();
        for (const NodeId node : deployment.nodes().ids()) {
            if (!deployment[node].isClient()) perform({node, {}, {}});
        }
    }

    void perform(const TickEvent& tick) {
        memo_.options().pacing == Pacing::Settling ? tickAndSettle(simulation(), tick)
                                                   : applyWithinLimits(simulation(), tick);
    }

    /// Equal messages may differ in which faults can lose them.
    bool comesAsCounted(const Message& message, const Parcel& parcel) const {
        if (!memo_.faults().any()) return true;
        const Deployment& deployment = memo_.executable()->deployment();
        return memo_.parcels().originOf(message.from, message.to) == parcel.origin &&
               deployment[message.from].isClient() == (parcel.kind == ParcelKind::Input);
    }

    std::optional<MessageId> findCopy(ParcelId id, const std::vector<MessageId>& taken) {
        const Parcel& parcel = memo_.parcels()[id];
        for (const MessageId copy : simulation().inFlight()) {
            const Message& message = simulation().message(copy);
            if (message.to == parcel.to && message.channel == parcel.channel && message.values == parcel.values &&
                comesAsCounted(message, parcel) && std::ranges::count(taken, copy) == 0)
                return copy;
        }
        return std::nullopt;
    }

    MessageId copyOf(ParcelId id, const std::vector<MessageId>& taken) {
        if (const std::optional<MessageId> copy = findCopy(id, taken)) return *copy;
        throw CopyMissing{id, at_};
    }

    void repeat(Move move) {
        // Until it has settled, a node holds back a message that used to stay true.
        if (memo_.options().pacing == Pacing::AnyTick) applyWithinLimits(simulation(), {move.node, {}, {}});
        move.taken.erase(std::unique(move.taken.begin(), move.taken.end()), move.taken.end());
        move.cut.reset();
        take(move);
        result_.padded = true;
    }

    void make(const Move& move) {
        switch (move.kind) {
        case MoveKind::Tick: return take(move);
        case MoveKind::Send: return send(move.taken.front());
        case MoveKind::Drop: return simulation().apply(DropEvent{copyOf(move.taken.front(), {})});
        case MoveKind::Restart: return simulation().apply(CrashEvent{move.node, true});
        case MoveKind::Crash: break;
        }
        for (const NodeId member : simulation().executable().deployment().domainOf(move.node))
            simulation().apply(CrashEvent{member});
    }

    /// Unless it has been sent already.
    void send(ParcelId id) {
        const Parcel& input = memo_.parcels()[id];
        if (view_.sent[input.unsent.index]) return;
        view_.send(input, simulation().executable());
        const auto [to, fact] = *view_.sent[input.unsent.index];
        simulation().apply(SendEvent{input.to, fact});
        note({fact, to});
    }

    void take(const Move& move) {
        TickEvent tick{move.node, {}, {}};
        std::optional<ParcelId> previous;
        for (const ParcelId id : move.taken) {
            const Parcel& parcel = memo_.parcels()[id];
            const bool lastOfOmega =
                std::exchange(previous, id) == id && transitions_[at_ - 1].after.copiesOf(id) == omega;
            if (lastOfOmega && !findCopy(id, tick.messages)) continue;
            if (parcel.kind == ParcelKind::Timer) {
                tick.timers.push_back(parcel.timer);
                continue;
            }
            if (parcel.kind == ParcelKind::Input) send(id);
            tick.messages.push_back(copyOf(id, tick.messages));
        }
        if (!move.cut) return perform(tick);
        applyWithinLimits(simulation(), tick);
        for (std::size_t ticks = 1; ticks < memo_[*move.cut].facts.size(); ++ticks)
            applyWithinLimits(simulation(), {move.node, {}, {}});
    }

    void receiveOutputs(const State& state) {
        for (std::size_t at = 0; at < state.parcelCount(); ++at) {
            const ParcelId id = state.parcelAt(at);
            if (memo_.parcels()[id].kind != ParcelKind::Output) continue;
            for (std::uint32_t& copies = received_[id]; copies < state.copiesAt(at); ++copies) {
                const MessageId copy = copyOf(id, {});
                simulation().apply(ReceiveEvent{copy});
                const Parcel& output = memo_.parcels()[id];
                for (const Fact& fact : memo_.parcels().factsReceived(output.to, output.channel, output.values)) {
                    view_.receive(fact, 1);
                    note({fact, std::nullopt});
                }
            }
        }
    }

    void note(HistoryEntry entry) {
        result_.history.push_back({std::move(entry), view_, simulation().trace().events.size()});
    }

    const TickMemo& memo_;
    const std::vector<Transition>& transitions_;
    ConcreteRun result_;
    View view_;
    std::map<ParcelId, std::uint32_t> received_;
    std::size_t at_ = 0;
};

bool hasTicked(NodeId node, const Move& move, const Deployment& deployment) {
    return move.kind == MoveKind::Restart ? deployment[node].self == move.node
                                          : move.kind == MoveKind::Tick && node == move.node;
}

void supply(const Moves& moves, const CopyMissing& missing, std::vector<Transition>& transitions) {
    TickMemo& memo = moves.memo();
    const bool isOutput = memo.parcels()[missing.parcel].kind == ParcelKind::Output;
    const std::size_t end = missing.transition + (isOutput ? 1 : 0);
    const Deployment& deployment = memo.executable()->deployment();
    for (std::size_t at = end; at-- > 0;) {
        for (const NodeId node : deployment.nodes().ids()) {
            if (deployment[node].isClient() ||
                std::ranges::count(memo[transitions[at].after.local(node)].standing, missing.parcel) == 0)
                continue;
            return transitions[at].wakes.push_back(node);
        }
    }
    for (std::size_t at = end; at-- > 1;) {
        const Move& move = transitions[at].move;
        if (move.kind != MoveKind::Tick) continue;
        const State& before = transitions[at - 1].after;
        const TickResultId result = *memo.tick(before.local(move.node), move.taken, MemoAccess::Extend);
        if (!moves.isRepeatable(move, result, before) || std::ranges::count(memo[result].sent, missing.parcel) == 0)
            continue;
        ++transitions[at].repeats;
        return;
    }
    throw std::logic_error("the simulator lacks a message that the checker took");
}

}  // namespace

ConcreteRun concretise(const Moves& moves, const std::vector<Move>& path) {
    const TickMemo& memo = moves.memo();
    std::vector<Transition> transitions;
    const MoveObserver observer = [&](const Move& move, const State& after) {
        Transition& transition = transitions.emplace_back(Transition{move, after, {}});
        if (memo.options().pacing == Pacing::Settling) return;
        // The checker counts the facts of a quiet node's next tick as held.
        for (const NodeId node : memo.executable()->deployment().nodes().ids()) {
            const bool moved = transitions.size() == 1 ? !memo.executable()->deployment()[node].isClient()
                                                       : hasTicked(node, move, memo.executable()->deployment());
            if (moved && !memo[after.local(node)].idleFacts.empty()) transition.wakes.push_back(node);
        }
    };
    State state = moves.start(observer);
    for (const Move& move : path) moves.apply(move, state, MemoAccess::Extend, observer);
    for (;;) {
        try {
            return Concretiser(memo, transitions).play();
        } catch (const CopyMissing& missing) {
            supply(moves, missing, transitions);
        }
    }
}

void tickAndSettle(simulate::Simulation& simulation, const TickEvent& tick) {
    applyWithinLimits(simulation, tick);
    if (simulation.trace().options.pacing == Pacing::Settling) return;
    const auto isUnsettled = [&] {
        const auto node = simulation.nodes().find(tick.node);
        return node != simulation.nodes().end() && !node->second.settled();
    };
    for (int ticks = 0; ticks < engine::settlingLimit && isUnsettled(); ++ticks)
        applyWithinLimits(simulation, {tick.node, {}, {}});
}

Counterexample counterexampleOf(Flaw flaw, Side side, const ConcreteRun& run, std::string explanation,
                                std::optional<std::size_t> length) {
    Counterexample found{flaw, side, std::move(explanation)};
    // The caller knows whether the search could have missed a shorter run.
    found.shortest = !run.padded;
    for (const ClientStep& step : std::span(run.history).first(length.value_or(run.history.size())))
        found.history.push_back(step.entry);
    const Trace& trace = run.simulation.trace();
    found.trace = std::make_shared<const Trace>(
        length ? simulate::Simulation(trace, run.history[*length - 1].step).trace() : trace);
    return found;
}

Counterexample counterexampleOf(Flaw flaw, const TracePtr& trace, std::string explanation) {
    Counterexample found{flaw, Side::Other, std::move(explanation), {}, {}, trace};
    for (const Event& event : trace->events) {
        if (const auto* send = std::get_if<SendEvent>(&event))
            found.history.push_back({send->fact, trace->executable->deployment()[send->to].address});
        const auto* receive = std::get_if<ReceiveEvent>(&event);
        if (!receive) continue;
        const Address& client = trace->executable->deployment()[trace->messages[receive->message].to].address;
        for (const Fact& fact : trace->factsOf(receive->message))
            found.history.push_back({client.instance == 0 ? fact : language::locatedFact(fact, client), std::nullopt});
    }
    return found;
}

std::string listOf(const std::set<Fact>& facts) {
    std::vector<std::string> texts;
    texts.reserve(facts.size());
    for (const Fact& fact : facts) texts.push_back(toString(fact));
    return quotedList(texts);
}

}  // namespace perdix::verification
