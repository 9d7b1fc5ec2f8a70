#pragma once

#include <absl/container/node_hash_map.h>

#include <optional>

#include "core/language/id.h"

namespace perdix {

template <class Hash, class Tag>
Hash AbslHashValue(Hash hash, Id<Tag> id) {
    return Hash::combine(std::move(hash), id.index);
}

namespace verification {

/// Gives each distinct item a number, in the order in which they come. References to the items stay valid.
template <class Key, class Item>
class Interner {
public:
    const Item& operator[](Key key) const { return *items_[key]; }
    std::size_t size() const { return items_.size(); }

    std::optional<Key> find(const Item& item) const {
        const auto known = keys_.find(item);
        return known == keys_.end() ? std::nullopt : std::optional(known->second);
    }

    Key intern(Item item) {
        const auto [entry, added] = keys_.try_emplace(std::move(item), items_.size());
        if (added) items_.add(&entry->first);
        return entry->second;
    }

private:
    absl::node_hash_map<Item, Key> keys_;
    IdVector<Key, const Item*> items_;
};

/// The answer that the cache has for the key. If `compute` throws, the cache is as it was.
template <class Cache, class Key, class Compute>
auto& remembered(Cache& cache, const Key& key, const Compute& compute) {
    if (const auto known = cache.find(key); known != cache.end()) return known->second;
    auto answer = compute();
    return cache.emplace(key, std::move(answer)).first->second;
}

}  // namespace verification
}  // namespace perdix
