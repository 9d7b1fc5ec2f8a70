// Which reductions have left something out, for the verdict to say.
#pragma once

#include <atomic>

#include "core/verify/verify.h"

namespace perdix::verification {

class UsedReductions {
public:
    /// Several threads may call this one at once.
    void note(ReductionKind kind) {
        if ((kinds_.load(std::memory_order_relaxed) & bitOf(kind)) == 0) kinds_ |= bitOf(kind);
    }
    /// Of symmetry. The words name nodes that were taken to be alike.
    void noteClass(std::string peers);
    /// Of symmetry too: it has broken a tie in a way that no real run does.
    void noteAddedRuns() { hasAddedRuns_ = true; }
    void add(const UsedReductions& more);

    std::vector<UsedReduction> describe() const;

private:
    static unsigned bitOf(ReductionKind kind) { return 1U << static_cast<unsigned>(kind); }

    std::atomic<unsigned> kinds_ = 0;
    std::set<std::string> classes_;
    bool hasAddedRuns_ = false;
};

}  // namespace perdix::verification
