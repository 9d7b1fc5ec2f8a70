#include "core/verify/reduce/renamer.h"

#include "core/verify/reduce/carried_rows.h"

namespace perdix::verification {

void Renamer::addImages(const Profile& profile, const Permutation& permutation, Key& key) const {
    for (const auto& [peer, part] : profile.parts) key.push_back(permutation[peers_.firstNodeOf(peer)].index);
}

Renamer::Key Renamer::keyOf(std::uint32_t index, const Profile& profile, const Permutation& permutation) const {
    Key key{index};
    addImages(profile, permutation, key);
    return key;
}

Fact Renamer::renamed(Fact fact, const Permutation& permutation) const {
    peers_.rename(fact.values, peers_.sorts().sortOf(fact.relation), permutation);
    return fact;
}

WatchedFactId Renamer::renamed(WatchedFactId id, const Permutation& permutation) {
    return memo_.watch()->idOf(renamed((*memo_.watch())[id], permutation));
}

ParcelId Renamer::renamed(ParcelId id, const Permutation& permutation) {
    return remembered(parcels_, keyOf(id.index, profiles_.of(id), permutation), [&] {
        const Parcel& parcel = memo_.parcels()[id];
        std::vector<Value> values = parcel.values;
        if (!values.empty()) peers_.rename(values, peers_.sorts().sortOf(parcel.channel), permutation);
        return memo_.parcels().counterpartOf(id, permutation[parcel.to], std::move(values));
    });
}

LocalId Renamer::renamed(LocalId id, const Permutation& permutation) {
    return remembered(locals_, keyOf(id.index, profiles_.of(id), permutation), [&] {
        const NodeId node = memo_[id].node;
        if (!memo_[id].snapshot) return memo_.counterpartOf(id, permutation[node], std::nullopt, {});
        engine::CarriedRows carried = carriedRowsOf(memo_, id);
        for (auto& [relation, rows] : carried) {
            const std::optional<SortId> sort =
                peers_.sorts().sortOf(context_.question.program().relations[relation].name);
            for (std::vector<Value>& row : rows) peers_.rename(row, sort, permutation);
        }
        std::set<Fact> log;
        for (const Fact& fact : memo_.replayedLogOf(id)) log.insert(renamed(fact, permutation));
        return memo_.counterpartOf(id, permutation[node], snapshotWith(memo_, id, carried), std::move(log));
    });
}

HeldId Renamer::renamed(HeldId id, const Permutation& permutation) {
    const Profile& profile = profiles_.of(id);
    if (profile.parts.empty()) return id;
    return remembered(helds_, keyOf(id.index, profile, permutation), [&] {
        WatchedFacts facts;
        for (const WatchedFactId fact : (*memo_.watch())[id]) facts.push_back(renamed(fact, permutation));
        return memo_.extend({}, facts);
    });
}

RegionId Renamer::renamed(RegionId id, const Permutation& permutation) {
    const RegionProfile& profile = profiles_.of(id);
    Key key = keyOf(id.index, profile.locals, permutation);
    addImages(profile.inboxes, permutation, key);
    return remembered(regions_, key, [&] {
        std::vector<ConfigurationId> roots = context_.regions.rootsOf(id);
        for (ConfigurationId& root : roots) {
            Configuration configuration = context_.nodes[root];
            configuration.local = renamed(configuration.local, permutation);
            for (Stock& stock : configuration.inbox) stock.parcel = renamed(stock.parcel, permutation);
            std::sort(configuration.inbox.begin(), configuration.inbox.end());
            root = context_.nodes.intern(std::move(configuration));
        }
        return context_.regions.intern(std::move(roots));
    });
}

LabelId Renamer::renamed(LabelId id, const Permutation& permutation) {
    Labels& labels = context_.nodes.labels();
    Label label = labels[id];
    for (ParcelId& parcel : label.sent) parcel = renamed(parcel, permutation);
    for (ParcelId& parcel : label.flooded) parcel = renamed(parcel, permutation);
    for (WatchedFacts& facts : label.facts) {
        for (WatchedFactId& fact : facts) fact = renamed(fact, permutation);
    }
    if (label.look) label.look = labels.lookOf(renamed(*label.look, permutation));
    return labels.intern(std::move(label));
}

State Renamer::renamed(const State& shared, const Permutation& permutation) {
    State result(0);
    result.setHeld(renamed(shared.held(), permutation));
    for (std::size_t at = 0; at < shared.parcelCount(); ++at)
        result.setCopies(renamed(shared.parcelAt(at), permutation), shared.copiesAt(at));
    return result;
}

ReducedState Renamer::renamed(const ReducedState& state, const Permutation& permutation) {
    ReducedState result{state.regions, renamed(state.shared, permutation)};
    for (const NodeId node : context_.question.moves.nodes())
        result.regions[permutation[node]] = renamed(state.regions[node], permutation);
    return result;
}

}  // namespace perdix::verification
