#include "core/verify/moves.h"

#include <fmt/format.h>

#include "core/engine/interruption.h"
#include "core/verify/budget.h"
#include "core/verify/prefix.h"

namespace perdix::verification {
namespace {

/// The reductions know neither of faults, nor where an input goes whose node an output chooses.
bool allowsReductions(const TickMemo& memo) {
    const auto hasNode = [](const simulate::ScenarioInput& input) { return input.to.has_value(); };
    return (!memo.watch() || memo.watch()->monotone()) && !memo.faults().any() &&
           std::ranges::all_of(memo.parcels().inputs(), hasNode);
}

void useOne(ParcelId parcel, State& state) {
    state.setCopies(parcel, state.copiesOf(parcel) - 1);
}

}  // namespace

Moves::Moves(TickMemo& memo, Bounds bounds, bool reduce, UsedReductions* used)
    : memo_(memo),
      parcels_(memo.parcels()),
      nodes_(memo.executable()->deployment().nodes().ids()),
      bounds_(std::move(bounds)),
      reduce_(reduce && allowsReductions(memo)),
      used_(used) {
    std::erase_if(nodes_, [&](NodeId node) { return memo.executable()->deployment()[node].isClient(); });
}

std::optional<NodeId> Moves::failedNode(const State& state) const {
    const auto failed =
        std::ranges::find_if(nodes_, [&](NodeId node) { return localOf(state, node).failure.has_value(); });
    return failed == nodes_.end() ? std::nullopt : std::optional(*failed);
}

bool Moves::isBusy(const State& state, const std::function<bool(const PortTraits&)>& counts) const {
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        const Parcel& parcel = parcels_[state.parcelAt(at)];
        if (parcel.kind == ParcelKind::Message && counts(*parcel.traits)) return true;
    }
    return std::ranges::any_of(
        nodes_, [&](NodeId node) { return localOf(state, node).snapshot && !localOf(state, node).quiet; });
}

State Moves::start(const MoveObserver& observer) const {
    State state(nodeCount());
    for (const NodeId node : nodes_) state.setLocal(node, memo_.start(node));
    std::vector<TickResultId> firstTicks;
    for (const NodeId node : nodes_) {
        if (memo_.options().pacing == Pacing::AnyTick && !localOf(state, node).quiet) continue;
        firstTicks.push_back(*memo_.tick(state.local(node), {}, MemoAccess::Extend));
        record({node, {}}, firstTicks.back(), state);
    }
    state.setHeld(memo_.heldAtStart(firstTicks));
    for (std::size_t input = 0; input < parcels_.inputs().size(); ++input) state.setCopies(ParcelId(input), 1);
    for (const ParcelId timer : parcels_.timers())
        state.setCopies(timer, bounds_.firingsOf(parcels_.nameOfTimer(timer)));
    for (const ParcelId timer : bounds_.freeTimers) state.setCopies(timer, omega);
    const auto allow = [&](FaultKind kind, int count) {
        state.setCopies(parcels_.faultOf(kind), std::min(static_cast<std::uint32_t>(count), mostCopies));
    };
    allow(FaultKind::Drop, memo_.faults().drops);
    allow(FaultKind::Crash, memo_.faults().crashes);
    allow(FaultKind::Restart, memo_.faults().restarts);
    repeatStanding(state);
    if (observer) observer({}, state);
    if (bounds_.prefix) playPrefix(state, observer);
    passThrough(state, MemoAccess::Extend, observer);
    inputsAllowedIn(state, MemoAccess::Extend);
    return state;
}

void Moves::playPrefix(State& state, const MoveObserver& observer) const {
    for (std::size_t index = 0; index < bounds_.prefix->events.size(); ++index) {
        const std::optional<Move> move = moveOfPrefix(*this, index, state);
        if (!move) continue;
        perform(*move, state, MemoAccess::Extend);
        repeatStanding(state);
        if (observer) observer(*move, state);
    }
}

void Moves::noteReduction() const {
    if (used_) used_->note(ReductionKind::PartialOrder);
}

