#include "core/verify/reduce/node_graph.h"

#include <bit>
#include <numeric>

namespace perdix::verification {
namespace {

constexpr std::size_t batchesBetweenChecks = 256;

/// The small ones first, since they leave more in the inbox, and so may cover the large ones.
std::vector<std::vector<ParcelId>> batchesFrom(std::vector<OfferSet> sets, std::span<const ParcelId> offers) {
    std::ranges::sort(sets, {}, [](OfferSet set) { return std::pair(std::popcount(set), set); });
    std::vector<std::vector<ParcelId>> batches;
    batches.reserve(sets.size());
    for (OfferSet set : sets) {
        std::vector<ParcelId>& batch = batches.emplace_back();
        for (; set != 0; set &= set - 1) batch.push_back(offers[static_cast<std::size_t>(std::countr_zero(set))]);
    }
    return batches;
}

std::vector<OfferSet> allSubsetsOf(std::size_t offers) {
    if (offers >= std::bit_width(mostBatches)) throw Irreducible();
    std::vector<OfferSet> sets((std::size_t{1} << offers) - 1);
    std::iota(sets.begin(), sets.end(), 1);
    return sets;
}

}  // namespace

ConfigurationId NodeGraph::intern(Configuration configuration) {
    reductions_.simplify(configuration);
    return add(std::move(configuration));
}

ConfigurationId NodeGraph::add(Configuration simplified) {
    const LocalState& local = question_.memo[simplified.local];
    if (!local.snapshot) simplified.inbox.clear();
    if (const std::optional<ConfigurationId> known = configurations_.find(simplified)) return *known;
    // Such a run may never come to rest, and only the plain search can tell what then follows.
    if (question_.needsEveryMessage() && (question_.parcels.anyEndless() || (local.snapshot && !local.quiet)))
        throw Irreducible();
    budget_.spendState();
    return configurations_.intern(std::move(simplified));
}

ConfigurationId NodeGraph::partOf(const State& state, NodeId node) {
    Configuration part{state.local(node)};
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        const Parcel& parcel = question_.parcels[state.parcelAt(at)];
        const bool waits = parcel.kind == ParcelKind::Unsent
                               ? std::ranges::count(labels_.targetsOf(state.parcelAt(at)), node) > 0
                               : parcel.traits && parcel.to == node;
        if (waits) part.inbox.push_back({state.parcelAt(at), state.copiesAt(at)});
    }
    return intern(std::move(part));
}

std::span<const Edge> NodeGraph::ticksFrom(ConfigurationId id) {
    if (ticks_.size() <= id.index) ticks_.resize(configurations_.size());
    if (!ticks_[id]) ticks_[id] = findTicks(configurations_[id]);
    return *ticks_[id];
}

void NodeGraph::stopSplitting() {
    splits_ = false;
    forget();
}

std::vector<Edge> NodeGraph::findTicks(const Configuration& from) {
    if (!question_.memo[from.local].snapshot) return {};
    std::vector<ParcelId> offers;
    for (const Stock& stock : from.inbox) {
        if (question_.parcels[stock.parcel].kind != ParcelKind::Unsent) offers.push_back(stock.parcel);
    }
    const bool isQuiet = question_.memo[from.local].quiet;
    if (auto sets = splits_ && isQuiet ? reductions_.batchesOf(from, offers) : std::nullopt) {
        std::vector<Edge> edges = edgesFor(from, batchesFrom(std::move(*sets), offers));
        // Two moves are not the same as one if the node stops after the first, or goes on counting its ticks.
        const auto settles = [this](Edge edge) { return localOf(edge.target).quiet && localOf(edge.target).snapshot; };
        if (std::ranges::all_of(edges, settles)) return edges;
    }
    std::vector<OfferSet> sets = allSubsetsOf(offers.size());
    if (!isQuiet) sets.push_back(0);
    return edgesFor(from, batchesFrom(std::move(sets), offers));
}

/// Further copies add nothing to a tick, so they are taken only where the inbox must get empty.
std::vector<std::vector<ParcelId>> NodeGraph::countsOf(const Configuration& from,
                                                       const std::vector<ParcelId>& taken) const {
    std::vector<std::vector<ParcelId>> counted{taken};
    for (const ParcelId parcel : taken) {
        if (question_.parcels[parcel].kind != ParcelKind::Message) continue;
        const std::size_t ways = counted.size();
        if (ways * from.copiesOf(parcel) > mostBatches) throw Irreducible();
        for (std::size_t at = 0; at < ways * (from.copiesOf(parcel) - 1); ++at) {
            std::vector<ParcelId> more = counted[at];
            more.insert(std::ranges::find(more, parcel), parcel);
            counted.push_back(std::move(more));
        }
    }
    return counted;
}

