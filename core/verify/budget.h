#pragma once

#include <chrono>
#include <stdexcept>

#include "core/verify/verify.h"

namespace perdix::verification {

/// Ends a search. The message completes "the search …".
struct OutOfBudget : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// One tick has passed a limit, which any further search would only meet again.
struct TickTooLarge : OutOfBudget {
    using OutOfBudget::OutOfBudget;
};

struct Allowance {
    std::size_t states = 0;
    std::chrono::duration<double> time{};

    /// One of so many equal parts.
    Allowance part(std::size_t parts) const { return {states / parts, time / static_cast<double>(parts)}; }
};

/// The states and the time that the searches of one check share.
class Budget {
public:
    /// The options give the stop token, and who is told of progress. Of the limits, that on memory counts.
    Budget(const VerifyOptions& options, Allowance allowance, const Limits& limits);

    /// These throw OutOfBudget.
    void spendState();
    void check();

    std::size_t states() const { return states_; }
    /// What is left of a larger allowance, once this budget's spending is taken from it.
    Allowance deductedFrom(Allowance whole) const;
    /// For states that have been thrown away.
    void refundTo(std::size_t states) { states_ = states; }

private:
    using Clock = std::chrono::steady_clock;

    const VerifyOptions& options_;
    Allowance allowance_;
    Limits limits_;
    Clock::time_point start_;
    Clock::time_point nextReport_;
    Clock::time_point nextMemoryCheck_;
    std::size_t states_ = 0;
};

}  // namespace perdix::verification