const std::vector<ParcelId>* Moves::inputsAllowedIn(const State& state, MemoAccess access) const {
    static const std::vector<ParcelId> none;
    if (state.parcelCount() == 0 || parcels_[state.parcelAt(0)].kind != ParcelKind::Unsent) return &none;
    std::vector<ParcelId> outputs;
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        if (parcels_[state.parcelAt(at)].isAwaited) outputs.push_back(state.parcelAt(at));
    }
    return memo_.inputsAfter(outputs, access);
}

std::vector<ParcelId> Moves::sendableInputs(const State& state, MemoAccess access) const {
    std::vector<ParcelId> inputs;
    std::ranges::copy_if(*inputsAllowedIn(state, access), std::back_inserter(inputs),
                         [&](ParcelId input) { return state.copiesOf(parcels_[input].unsent) > 0; });
    return inputs;
}

void Moves::markSent(ParcelId input, State& state) const {
    state.setCopies(parcels_[input].unsent, 0);
    state.setCopies(parcels_[input].sent, 1);
}

std::vector<Moves::Offer> Moves::offersTo(NodeId node, const State& state) const {
    std::vector<Offer> offers;
    bool hasUnsent = false;
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        const ParcelId id = state.parcelAt(at);
        const Parcel& parcel = parcels_[id];
        if (parcel.kind == ParcelKind::Unsent)
            hasUnsent = hasUnsent || parcels_.inputs()[id.index].to.value_or(node) == node;
        if (parcel.to != node || parcel.kind == ParcelKind::Unsent || !parcel.traits) continue;
        const std::uint32_t copies = state.copiesAt(at) == omega ? 2 : state.copiesAt(at);
        offers.push_back({id, parcel.kind == ParcelKind::Message ? copies : 1});
    }
    if (!hasUnsent) return offers;
    for (const ParcelId input : sendableInputs(state)) {
        if (parcels_[input].to == node) offers.push_back({input});
    }
    std::ranges::sort(offers, {}, &Offer::parcel);
    return offers;
}

std::vector<Move> Moves::otherMoves(const State& state) const {
    std::vector<Move> moves;
    if (bounds_.sendsApart) {
        for (const ParcelId input : sendableInputs(state))
            moves.push_back({parcels_[input].to, {input}, {}, MoveKind::Send});
    }
    if (!memo_.faults().any()) return moves;
    const auto isLeft = [&](FaultKind kind) { return state.copiesOf(parcels_.faultOf(kind)) > 0; };
    for (std::size_t at = 0; isLeft(FaultKind::Drop) && at < state.parcelCount(); ++at) {
        const ParcelId parcel = state.parcelAt(at);
        if (parcels_.canBeDropped(parcel) && localOf(state, parcels_[parcel].to).snapshot)
            moves.push_back({parcels_[parcel].to, {parcel}, {}, MoveKind::Drop});
    }
    const Deployment& deployment = memo_.executable()->deployment();
    const auto runs = [&](NodeId node) { return localOf(state, node).snapshot.has_value(); };
    for (const NodeId node : nodes_) {
        if (deployment[node].self != node || !std::ranges::all_of(deployment.domainOf(node), runs)) continue;
        if (isLeft(FaultKind::Crash)) moves.push_back({node, {}, {}, MoveKind::Crash});
        if (isLeft(FaultKind::Restart)) moves.push_back({node, {}, {}, MoveKind::Restart});
    }
    return moves;
}

bool Moves::passesThrough(ParcelId parcel, const State& state) const {
    const PortTraits* traits = parcels_[parcel].traits;
    return reduce_ && traits && traits->passesThrough && !isWatched(*traits) &&
           localOf(state, parcels_[parcel].to).quiet;
}

/// Its moves must also use something up for good, or they could be tried for ever while other nodes wait.
bool Moves::hasAmpleSet(NodeId node, const State& state) const {
    if (!localOf(state, node).quiet || !localOf(state, node).standing.empty()) return false;
    const Deployment& deployment = memo_.executable()->deployment();
    const std::size_t component = deployment[node].component->index;
    bool hasWork = false;
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        const Parcel& parcel = parcels_[state.parcelAt(at)];
        if (!parcel.traits) continue;
        if (parcel.to != node) {
            if (parcel.traits->reaches[component]) return false;
            continue;
        }
        if (parcel.kind == ParcelKind::Unsent || parcel.traits->endless || !parcel.traits->acyclic) return false;
        if (state.copiesAt(at) == omega || isWatched(*parcel.traits)) return false;
        hasWork = true;
    }
    return hasWork && std::ranges::none_of(nodes_, [&](NodeId other) {
               return !localOf(state, other).quiet &&
                      parcels_.influence().reachOf(*deployment[other].component)[component];
           });
}

