#pragma once

#include "core/language/syntax.h"
#include "core/verify/lockstep/circuit.h"

namespace perdix::verification::lockstep {

/// A match that an aggregate takes in those runs in which its signal holds.
struct Contribution {
    std::vector<Value> operands;
    Signal present;
};

struct AggregateResults {
    /// Each value that the aggregate may have, and when it has it. An empty group has none.
    std::vector<std::pair<Value, Signal>> values;
    /// It holds at least in the runs in which a sum overflows.
    Signal overflows = never;
};

AggregateResults aggregate(Circuit& circuit, AggregateKind kind, const std::vector<Contribution>& group);

}  // namespace perdix::verification::lockstep
