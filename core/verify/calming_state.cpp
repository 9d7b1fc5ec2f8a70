#include "core/verify/calming_state.h"

namespace perdix::verification {

using simulate::RoundResult;

CalmingState::CalmingState(const Moves& moves, const State& from, Budget& budget)
    : moves_(moves), budget_(budget), state_(moves.nodeCount()) {
    for (const NodeId node : moves.nodes()) state_.setLocal(node, from.local(node));
    for (std::size_t at = 0; at < from.parcelCount(); ++at) {
        const ParcelKind kind = moves.memo().parcels()[from.parcelAt(at)].kind;
        if (kind != ParcelKind::Timer && kind != ParcelKind::Fault) post(from.parcelAt(at));
    }
}

void CalmingState::post(ParcelId parcel) {
    const Parcel& posted = moves_.memo().parcels()[parcel];
    const bool isInFlight = posted.kind == ParcelKind::Message || posted.kind == ParcelKind::Input;
    if (!isInFlight || localOf(posted.to).snapshot) state_.setCopies(parcel, 1);
}

std::vector<NodeId> CalmingState::runningNodes() const {
    std::vector<NodeId> running = moves_.nodes();
    std::erase_if(running, [this](NodeId node) { return !localOf(node).snapshot; });
    return running;
}

bool CalmingState::tick(NodeId node, const std::vector<ParcelId>& taken) {
    TickMemo& memo = moves_.memo();
    const LocalId before = state_.local(node);
    const TickResultId result = *memo.tick(before, taken, MemoAccess::Extend);
    state_.setLocal(node, memo[result].next);
    hasFailed_ = hasFailed_ || localOf(node).failure;
    for (const ParcelId parcel : taken) state_.setCopies(parcel, 0);
    // A message that stays true is sent when it becomes true, and once more when it stops.
    std::vector<ParcelId> sent = memo[result].sent;
    std::ranges::set_symmetric_difference(memo[before].standing, localOf(node).standing, std::back_inserter(sent));
    for (const ParcelId parcel : sent) post(parcel);
    return state_.local(node) != before;
}

RoundResult CalmingState::playRound() {
    budget_.check();
    const Parcels& parcels = moves_.memo().parcels();
    RoundResult result = RoundResult::NothingToDo;
    for (const ParcelId input : moves_.sendableInputs(state_, MemoAccess::Extend)) {
        if (state_.copiesOf(parcels[input].unsent) == 0) continue;
        moves_.markSent(input, state_);
        post(input);
        result = RoundResult::ChangedState;
    }
    std::vector<ParcelId> taken;
    for (const NodeId node : moves_.nodes()) {
        taken.clear();
        for (std::size_t at = 0; at < state_.parcelCount(); ++at) {
            const Parcel& parcel = parcels[state_.parcelAt(at)];
            if (parcel.to == node && (parcel.kind == ParcelKind::Message || parcel.kind == ParcelKind::Input))
                taken.push_back(state_.parcelAt(at));
        }
        if (!localOf(node).snapshot || (taken.empty() && localOf(node).quiet)) continue;
        result = std::max(result, tick(node, taken) ? RoundResult::ChangedState : RoundResult::MovedMessages);
    }
    return result;
}

void CalmingState::fire(const simulate::Alarm& alarm) {
    const Parcels& parcels = moves_.memo().parcels();
    if (alarm.timer) {
        const auto isIt = [&](ParcelId timer) {
            return parcels[timer].to == alarm.node && parcels[timer].timer == alarm.timer;
        };
        tick(alarm.node, {*std::ranges::find_if(parcels.timers(), isIt)});
    } else if (localOf(alarm.node).quiet) {
        for (const ParcelId parcel : localOf(alarm.node).standing) post(parcel);
    } else {
        tick(alarm.node, {});
    }
}

std::string CalmingState::fingerprint() const {
    return {reinterpret_cast<const char*>(state_.words().data()), state_.words().size_bytes()};
}

}  // namespace perdix::verification
