// A check first tries the reduced search. If that cannot deal with the program, the check goes on with the plain one.
#pragma once

#include "core/verify/checks.h"
#include "core/verify/reduce/reduced_space.h"

namespace perdix::verification {

class ReducedAttempt {
public:
    /// The budget must outlive it.
    ReducedAttempt(SearchOptions options, Budget& budget)
        : options_(std::move(options)), budget_(budget), isOver_(!options_.reduce) {}

    /// Returns false if the plain search must take over. The work may be run again after it has spent its allowance.
    bool run(const std::function<void()>& work);
    /// For the work. The space of each memo is made once.
    ReducedSpace& spaceOf(TickMemo& memo, Purpose purpose, const simulate::Properties& properties = {});

private:
    struct Search {
        Search(TickMemo& memo, Purpose purpose, const simulate::Properties& properties, ReducedAttempt& attempt);

        Moves moves;
        Question question;
        ReducedSpace space;
    };

    void report() const;

    SearchOptions options_;
    Budget& budget_;
    bool isOver_;
    /// Whoever picks the reductions wants to see them at work, also on a small program.
    AddedRuns addedRuns_ = options_.without.empty() ? AddedRuns::NotYet : AddedRuns::Allowed;
    std::optional<UsedReductions> used_{std::in_place};
    std::map<const TickMemo*, Search> searches_;
};

}  // namespace perdix::verification
