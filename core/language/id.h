#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace perdix {

/// An index that cannot be mixed up with an index of another kind.
template <class Tag>
struct Id {
    std::uint32_t index = 0;

    constexpr Id() = default;
    constexpr explicit Id(std::size_t position) : index(static_cast<std::uint32_t>(position)) {}
    auto operator<=>(const Id&) const = default;
};

/// A vector that is indexed by one kind of Id.
template <class Key, class Item>
class IdVector : public std::vector<Item> {
    using Base = std::vector<Item>;

public:
    using Base::Base;

    typename Base::reference operator[](Key key) { return Base::operator[](key.index); }
    typename Base::const_reference operator[](Key key) const { return Base::operator[](key.index); }

    Key add(Item item) {
        Base::push_back(std::move(item));
        return Key(Base::size() - 1);
    }

    std::vector<Key> ids() const {
        std::vector<Key> all;
        all.reserve(Base::size());
        for (std::size_t position = 0; position < Base::size(); ++position) all.emplace_back(position);
        return all;
    }
};

/// Positions in one program. They change whenever a step adds something.
using ComponentId = Id<struct ComponentTag>;
using RelationId = Id<struct RelationTag>;

/// A uid names the same part in a program and in every program that steps make of it.
using ComponentUid = Id<struct ComponentUidTag>;
using RelationUid = Id<struct RelationUidTag>;
using RuleUid = Id<struct RuleUidTag>;

}  // namespace perdix
