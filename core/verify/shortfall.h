// What one fair run lacks of the outputs of another.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/language/value.h"

namespace perdix::verification {

/// Some outputs, and how many of them a run has given.
struct Shortfall {
    std::string relation;
    std::size_t given = 0;
    /// If set, only the facts that have this value in this column count.
    std::optional<std::pair<std::size_t, Value>> only;

    bool isMadeUpBy(const std::set<Fact>& outputs) const;
    /// "the client never receives `ack`, which the original gives".
    std::string describe() const;

    auto operator<=>(const Shortfall&) const = default;
};

/// The outputs of a run halfway, and at the end.
struct OutputGrowth {
    std::set<Fact> early;
    std::set<Fact> late;
};

/// The relations of which `given` has fewer facts than `expected`.
std::vector<Shortfall> shortCounts(const std::set<Fact>& expected, const std::set<Fact>& given);

/// Outputs that carry a counter never stop, so their number shows nothing. These are the values that keep coming back
/// in `expected`, and that are missing from a column of `given` which has stopped taking new values.
std::vector<Shortfall> missingValues(const OutputGrowth& expected, const OutputGrowth& given);

}  // namespace perdix::verification
