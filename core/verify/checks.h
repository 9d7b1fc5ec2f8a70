// The two things that the checker checks. Each can be searched exhaustively, or tried on random runs.
#pragma once

#include <memory>

#include "core/verify/search.h"

namespace perdix::verification {

struct SearchOptions {
    int timerFirings = 0;
    bool reduce = true;
};

/// These throw OutOfBudget and CountingChanged.
class Check {
public:
    virtual ~Check() = default;
    virtual std::optional<Counterexample> searchAll() = 0;
    virtual std::optional<Counterexample> tryRandomRun(std::mt19937_64& random) = 0;
};

/// The memo must watch the properties.
std::unique_ptr<Check> checkProperties(TickMemo& program, Side side, SearchOptions options, Budget& budget);
/// Trace inclusion: `other` has no history, and no set of final outputs, that `original` lacks.
std::unique_ptr<Check> checkRefinement(TickMemo& original, TickMemo& other, SearchOptions options, Budget& budget);

}  // namespace perdix::verification
