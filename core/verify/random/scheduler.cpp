#include "core/verify/random/scheduler.h"

#include <cmath>

#include "core/verify/hashing.h"

namespace perdix::verification {
namespace {

constexpr std::array priorities{0.0, 0.1, 0.3, 1.0, 1.0, 1.0, 1.0, 3.0};
constexpr std::array decays{1.0, 0.8, 0.5, 0.5, 0.25};
constexpr std::array timerWeights{0.03, 0.1, 0.3};
constexpr std::array batchings{0.0, 0.0, 0.1, 0.5};
/// Faults are few, and must not all be spent at once.
constexpr double faultWeight = 0.05;
/// A parcel that did nothing alone may still do something in company.
constexpr double idleWeight = 0.1;
/// No message is so old that it is never taken.
constexpr double leastFreshness = 0.01;

enum class Ranked : std::uint8_t { Node, Channel, Timer, Fault };

std::uint64_t subjectOf(Ranked kind, std::uint64_t index) {
    return mix(static_cast<std::uint64_t>(kind), index);
}

}  // namespace

Scheduler::Scheduler(const Moves& moves, std::mt19937_64& random)
    : moves_(moves),
      random_(random),
      salt_(random()),
      decay_(decays[random() % decays.size()]),
      timerWeight_(timerWeights[random() % timerWeights.size()]),
      batching_(batchings[random() % batchings.size()]) {}

double Scheduler::priorityOf(std::uint64_t subject) const {
    return priorities[mix(salt_, subject) % priorities.size()];
}

double Scheduler::weightOf(ParcelId id) {
    const Parcel& parcel = moves_.memo().parcels()[id];
    if (parcel.kind == ParcelKind::Timer)
        return timerWeight_ * priorityOf(subjectOf(Ranked::Timer, parcel.timer.index));
    const double priority = priorityOf(subjectOf(Ranked::Channel, parcel.channel.index));
    if (parcel.kind == ParcelKind::Input) return timerWeight_ * priority;
    // The age of a message that was in flight before is not known.
    const auto [entry, added] = freshness_.try_emplace(id);
    if (added) entry->second = std::pow(decay_, static_cast<double>(random_() % 6));
    // An exchange needs every one of its kinds of message, so none is switched off.
    return std::max(priority, priorities[1]) * std::max(entry->second, leastFreshness);
}

std::optional<Move> Scheduler::next(const State& state) {
    std::vector<Choice> choices;
    const bool batches = uniform() < batching_;
    for (const NodeId node : moves_.nodes()) {
        const LocalId local = state.local(node);
        if (!moves_.memo()[local].snapshot) continue;
        const double priority = priorityOf(subjectOf(Ranked::Node, node.index));
        if (!moves_.memo()[local].quiet) choices.push_back({{node, {}}, priority});
        for (const Moves::Offer& offer : moves_.offersTo(node, state)) {
            const double interest = !idle_.contains({local, offer.parcel}) ? 1 : batches ? idleWeight : 0;
            choices.push_back({{node, {offer.parcel}}, priority * interest * weightOf(offer.parcel)});
        }
    }
    for (Move& move : moves_.otherMoves(state)) {
        const double weight = faultWeight * priorityOf(subjectOf(Ranked::Fault, static_cast<std::uint64_t>(move.kind)));
        choices.push_back({std::move(move), weight});
    }
    double total = 0;
    for (Choice& choice : choices) choice.weight = total += choice.weight;
    const auto chosen = std::ranges::upper_bound(choices, uniform() * total, {}, &Choice::weight);
    if (chosen == choices.end()) return std::nullopt;
    if (batches && chosen->move.kind == MoveKind::Tick) addCompany(chosen->move, state);
    return std::move(chosen->move);
}

void Scheduler::addCompany(Move& move, const State& state) {
    Move larger{move.node, {}};
    const std::vector<Moves::Offer> offers = moves_.offersTo(move.node, state);
    const double chance = random_() % 2 == 0 ? 0.5 : 1.5 / static_cast<double>(offers.size() + 1);
    for (const Moves::Offer& offer : offers) {
        if (std::ranges::count(move.taken, offer.parcel) > 0 || uniform() < chance)
            larger.taken.push_back(offer.parcel);
    }
    if (!moves_.sendsAnInputTwice(larger)) move = std::move(larger);
}

bool Scheduler::note(const State& before, const Move& move, const State& after) {
    std::vector<ParcelId> sent;
    for (std::size_t at = 0; at < after.parcelCount(); ++at) {
        const ParcelId parcel = after.parcelAt(at);
        const auto taken = static_cast<std::uint32_t>(std::ranges::count(move.taken, parcel));
        const std::uint32_t had = before.copiesOf(parcel);
        if (had != omega && after.copiesAt(at) + taken > had) sent.push_back(parcel);
    }
    const auto isAsBefore = [&](NodeId node) { return before.local(node) == after.local(node); };
    if (move.kind == MoveKind::Tick && sent.empty() && before.held() == after.held() &&
        std::ranges::all_of(moves_.nodes(), isAsBefore)) {
        if (move.taken.size() == 1) idle_.emplace(before.local(move.node), move.taken.front());
        return false;
    }
    for (auto& [parcel, freshness] : freshness_) freshness *= decay_;
    for (const ParcelId parcel : sent) freshness_[parcel] = 1;
    return true;
}

}  // namespace perdix::verification
