#pragma once

#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <random>

namespace perdix::test {

/// Random choices that a seed decides alike everywhere, as the standard distributions do not. The order in which a
/// call's arguments are evaluated differs between compilers, so throw at most once in each call.
class Dice {
public:
    explicit Dice(std::uint64_t seed) : random_(seed) {}

    std::size_t below(std::size_t bound) { return random_() % bound; }
    /// Both ends are included.
    int between(int least, int most) { return least + static_cast<int>(below(1U + most - least)); }
    bool percent(int chance) { return between(0, 99) < chance; }

    template <class Range>
    auto pick(const Range& items) {
        return *std::next(std::begin(items), static_cast<std::ptrdiff_t>(below(std::size(items))));
    }

    template <class Item>
    Item oneOf(std::initializer_list<Item> items) {
        return pick(items);
    }

private:
    std::mt19937_64 random_;
};

}  // namespace perdix::test
