#include "core/verify/budget.h"

#include <fmt/format.h>

namespace perdix::verification {
namespace {

constexpr std::chrono::milliseconds reportPeriod(100);
/// Reading the clock for each state would show in a profile.
constexpr std::size_t statesBetweenChecks = 1024;

}  // namespace

std::string stopAt(const LimitFailure& failure) {
    const SourceRange& place = failure.place();
    const std::string where =
        place.known() ? fmt::format(" at {}:{}", place.file->path.string(), place.start().line) : "";
    return fmt::format("stopped{}, where {}", where, failure.what());
}

Budget::Budget(const VerifyOptions& options, Allowance allowance, const Limits& limits)
    : options_(options),
      allowance_(allowance),
      limits_(limits),
      start_(Clock::now()),
      nextReport_(start_ + reportPeriod) {}

void Budget::grant(Allowance more) {
    allowance_ = {states_ + more.states, more.time};
    start_ = Clock::now();
}

void Budget::spendState() {
    if (states_ >= allowance_.states)
        throw AllowanceSpent("reached its limit of " + counted(options_.maxStates, "state"));
    if (++states_ % statesBetweenChecks == 0) check();
}

void Budget::check() {
    if (options_.stop.stop_requested()) throw OutOfBudget("was cancelled");
    if (Clock::now() - start_ > allowance_.time)
        throw AllowanceSpent(fmt::format("reached its limit of {} s", options_.maxTime.count()));
    if (Clock::now() > nextMemoryCheck_) {
        nextMemoryCheck_ = Clock::now() + reportPeriod;
        if (limits_.isMemoryExceeded()) throw OutOfBudget(limits_.memoryComplaint());
    }
    if (options_.onProgress && Clock::now() > nextReport_) {
        nextReport_ = Clock::now() + reportPeriod;
        options_.onProgress(states_);
    }
}

}  // namespace perdix::verification
