#pragma once

#include <chrono>
#include <stdexcept>

#include "core/verify/verify.h"

namespace perdix::verification {

/// Ends a search. The message completes "the search …".
struct OutOfBudget : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The states or the time are spent. With more, the search can go on from where it is.
struct AllowanceSpent : OutOfBudget {
    using OutOfBudget::OutOfBudget;
};

/// One tick has passed a limit, which any further search would only meet again.
struct TickTooLarge : OutOfBudget {
    using OutOfBudget::OutOfBudget;
};

/// The search has met something that it cannot judge, such as a flaw that it cannot make sure of. More budget would not
/// help.
struct Inconclusive : OutOfBudget {
    using OutOfBudget::OutOfBudget;
};

/// Completes "the search …".
std::string stopAt(const LimitFailure& failure);

struct Allowance {
    std::size_t states = 0;
    std::chrono::duration<double> time{};

    /// So many parts of `whole` equal ones.
    Allowance share(std::size_t parts, std::size_t whole) const {
        return {(states / whole * parts) + (states % whole * parts / whole),
                time * static_cast<double>(parts) / static_cast<double>(whole)};
    }
};

/// The states and the time that the searches of one check share.
class Budget {
public:
    /// The options give the stop token, who is told of progress, and the limits to name when the allowance is spent.
    /// Of `limits`, that on memory counts.
    Budget(const VerifyOptions& options, Allowance allowance, const Limits& limits);

    /// These throw OutOfBudget.
    void spendState();
    void check();

    std::size_t states() const { return states_; }
    /// What may be spent from now on.
    void grant(Allowance more);
    /// For when all states have been thrown away.
    void refund() { states_ = 0; }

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
