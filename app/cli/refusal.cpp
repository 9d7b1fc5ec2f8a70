#include "app/cli/refusal.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/failure.h"
#include "core/rewrite/account/account.h"
#include "core/rewrite/naming.h"
#include "core/teaching/refutation.h"

namespace perdix::cli {
namespace {

constexpr std::chrono::milliseconds timeForCounterexample(500);

void addCounterexample(const Variant& before, const Step& step, Diagnostics& notes) {
    const std::optional<std::vector<Judgement>> kinds = rewrite::judgeTersely(before, step).value;
    if (!kinds || std::holds_alternative<SplitStep>(step)) return;
    const Step forced = rewrite::withKind(step, rewrite::nearestOf(*kinds).kind);
    const std::optional<Counterexample> found = teaching::refute(before, forced, timeForCounterexample).counterexample;
    if (!found) return;
    notes.push_back({Severity::Note, {}, "if the step is forced, " + found->explanation});
    notes.push_back({Severity::Note,
                     {},
                     fmt::format("`perdix verify --force` shows that run, for the step `{}`", toString(forced))});
}

}  // namespace

Diagnostics accountOfRefusal(const Variant& before, const Step& step, StepResult refusal, bool allReasons) {
    Diagnostics account = std::move(refusal.diagnostics);
    try {
        addCounterexample(before, step, account);
    } catch (const Failure& failure) {
        account.push_back({Severity::Note, {}, fmt::format("the checker could not try the step: {}", failure.what())});
    }
    const auto count = std::ranges::count(refusal.allReasons, Severity::Error, &Diagnostic::severity);
    if (allReasons) {
        std::ranges::move(refusal.allReasons, std::back_inserter(account));
    } else if (count > 1) {
        account.push_back({Severity::Note, {}, fmt::format("--all-reasons lists all {} reasons", count)});
    }
    return account;
}

}  // namespace perdix::cli
