#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace perdix {

/// What clients' addresses have in place of a component's name.
inline constexpr std::string_view clientName = "client";

/// `member[2]`, or `member[2][1]` for a partition. An instance's own address is that of its partition 0.
struct Address {
    std::string component;
    int instance = 0;
    int partition = 0;

    bool isClient() const { return component == clientName; }
    std::strong_ordering operator<=>(const Address&) const = default;
};

struct Value;

struct Tuple {
    std::vector<Value> items;
};

/// Sorted and distinct; see `makeSet`.
struct Set {
    std::vector<Value> items;
};

struct Value {
    std::variant<std::int64_t, std::string, Address, Tuple, Set> data;
};

std::strong_ordering operator<=>(const Value& left, const Value& right);
bool operator==(const Value& left, const Value& right);

Value makeSet(std::vector<Value> items);

struct Fact {
    std::string relation;
    std::vector<Value> values;

    std::strong_ordering operator<=>(const Fact&) const = default;
};

/// These spell things as programs do: `found(1, "x", chair[0])`.
std::string toString(const Address& address);
std::string toString(const Value& value);
std::string toString(const Fact& fact);

}  // namespace perdix
