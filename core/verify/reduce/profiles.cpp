#include "core/verify/reduce/profiles.h"

#include "core/engine/encoding.h"
#include "core/verify/reduce/carried_rows.h"

namespace perdix::verification {

void Profile::add(const Profile& item, std::uint64_t salt) {
    const std::uint64_t hash = mix(item.whole, salt);
    whole += hash;
    for (const auto& [peer, part] : item.parts) parts[peer] += mix(hash, part);
}

Profile Profiles::ofNode(NodeId node) const {
    Profile profile{peers_.roleOf(node).index};
    if (const std::optional<PeerId> peer = peers_.peerOf(node)) profile.parts[*peer] = 1;
    return profile;
}

Profile Profiles::ofValue(const Value& value, std::optional<SortId> sort) const {
    if (const auto* tuple = std::get_if<Tuple>(&value.data)) return ofValues(tuple->items, sort);
    if (const auto* set = std::get_if<Set>(&value.data)) {
        Profile profile;
        for (const Value& item : set->items) profile.add(ofValue(item, peers_.sorts().partOf(sort, std::nullopt)));
        return profile;
    }
    const auto* address = std::get_if<Address>(&value.data);
    const std::optional<NodeId> node =
        address && peers_.sorts().namesNodes(sort) ? context_.question.deployment().find(*address) : std::nullopt;
    return node ? ofNode(*node) : Profile{hashOf(engine::encodeValue(value))};
}

Profile Profiles::ofValues(const std::vector<Value>& values, std::optional<SortId> sort) const {
    Profile profile;
    for (std::size_t i = 0; i < values.size(); ++i) profile.add(ofValue(values[i], peers_.sorts().partOf(sort, i)), i);
    return profile;
}

void Profiles::addFact(const std::string& relation, const std::vector<Value>& values, Profile& profile) const {
    profile.add(ofValues(values, peers_.sorts().sortOf(relation)), hashOf(relation));
}

const Profile& Profiles::of(ParcelId id) {
    return remembered(parcels_, id, [&] {
        const Parcel& parcel = context_.question.parcels[id];
        Profile profile{static_cast<std::uint64_t>(parcel.kind)};
        if (parcel.kind == ParcelKind::Fault) return Profile{id.index};
        profile.add(ofNode(parcel.to), parcel.timer.index);
        if (parcel.kind != ParcelKind::Timer)
            profile.add(ofValues(parcel.values, peers_.sorts().sortOf(parcel.channel)), ~parcel.channel.index);
        return profile;
    });
}

const Profile& Profiles::of(LocalId id) {
    return remembered(locals_, id, [&] {
        const TickMemo& memo = context_.question.memo;
        Profile profile;
        profile.add(ofNode(memo[id].node), memo[id].snapshot ? 1 : 0);
        if (!memo[id].snapshot) return profile;
        for (const auto& [relation, rows] : carriedRowsOf(memo, id)) {
            for (const std::vector<Value>& row : rows)
                addFact(context_.question.program().relations[relation].name, row, profile);
        }
        for (const Fact& fact : memo.replayedLogOf(id)) addFact(fact.relation, fact.values, profile);
        return profile;
    });
}

const Profile& Profiles::of(HeldId id) {
    return remembered(helds_, id, [&] {
        Profile profile;
        const std::optional<PropertyWatch>& watch = context_.question.memo.watch();
        if (!watch) return profile;
        for (const WatchedFactId fact : (*watch)[id]) addFact((*watch)[fact].relation, (*watch)[fact].values, profile);
        return profile;
    });
}

const RegionProfile& Profiles::of(RegionId id) {
    return remembered(regions_, id, [&] {
        RegionProfile profile;
        std::set<LocalId> locals;
        for (const ConfigurationId root : context_.regions.rootsOf(id)) {
            const Configuration& configuration = context_.nodes[root];
            if (locals.insert(configuration.local).second) profile.locals.add(of(configuration.local));
            Profile inbox;
            for (const Stock& stock : configuration.inbox) inbox.add(of(stock.parcel), stock.copies);
            profile.inboxes.add(inbox, of(configuration.local).whole);
        }
        return profile;
    });
}

}  // namespace perdix::verification
