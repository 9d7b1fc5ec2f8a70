#include "core/verify/moves.h"

#include <fmt/format.h>

#include "core/engine/interruption.h"
#include "core/verify/budget.h"

namespace perdix::verification {

Moves::Moves(TickMemo& memo, Bounds bounds, bool reduce)
    : memo_(memo),
      parcels_(memo.parcels()),
      nodes_(memo.executable()->deployment().nodes().ids()),
      bounds_(std::move(bounds)),
      reduce_(reduce && (!memo.watch() || memo.watch()->monotone())) {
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
    for (const ParcelId timer : parcels_.timers()) state.setCopies(timer, bounds_.timerFirings);
    for (const ParcelId timer : bounds_.freeTimers) state.setCopies(timer, omega);
    repeatStanding(state);
    if (observer) observer({}, state);
    passThrough(state, MemoAccess::Extend, observer);
    return state;
}

bool Moves::maySend(ParcelId input, const State& state) const {
    if (!parcels_.inputs()[input.index].line->output) return true;
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        if (std::ranges::count(parcels_[state.parcelAt(at)].enables, input) > 0) return true;
    }
    return false;
}

std::vector<Moves::Offer> Moves::offersTo(NodeId node, const State& state) const {
    std::vector<Offer> offers;
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        const ParcelId id = state.parcelAt(at);
        const Parcel& parcel = parcels_[id];
        if (parcel.to != node || (parcel.kind == ParcelKind::Input && !maySend(id, state))) continue;
        const std::uint32_t copies = state.copiesAt(at) == omega ? 2 : state.copiesAt(at);
        offers.push_back({id, parcel.kind == ParcelKind::Message ? copies : 1});
    }
    return offers;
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
        if (parcel.kind == ParcelKind::Input || parcel.traits->endless || !parcel.traits->acyclic) return false;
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
    if (ample != nodes_.end()) return forEachOf(*ample, state, visit);
    return std::ranges::all_of(nodes_, [&](NodeId node) { return forEachOf(node, state, visit); });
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
        if (!visit(move) || !visitCuts(move, state, visit)) return false;
    }
}

bool Moves::visitCuts(const Move& move, const State& state, const std::function<bool(const Move&)>& visit) const {
    if (!memo_.watchesLogs()) return true;
    const TickResultId whole = memo_.tick(state.local(move.node), move.taken, MemoAccess::Read).value();
    // A copy, since a visit may add results.
    const std::vector<TickResultId> cuts = memo_[whole].cuts;
    return std::ranges::all_of(cuts, [&](TickResultId cut) { return visit({move.node, move.taken, cut}); });
}

std::optional<Move> Moves::randomMove(const State& state, std::mt19937_64& random) const {
    std::vector<Move> moves;
    for (const NodeId node : nodes_) {
        if (!localOf(state, node).snapshot) continue;
        if (!localOf(state, node).quiet) moves.push_back({node, {}});
        const std::vector<Offer> offers = offersTo(node, state);
        if (offers.empty()) continue;
        const std::size_t certain = random() % offers.size();
        // Most faults need one message to overtake others, and some need several to meet.
        const bool alone = random() % 2 == 0;
        Move& move = moves.emplace_back(Move{node, {}});
        for (std::size_t i = 0; i < offers.size(); ++i) {
            if (i == certain || (!alone && random() % 2 == 0)) move.taken.push_back(offers[i].parcel);
        }
    }
    return moves.empty() ? std::nullopt : std::optional(moves[random() % moves.size()]);
}

bool Moves::tick(const Move& move, State& state, MemoAccess access) const {
    const std::optional<TickResultId> id = move.cut ? move.cut : memo_.tick(state.local(move.node), move.taken, access);
    const std::optional<HeldId> held = id ? memo_.heldAfter(state.held(), *id, access) : std::nullopt;
    if (!held) return false;
    state.setHeld(*held);
    record(move, *id, state);
    return true;
}

bool Moves::isRepeatable(const Move& move, TickResultId result, const State& state) const {
    return localOf(state, move.node).quiet && memo_[result].next == state.local(move.node) &&
           std::ranges::all_of(move.taken, [&](ParcelId parcel) { return state.copiesOf(parcel) == omega; });
}

void Moves::record(const Move& move, TickResultId result, State& state) const {
    const bool repeatable = isRepeatable(move, result, state);
    state.setLocal(move.node, memo_[result].next);
    for (const ParcelId parcel : move.taken) {
        if (state.copiesOf(parcel) != omega) {
            state.setCopies(parcel, state.copiesOf(parcel) - 1);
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
        if (parcels_[parcel].kind == ParcelKind::Input || !passesThrough(parcel, state)) continue;
        if (access == MemoAccess::Read && ++delivered > mostDeliveriesInDraft) return false;
        if (access == MemoAccess::Extend) engine::Interruption::poll();
        const Move move{parcels_[parcel].to, std::vector(state.copiesOf(parcel) == omega ? 2 : 1, parcel)};
        const std::optional<TickResultId> result = memo_.tick(state.local(move.node), move.taken, access);
        if (!result) return false;
        // A rule that fails stops the node, so it matters what the node has taken before.
        if (!memo_[memo_[*result].next].snapshot) continue;
        if (!tick(move, state, access)) return false;
        if (observer) observer(move, state);
        at = 0;
    }
    return true;
}

bool Moves::apply(const Move& move, State& state, MemoAccess access, const MoveObserver& observer) const {
    if (!tick(move, state, access)) return false;
    repeatStanding(state);
    if (observer) observer(move, state);
    return passThrough(state, access, observer);
}

}  // namespace perdix::verification
