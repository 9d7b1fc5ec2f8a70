#include "core/verify/random/features.h"

#include <ranges>

#include "core/engine/store/snapshot.h"
#include "core/verify/hashing.h"

namespace perdix::verification {
namespace {

/// Only so many relations are also looked at in pairs.
constexpr std::size_t mostPaired = 16;

std::uint64_t anonymousHashOf(const Value& value) {
    if (const auto* number = std::get_if<std::int64_t>(&value.data)) return static_cast<std::uint64_t>(*number);
    if (const auto* text = std::get_if<std::string>(&value.data)) return hashOf(*text);
    if (const auto* address = std::get_if<Address>(&value.data)) return hashOf(address->component);
    const auto* tuple = std::get_if<Tuple>(&value.data);
    std::uint64_t hash = 0;
    for (const Value& item : tuple ? tuple->items : std::get<Set>(value.data).items)
        hash = tuple ? mix(hash, anonymousHashOf(item)) : hash + mix(0, anonymousHashOf(item));
    return hash;
}

std::uint64_t anonymousHashOf(const std::vector<std::vector<Value>>& rows) {
    std::uint64_t hash = 0;
    for (const std::vector<Value>& row : rows) {
        std::uint64_t ofRow = 1;
        for (const Value& value : row) ofRow = mix(ofRow, anonymousHashOf(value));
        hash += ofRow;
    }
    return hash;
}

/// Of these tables in any order, with each number replaced by its rank in its column.
std::uint64_t rankedHashOf(std::vector<std::vector<std::vector<Value>>> tables) {
    std::map<std::size_t, std::map<std::int64_t, std::vector<std::int64_t*>>> places;
    for (std::vector<Value>& row : std::views::join(tables)) {
        for (std::size_t column = 0; column < row.size(); ++column) {
            if (auto* number = std::get_if<std::int64_t>(&row[column].data)) places[column][*number].push_back(number);
        }
    }
    for (const auto& [column, numbers] : places) {
        std::int64_t rank = 0;
        for (const auto& [number, cells] : numbers) {
            for (std::int64_t* cell : cells) *cell = rank;
            ++rank;
        }
    }
    std::uint64_t hash = 0;
    for (const auto& rows : tables) hash += mix(0, anonymousHashOf(rows));
    return hash;
}

engine::CarriedRows rowsOf(const TickMemo& memo, LocalId local) {
    if (!memo[local].snapshot) return {};
    const Executable& executable = *memo.executable();
    return engine::rowsIn(*memo[local].snapshot, executable.plan(*executable.deployment()[memo[local].node].component))
        .value_or(engine::CarriedRows());
}

}  // namespace

const Features::Digest& Features::digestOf(LocalId local) {
    if (digests_.size() <= local.index) digests_.resize(local.index + 1);
    if (digests_[local]) return *digests_[local];
    Digest digest;
    for (const auto& [relation, rows] : rowsOf(moves_.memo(), local)) {
        const auto position = static_cast<std::size_t>(std::ranges::find(relations_, relation) - relations_.begin());
        if (position == relations_.size()) relations_.push_back(relation);
        digest.emplace_back(position, mix(0, anonymousHashOf(rows)));
    }
    return digests_[local].emplace(std::move(digest));
}

std::uint64_t Features::rankedIn(const State& state, std::size_t relation, std::uint64_t exact) {
    if (const auto known = ranked_.find({relation, exact}); known != ranked_.end()) return known->second;
    std::vector<Rows> tables;
    for (const NodeId node : moves_.nodes()) {
        if (std::ranges::count(std::views::keys(digestOf(state.local(node))), relation) > 0)
            tables.push_back(std::move(rowsOf(moves_.memo(), state.local(node))[relations_[relation]]));
    }
    return ranked_[{relation, exact}] = rankedHashOf(std::move(tables));
}

std::uint64_t Features::rankedIn(HeldId held) {
    const std::optional<PropertyWatch>& watch = moves_.memo().watch();
    if (!watch) return held.index;
    if (helds_.size() <= held.index) helds_.resize(held.index + 1);
    if (helds_[held]) return *helds_[held];
    std::map<std::string, Rows> tables;
    for (const WatchedFactId fact : (*watch)[held]) tables[(*watch)[fact].relation].push_back((*watch)[fact].values);
    std::uint64_t hash = 0;
    for (auto& [relation, rows] : tables) hash += mix(hashOf(relation), rankedHashOf({std::move(rows)}));
    return helds_[held].emplace(hash);
}

/// The facts that have held, the outputs, and the faults that are left.
std::uint64_t Features::progressOf(const State& state) {
    std::uint64_t hash = rankedIn(state.held());
    for (std::size_t at = 0; at < state.parcelCount(); ++at) {
        const ParcelKind kind = moves_.memo().parcels()[state.parcelAt(at)].kind;
        if (kind == ParcelKind::Output || kind == ParcelKind::Fault)
            hash += mix(state.parcelAt(at).index, state.copiesAt(at));
    }
    return hash;
}

const std::vector<Feature>& Features::of(const State& state) {
    std::vector<std::uint64_t> hashes;
    for (const NodeId node : moves_.nodes()) {
        const Digest& digest = digestOf(state.local(node));
        hashes.resize(relations_.size());
        for (const auto& [relation, hash] : digest) hashes[relation] += hash;
    }
    const std::uint64_t progress = progressOf(state);
    features_.assign({{0, progress}});
    for (std::size_t relation = 0; relation < hashes.size(); ++relation) {
        features_.push_back({features_.size(), hashes[relation]});
        hashes[relation] = mix(progress, rankedIn(state, relation, hashes[relation]));
        features_.push_back({features_.size(), hashes[relation]});
        for (std::size_t other = 0; relation < mostPaired && other < relation; ++other)
            features_.push_back({features_.size(), mix(hashes[other], hashes[relation])});
    }
    return features_;
}

}  // namespace perdix::verification
