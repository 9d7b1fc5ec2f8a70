#include "core/engine/store/effort.h"

#include "core/engine/interruption.h"

namespace perdix::engine {

void Effort::check() {
    constexpr std::int64_t million = 1'000'000;
    spent_ += stepsBetweenChecks - untilCheck_;
    total_ += stepsBetweenChecks - untilCheck_;
    untilCheck_ = stepsBetweenChecks;
    if (spent_ > million * limits_[Limit::Steps]) pass(Limit::Steps);
    if (limits_.isMemoryExceeded()) throw PastLimit{Limit::Memory};
    Interruption::poll();
}

}  // namespace perdix::engine
