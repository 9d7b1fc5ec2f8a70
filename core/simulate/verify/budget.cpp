#include "core/simulate/verify/budget.h"

#include <fmt/format.h>

namespace perdix {
namespace {

constexpr std::chrono::milliseconds reportPeriod(100);
/// Reading the clock for each state would show in a profile.
constexpr std::size_t statesBetweenChecks = 1024;

}  // namespace

Budget::Budget(const VerifyOptions& options, double share)
    : options_(options),
      maxStates_(static_cast<std::size_t>(static_cast<double>(options.maxStates) * share)),
      deadline_(Clock::now() + std::chrono::duration_cast<Clock::duration>(options.maxTime * share)),
      nextReport_(Clock::now() + reportPeriod) {}

void Budget::spendState() {
    if (states_ >= maxStates_) throw OutOfBudget(fmt::format("reached its limit of {} states", options_.maxStates));
    if (++states_ % statesBetweenChecks == 0) check();
}

void Budget::check() {
    if (options_.stop.stop_requested()) throw OutOfBudget("was cancelled");
    if (Clock::now() > deadline_)
        throw OutOfBudget(fmt::format("reached its limit of {:g} s", options_.maxTime.count()));
    if (options_.onProgress && Clock::now() > nextReport_) {
        nextReport_ = Clock::now() + reportPeriod;
        options_.onProgress(states_);
    }
}

}  // namespace perdix
