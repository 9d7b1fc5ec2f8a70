#include "core/verify/reduce/reduced_attempt.h"

namespace perdix::verification {

ReducedAttempt::Search::Search(TickMemo& memo, Purpose purpose, const simulate::Properties& properties,
                               ReducedAttempt& attempt)
    : moves(memo, attempt.options_.bounds, false),
      question(moves, purpose, properties, attempt.addedRuns_),
      space(question, attempt.options_.without, attempt.budget_, *attempt.used_) {}

ReducedSpace& ReducedAttempt::spaceOf(TickMemo& memo, Purpose purpose, const simulate::Properties& properties) {
    return searches_.try_emplace(&memo, memo, purpose, properties, *this).first->second.space;
}

bool ReducedAttempt::run(const std::function<void()>& work) {
    while (!isOver_) {
        try {
            work();
            report();
            return true;
        } catch (const Irreducible& end) {
            isOver_ = !end.retry;
            addedRuns_ = end.retry.value_or(addedRuns_);
            searches_.clear();
            used_.emplace();
        } catch (const OutOfBudget&) {
            report();
            throw;
        }
    }
    return false;
}

void ReducedAttempt::report() const {
    if (options_.used) options_.used->add(*used_);
}

}  // namespace perdix::verification
