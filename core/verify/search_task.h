// One check, with what it has spent. It can be given more, and then goes on from the states that it has.
#pragma once

#include "core/engine/interruption.h"
#include "core/verify/checks.h"

namespace perdix::verification {

class SearchTask {
public:
    using CheckMaker = std::function<std::unique_ptr<Check>(Budget&)>;

    /// Tasks that share a memo must share `recounts`, which says how often the counting of copies has changed.
    SearchTask(CheckMaker make, const VerifyOptions& options, const Limits& limits, std::size_t& recounts)
        : make_(std::move(make)), budget_(options, {}, limits), recounts_(recounts) {}

    std::size_t states() const { return budget_.states(); }

    /// Starts again whenever the search learns of a message that stays true, which happens once for each at most.
    /// Throws OutOfBudget.
    std::optional<Counterexample> run(Allowance more) {
        budget_.grant(more);
        const engine::Interruption interruption([this] { budget_.check(); });
        for (;;) {
            try {
                if (check_ && recountsSeen_ != recounts_) {
                    check_.reset();
                    budget_.refund();
                }
                recountsSeen_ = recounts_;
                if (!check_) check_ = make_(budget_);
                return check_->searchAll();
            } catch (CountingChanged) {
                ++recounts_;
                if (!check_) budget_.refund();
            }
        }
    }

    /// Frees its states, which still count as spent.
    void release() {
        check_.reset();
        isReleased_ = true;
    }
    bool isReleased() const { return isReleased_; }

private:
    CheckMaker make_;
    Budget budget_;
    std::unique_ptr<Check> check_;
    std::size_t& recounts_;
    std::size_t recountsSeen_ = 0;
    bool isReleased_ = false;
};

}  // namespace perdix::verification
