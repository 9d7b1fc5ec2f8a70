// Ways to say that a declaration is still there, with exactly its type.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <typeinfo>
#include <utility>

namespace pins {

inline void require(bool holds, const std::string& otherwise) {
    if (!holds) throw std::runtime_error(otherwise);
}

/// The volatile copy makes the linker find the definition.
template <class Signature>
void function(Signature* pointer) {
    [[maybe_unused]] Signature* const volatile kept = pointer;
}

template <class Signature, class Class>
void method(Signature Class::* pointer) {
    [[maybe_unused]] Signature Class::* const volatile kept = pointer;
}

template <class Type>
void constant(const Type& /*value*/) {}

/// The struct starts with these fields, in this order, so that initialising it by position means what it did.
template <class Struct, class... Types>
void fields(std::type_identity_t<Types> Struct::*... members) {
    static_assert(requires { Struct{std::declval<Types>()...}; } || requires { Struct{{}, std::declval<Types>()...}; });
    const Struct sample{};
    const std::array<const void*, sizeof...(members)> places{
        static_cast<const void*>(std::addressof(sample.*members))...};
    require(std::ranges::is_sorted(places, std::less<>()),
            std::string("the fields of ") + typeid(Struct).name() + " have changed their order");
}

template <class Enum>
constexpr bool countFromZero(std::initializer_list<Enum> enumerators) {
    std::size_t next = 0;
    return std::ranges::all_of(enumerators, [&](Enum one) { return static_cast<std::size_t>(one) == next++; });
}

}  // namespace pins
