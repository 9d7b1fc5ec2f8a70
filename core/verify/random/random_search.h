// The guided random searches for all goals of a verification. They take turns on one thread of their own, with memos of
// their own, so that the exhaustive search neither waits for them nor depends on them.
#pragma once

#include <future>
#include <mutex>

#include "core/verify/subjects.h"

namespace perdix::verification {

class RandomSearch {
public:
    struct Finding {
        Goal goal;
        Counterexample counterexample;
    };

    /// It starts at once, and ends at the first flaw, when its time or its moves are spent, or when it is destroyed.
    /// The pairing must outlive it.
    RandomSearch(const Pairing& pairing, VerifyOptions options, const std::vector<Goal>& goals);
    ~RandomSearch() { stop_.request_stop(); }

    /// The goal needs no more runs, and those that it has had no longer count.
    void drop(const Goal& goal);
    /// Returns whether it has ended by then.
    bool waitFor(std::chrono::milliseconds time) const;
    /// Ends it, if it still runs. Gives its flaw once, and throws what the thread has thrown.
    std::optional<Finding> finish();

    bool hasFinding() const { return hasFinding_; }
    std::size_t schedules() const;
    /// Of the original.
    Coverage coverage() const;

private:
    struct Share {
        Goal goal;
        std::size_t schedules = 0;
        bool isDropped = false;
    };
    class Hunt;

    std::optional<Finding> run();

    const Pairing& pairing_;
    std::stop_source stop_;
    VerifyOptions options_;
    /// Guards the next two.
    mutable std::mutex mutex_;
    std::vector<Share> shares_;
    Coverage coverage_;
    std::atomic<bool> hasFinding_ = false;
    /// It comes last, since it waits for the thread when it is destroyed.
    std::future<std::optional<Finding>> result_;
};

}  // namespace perdix::verification