std::vector<TickOutcome> NodeGraph::outcomesOf(LocalId local, std::span<const ParcelId> taken, bool takesOnlyOmegas) {
    TickMemo& memo = question_.memo;
    const TickResultId result = *memo.tick(local, taken, MemoAccess::Extend);
    const bool isRepeatable = takesOnlyOmegas && memo[local].quiet && memo[result].next == local;
    std::vector<TickOutcome> outcomes{{labels_.of(local, result, isRepeatable), memo[result].next}};
    reductions_.addOutcomes(local, taken, outcomes);
    return outcomes;
}

std::vector<Edge> NodeGraph::edgesFor(const Configuration& from, const std::vector<std::vector<ParcelId>>& batches) {
    std::vector<Edge> edges;
    absl::flat_hash_map<std::pair<LabelId, LocalId>, std::vector<ConfigurationId>> targets;
    const auto addEdge = [&](const TickOutcome& outcome, const std::vector<ParcelId>& taken) {
        Configuration to{outcome.next, from.inbox};
        for (const ParcelId parcel : taken) {
            if (to.copiesOf(parcel) != omega) to.setCopies(parcel, to.copiesOf(parcel) - 1);
        }
        reductions_.simplify(to);
        const auto standsForIt = [&](const Configuration& other) {
            return other == to || reductions_.covers(other, to);
        };
        if (outcome.label == LabelId() && standsForIt(from)) return;
        std::vector<ConfigurationId>& alike = targets[{outcome.label, to.local}];
        if (std::ranges::any_of(alike, [&](ConfigurationId other) { return standsForIt((*this)[other]); })) return;
        alike.push_back(add(std::move(to)));
        edges.push_back({outcome.label, alike.back(), batches_.intern(taken)});
    };
    const auto isOmega = [&](ParcelId parcel) { return from.copiesOf(parcel) == omega; };
    for (const std::vector<ParcelId>& distinct : batches) {
        if (++batchesTried_ % batchesBetweenChecks == 0) budget_.check();
        for (const TickOutcome& outcome : outcomesOf(from.local, distinct, std::ranges::all_of(distinct, isOmega))) {
            if (!question_.needsEveryMessage()) {
                addEdge(outcome, distinct);
                continue;
            }
            for (const std::vector<ParcelId>& taken : countsOf(from, distinct)) addEdge(outcome, taken);
        }
    }
    return edges;
}

std::vector<Edge> NodeGraph::faultsFrom(ConfigurationId id, FaultKind fault) {
    const Configuration& from = configurations_[id];
    const Parcels& parcels = question_.parcels;
    if (fault != FaultKind::Drop) {
        const TickResultId result = *question_.memo.suffer(from.local, fault, MemoAccess::Extend);
        Configuration to{question_.memo[result].next, from.inbox};
        std::erase_if(to.inbox, [&](Stock stock) { return parcels[stock.parcel].origin != Origin::Outside; });
        return {{labels_.of(from.local, result, false, fault), intern(std::move(to)), batches_.intern({})}};
    }
    std::vector<Edge> edges;
    for (const Stock& stock : from.inbox) {
        if (!parcels.canBeDropped(stock.parcel)) continue;
        Configuration to = from;
        to.setCopies(stock.parcel, question_.memo.copiesAfterDrop(stock.copies));
        edges.push_back({labels_.intern({.fault = fault}), intern(std::move(to)), batches_.intern({stock.parcel})});
    }
    return edges;
}

ConfigurationId NodeGraph::receive(ConfigurationId id, LabelId arrivals) {
    if (!localOf(id).snapshot) return id;
    const Parcels& parcels = question_.parcels;
    Configuration to = configurations_[id];
    for (const ParcelId parcel : labels_[arrivals].flooded) to.setCopies(parcel, parcels.omegaOf(parcel));
    for (const ParcelId parcel : labels_[arrivals].sent) {
        if (parcels[parcel].kind == ParcelKind::Input) {
            to.setCopies(parcels[parcel].unsent, 0);
            to.setCopies(parcel, parcels[parcel].to == localOf(id).node ? 1 : 0);
        } else if (to.copiesOf(parcel) != omega) {
            to.setCopies(parcel, question_.moves.withOneMore(parcel, to.copiesOf(parcel)));
        }
    }
    return intern(std::move(to));
}

bool NodeGraph::wouldOverflow(ConfigurationId id, LabelId arrivals) const {
    const std::vector<ParcelId>& sent = labels_[arrivals].sent;
    return std::ranges::any_of(sent, [&](ParcelId parcel) {
        const std::uint32_t copies = configurations_[id].copiesOf(parcel);
        return question_.parcels.hasBoundOnCopies(parcel) && copies != omega &&
               copies + std::ranges::count(sent, parcel) > question_.moves.bounds().copies;
    });
}

}  // namespace perdix::verification