bool Moves::forEach(const State& state, const std::function<bool(const Move&)>& visit) const {
    const auto ample = std::ranges::find_if(nodes_, [&](NodeId node) { return reduce_ && hasAmpleSet(node, state); });
    if (ample != nodes_.end()) {
        noteReduction();
        return forEachOf(*ample, state, visit);
    }
    return std::ranges::all_of(nodes_, [&](NodeId node) { return forEachOf(node, state, visit); }) &&
           std::ranges::all_of(otherMoves(state), visit);
}

bool Moves::forEachOf(NodeId node, const State& state, const std::function<bool(const Move&)>& visit) const {
    if (!localOf(state, node).snapshot) return true;
    if (!localOf(state, node).quiet && !visit({node, {}})) return false;
    std::vector<Offer> offers;
    for (const Offer offer : offersTo(node, state)) {
        if (!passesThrough(offer.parcel, state)) {
            offers.push_back(offer);
        } else if (!visit({node, {offer.parcel}})) {
            return false;
        }
    }
    std::vector<std::uint32_t> copies(offers.size());
    for (Move move{node, {}};;) {
        std::size_t digit = 0;
        for (; digit < offers.size() && copies[digit] == offers[digit].copies; ++digit) copies[digit] = 0;
        if (digit == offers.size()) return true;
        ++copies[digit];
        move.taken.clear();
        for (std::size_t i = 0; i < offers.size(); ++i)
            move.taken.insert(move.taken.end(), copies[i], offers[i].parcel);
        if (sendsAnInputTwice(move)) continue;
        if (!visit(move) || !visitCuts(move, state, visit)) return false;
    }
}

bool Moves::sendsAnInputTwice(const Move& move) const {
    for (auto one = move.taken.begin(); one != move.taken.end(); ++one) {
        const auto isAnotherWay = [&](ParcelId other) {
            return parcels_[other].kind == ParcelKind::Input && parcels_[other].unsent == parcels_[*one].unsent;
        };
        if (parcels_[*one].kind == ParcelKind::Input && std::any_of(move.taken.begin(), one, isAnotherWay)) return true;
    }
    return false;
}

bool Moves::visitCuts(const Move& move, const State& state, const std::function<bool(const Move&)>& visit) const {
    if (!memo_.watchesLogs()) return true;
    const TickResultId whole = memo_.tick(state.local(move.node), move.taken, MemoAccess::Read).value();
    // A copy, since a visit may add results.
    const std::vector<TickResultId> cuts = memo_[whole].cuts;
    return std::ranges::all_of(cuts, [&](TickResultId cut) { return visit({move.node, move.taken, cut}); });
}

bool Moves::take(const Move& move, std::optional<TickResultId> result, State& state, MemoAccess access) const {
    const std::optional<HeldId> held = result ? memo_.heldAfter(state.held(), *result, access) : std::nullopt;
    if (!held) return false;
    state.setHeld(*held);
    record(move, *result, state);
    return true;
}

bool Moves::tick(const Move& move, State& state, MemoAccess access) const {
    return take(move, move.cut ? move.cut : memo_.tick(state.local(move.node), move.taken, access), state, access);
}

bool Moves::suffer(const Move& move, State& state, MemoAccess access) const {
    const FaultKind fault = move.kind == MoveKind::Crash ? FaultKind::Crash : FaultKind::Restart;
    const Deployment& deployment = memo_.executable()->deployment();
    useOne(parcels_.faultOf(fault), state);
    for (std::size_t at = state.parcelCount(); at-- > 0;) {
        const Parcel& parcel = parcels_[state.parcelAt(at)];
        if (parcel.origin != Origin::Outside && deployment[parcel.to].self == move.node)
            state.setCopies(state.parcelAt(at), 0);
    }
    return std::ranges::all_of(deployment.domainOf(move.node), [&](NodeId member) {
        return take({member, {}, {}, move.kind}, memo_.suffer(state.local(member), fault, access), state, access);
    });
}

