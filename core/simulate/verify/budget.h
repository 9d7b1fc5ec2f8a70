#pragma once

#include <chrono>
#include <stdexcept>

#include "core/simulate/verify/verify.h"

namespace perdix {

/// Ends a search. The message completes "the search …".
struct OutOfBudget : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The states and the time that the searches of one check share.
class Budget {
public:
    /// Takes this share of what the options allow.
    Budget(const VerifyOptions& options, double share);

    /// These throw OutOfBudget.
    void spendState();
    void check();

    std::size_t states() const { return states_; }
    /// For states that have been thrown away.
    void refundTo(std::size_t states) { states_ = states; }

private:
    using Clock = std::chrono::steady_clock;

    const VerifyOptions& options_;
    std::size_t maxStates_;
    Clock::time_point deadline_;
    Clock::time_point nextReport_;
    std::size_t states_ = 0;
};

}  // namespace perdix
