#include "core/verify/prefix.h"

#include <fmt/format.h>

#include "core/language/stable_order.h"
#include "core/simulate/schedule.h"

namespace perdix::verification {
namespace {

/// The simulator stops the nodes of a fault domain one by one. The last of those events stands for them all.
bool completesCrash(const Trace& run, std::size_t index, NodeId node) {
    return std::ranges::all_of(run.executable->deployment().domainOf(node),
                               [&](NodeId member) { return run.nodes[member].isDownAt(index + 1); });
}

ParcelId parcelOf(const Message& message, const Moves& moves, const State& state) {
    Parcels& parcels = moves.memo().parcels();
    if (!moves.memo().executable()->deployment()[message.from].isClient())
        return parcels.message(message.from, message.to, message.channel, message.values);
    for (std::size_t at = 0;; ++at) {
        const Parcel& parcel = parcels[state.parcelAt(at)];
        if (parcel.kind == ParcelKind::Input && parcel.to == message.to && parcel.channel == message.channel &&
            parcel.values == message.values)
            return state.parcelAt(at);
    }
}

Move tickOf(const TickEvent& tick, const Moves& moves, State& state) {
    const Parcels& parcels = moves.memo().parcels();
    Move move{tick.node, {}};
    State rest = state;
    for (const MessageId id : tick.messages) {
        const ParcelId parcel = parcelOf(moves.bounds().prefix->messages[id], moves, rest);
        // Two equal inputs are two parcels.
        if (parcels[parcel].kind == ParcelKind::Input) rest.setCopies(parcel, 0);
        const auto taken = static_cast<std::uint32_t>(std::ranges::count(move.taken, parcel));
        if (taken > 0 && state.copiesOf(parcel) == omega) continue;
        move.taken.push_back(parcel);
        state.setCopies(parcel, std::max(state.copiesOf(parcel), taken + 1));
    }
    for (const ParcelId timer : parcels.timers()) {
        if (parcels[timer].to != tick.node || std::ranges::count(tick.timers, parcels[timer].timer) == 0) continue;
        move.taken.push_back(timer);
        state.setCopies(timer, state.copiesOf(timer) + 1);
    }
    std::sort(move.taken.begin(), move.taken.end());
    return move;
}

std::optional<std::string_view> objectionToSending(const SendEvent& send, const simulate::Simulation& simulation) {
    std::set<std::string_view> lines;
    for (const simulate::ScenarioInput& input : simulation.unsent()) {
        if (std::ranges::count(simulation.waysToSend(input), send) == 0) continue;
        if (input.isFixed()) return std::nullopt;
        lines.insert(input.line->range.text());
    }
    if (lines.empty()) return "no `.send` line of the scenario allows that input there";
    if (lines.size() > 1) return "two `.send` lines allow that input, and it does not say which one it uses up";
    return std::nullopt;
}

}  // namespace

std::optional<std::string> objectionToPrefix(const Trace& prefix) {
    simulate::Simulation simulation(prefix, 0);
    for (std::size_t index = 0; index < prefix.events.size(); ++index) {
        const Event& event = prefix.events[index];
        const auto objection = [&](std::string_view reason) {
            return fmt::format("no search can go on from a schedule with `{}`, since {}",
                               simulate::describeEvent(prefix, index), reason);
        };
        if (const auto* send = std::get_if<SendEvent>(&event)) {
            if (const std::optional<std::string_view> reason = objectionToSending(*send, simulation))
                return objection(*reason);
        }
        const auto* drop = std::get_if<DropEvent>(&event);
        if (drop && (prefix.executable->deployment()[prefix.messages[drop->message].from].isClient() ||
                     prefix.executable->deployment()[prefix.messages[drop->message].to].isClient()))
            return objection("the checker loses only messages between nodes");
        const auto* crash = std::get_if<CrashEvent>(&event);
        const auto isDown = [&](NodeId member) { return !simulation.nodes().contains(member); };
        if (crash && crash->restarts &&
            std::ranges::any_of(prefix.executable->deployment().domainOf(crash->node), isDown))
            return objection("in the checker a node restarts at once, and a crash is for good");
        const auto* next =
            index + 1 < prefix.events.size() ? std::get_if<CrashEvent>(&prefix.events[index + 1]) : nullptr;
        const Deployment& deployment = prefix.executable->deployment();
        if (crash && !crash->restarts && !completesCrash(prefix, index, crash->node) &&
            (!next || deployment[next->node].self != deployment[crash->node].self))
            return objection("in the checker all nodes of a fault domain crash together");
        simulation.apply(event);
    }
    return std::nullopt;
}

FaultBounds faultsIn(const Trace& run) {
    FaultBounds faults;
    for (std::size_t index = 0; index < run.events.size(); ++index) {
        const auto* drop = std::get_if<DropEvent>(&run.events[index]);
        faults.drops += drop && !run.isResent(drop->message) ? 1 : 0;
        const auto* crash = std::get_if<CrashEvent>(&run.events[index]);
        faults.restarts += crash && crash->restarts ? 1 : 0;
        faults.crashes += crash && !crash->restarts && completesCrash(run, index, crash->node) ? 1 : 0;
    }
    return faults;
}

std::optional<Move> moveOfPrefix(const Moves& moves, std::size_t index, State& state) {
    const Trace& prefix = *moves.bounds().prefix;
    const Parcels& parcels = moves.memo().parcels();
    const auto provide = [&](ParcelId parcel) { state.setCopies(parcel, std::max(state.copiesOf(parcel), 1U)); };
    if (const auto* tick = std::get_if<TickEvent>(&prefix.events[index])) return tickOf(*tick, moves, state);
    if (const auto* send = std::get_if<SendEvent>(&prefix.events[index])) {
        std::vector<ParcelId> inputs = moves.sendableInputs(state, MemoAccess::Extend);
        // As in the simulator.
        language::sortStably(inputs, {},
                             [&](ParcelId way) { return !parcels.inputs()[parcels[way].unsent.index].isFixed(); });
        const auto isIt = [&](ParcelId input) {
            return parcels[input].to == send->to &&
                   prefix.executable->factsOf(parcels[input].channel, parcels[input].values).front() == send->fact;
        };
        return Move{send->to, {*std::ranges::find_if(inputs, isIt)}, {}, MoveKind::Send};
    }
    if (const auto* drop = std::get_if<DropEvent>(&prefix.events[index]); drop && !prefix.isResent(drop->message)) {
        const Message& message = prefix.messages[drop->message];
        const ParcelId lost = parcelOf(message, moves, state);
        provide(lost);
        provide(parcels.faultOf(FaultKind::Drop));
        return Move{message.to, {lost}, {}, MoveKind::Drop};
    }
    const auto* crash = std::get_if<CrashEvent>(&prefix.events[index]);
    if (!crash || (!crash->restarts && !completesCrash(prefix, index, crash->node))) return std::nullopt;
    provide(parcels.faultOf(crash->restarts ? FaultKind::Restart : FaultKind::Crash));
    return Move{prefix.executable->deployment()[crash->node].self,
                {},
                {},
                crash->restarts ? MoveKind::Restart : MoveKind::Crash};
}

}  // namespace perdix::verification
