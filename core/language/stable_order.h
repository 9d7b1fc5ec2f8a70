#pragma once

#include <functional>
#include <iterator>
#include <list>
#include <vector>

namespace perdix::language {

/// Sorts `items`, and keeps equal ones in their order. It stands in for `std::ranges::stable_sort`, whose code in
/// libstdc++ 12 calls a deprecated function, which Clang reports.
template <class Item, class Order = std::less<>, class Key = std::identity>
void sortStably(std::vector<Item>& items, Order before = {}, Key key = {}) {
    std::list<Item> sorted(std::make_move_iterator(items.begin()), std::make_move_iterator(items.end()));
    sorted.sort(
        [&](const Item& one, const Item& other) { return before(std::invoke(key, one), std::invoke(key, other)); });
    items.assign(std::make_move_iterator(sorted.begin()), std::make_move_iterator(sorted.end()));
}

/// Moves the items that are `wanted` to the front, and otherwise keeps their order.
template <class Item, class Predicate>
void putFirst(std::vector<Item>& items, Predicate wanted) {
    sortStably(items, std::greater(), wanted);
}

}  // namespace perdix::language
