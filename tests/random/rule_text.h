// The pieces from which random programs are written.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>
#include <string>
#include <vector>

namespace perdix::test::writing {

using Words = std::vector<std::string>;

struct Predicate {
    std::string name;
    int arity = 0;
};

using Predicates = std::vector<Predicate>;

struct Body {
    Words literals;
    std::set<std::string> variables;

    std::string text() const { return fmt::format("{}", fmt::join(literals, ", ")); }
};

inline std::string atomOf(const std::string& name, const Words& arguments) {
    return fmt::format("{}({})", name, fmt::join(arguments, ", "));
}

}  // namespace perdix::test::writing