bool Moves::perform(const Move& move, State& state, MemoAccess access) const {
    switch (move.kind) {
    case MoveKind::Tick: return tick(move, state, access);
    case MoveKind::Crash:
    case MoveKind::Restart: return suffer(move, state, access);
    case MoveKind::Send:
        markSent(move.taken.front(), state);
        state.setCopies(move.taken.front(), 1);
        return true;
    case MoveKind::Drop: break;
    }
    // Of a message that stayed true, one copy may be all that is left.
    const ParcelId lost = move.taken.front();
    state.setCopies(lost, memo_.copiesAfterDrop(state.copiesOf(lost)));
    useOne(parcels_.faultOf(FaultKind::Drop), state);
    return true;
}

bool Moves::isRepeatable(const Move& move, TickResultId result, const State& state) const {
    return move.kind == MoveKind::Tick && localOf(state, move.node).quiet &&
           memo_[result].next == state.local(move.node) &&
           std::ranges::all_of(move.taken, [&](ParcelId parcel) { return state.copiesOf(parcel) == omega; });
}

void Moves::record(const Move& move, TickResultId result, State& state) const {
    const bool repeatable = isRepeatable(move, result, state);
    state.setLocal(move.node, memo_[result].next);
    for (const ParcelId parcel : move.taken) {
        if (parcels_[parcel].kind == ParcelKind::Input) {
            markSent(parcel, state);
            state.setCopies(parcel, 0);
        } else if (state.copiesOf(parcel) != omega) {
            useOne(parcel, state);
        } else if (std::ranges::count(move.taken, parcel) > 1) {
            state.setCopies(parcel, 1);
        }
    }
    for (const ParcelId parcel : memo_[result].sent) {
        if (repeatable || state.copiesOf(parcel) == omega) {
            state.setCopies(parcel, parcels_.omegaOf(parcel));
            continue;
        }
        state.setCopies(parcel, withOneMore(parcel, state.copiesOf(parcel)));
    }
}

std::uint32_t Moves::withOneMore(ParcelId parcel, std::uint32_t copies) const {
    if (const std::uint32_t enough = parcels_.enoughCopies(parcel); enough < mostCopies)
        return std::min(copies + 1, enough);
    if (copies >= bounds_.copies && bounds_.roundsUp) return omega;
    if (copies >= bounds_.copies && parcels_[parcel].traits->endless) {
        hasDroppedCopies_ = true;
        return copies;
    }
    if (copies + 1 == mostCopies) throw OutOfBudget(fmt::format("met {} copies of one message in flight", mostCopies));
    return copies + 1;
}

void Moves::repeatStanding(State& state) const {
    for (const NodeId node : nodes_) {
        for (const ParcelId parcel : localOf(state, node).standing) state.setCopies(parcel, parcels_.omegaOf(parcel));
    }
}

bool Moves::passThrough(State& state, MemoAccess access, const MoveObserver& observer) const {
    // Only the thread that extends the memo keeps to the budget, so a long series is left to it.
    constexpr std::size_t mostDeliveriesInDraft = 1024;
    for (std::size_t at = 0, delivered = 0; reduce_ && at < state.parcelCount();) {
        const ParcelId parcel = state.parcelAt(at++);
        if (parcels_[parcel].kind == ParcelKind::Unsent || !passesThrough(parcel, state)) continue;
        if (access == MemoAccess::Read && ++delivered > mostDeliveriesInDraft) return false;
        if (access == MemoAccess::Extend) engine::Interruption::poll();
        const Move move{parcels_[parcel].to, std::vector(state.copiesOf(parcel) == omega ? 2 : 1, parcel)};
        const std::optional<TickResultId> result = memo_.tick(state.local(move.node), move.taken, access);
        if (!result) return false;
        // A rule that fails stops the node, so it matters what the node has taken before.
        if (!memo_[memo_[*result].next].snapshot) continue;
        if (!tick(move, state, access)) return false;
        noteReduction();
        if (observer) observer(move, state);
        at = 0;
    }
    return true;
}

bool Moves::apply(const Move& move, State& state, MemoAccess access, const MoveObserver& observer) const {
    if (!perform(move, state, access)) return false;
    repeatStanding(state);
    if (observer) observer(move, state);
    return passThrough(state, access, observer) && inputsAllowedIn(state, access) != nullptr;
}

}  // namespace perdix::verification
