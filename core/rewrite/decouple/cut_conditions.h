// The conditions that several kinds of decoupling share. Each gives the ways in which it is broken.
#pragma once

#include "core/rewrite/conditions.h"
#include "core/rewrite/decouple/cut.h"

namespace perdix::rewrite {

/// The needed relations that staying rules also read, or else derive.
Objections alsoUsedByStaying(const Cut& cut, std::vector<RuleRef> RelationUsage::* users, std::string_view verb);
Objections stayingReadsMoved(const Cut& cut);
Objections bundlesSplit(const Cut& cut);

/// How facts get from one half to the other.
enum class Crossing : std::uint8_t {
    /// Each alone, in any order.
    Forwarded,
    /// Tick by tick, to the moving half.
    Batched,
    /// Tick by tick, from the moving half, whose messages wait for that.
    BatchedBack,
};

/// The claims are `.assume unique` lines.
Objections messagesNoLongerCollapse(const Cut& cut, Crossing crossing,
                                    const std::vector<const Declaration*>& claims = {});
Objections messagesOvertakeLog(const Cut& cut, Crossing crossing);

}  // namespace perdix::rewrite
