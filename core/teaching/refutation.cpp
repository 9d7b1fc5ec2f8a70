#include "core/teaching/refutation.h"

#include "core/rewrite/apply.h"

namespace perdix::teaching {

std::optional<Counterexample> refute(const Variant& before, const Step& step, std::chrono::duration<double> patience,
                                     const std::stop_token& stop) {
    const StepResult forced = applyStep(before, step, Force::Yes);
    if (!forced.variant) return std::nullopt;
    VerifyOptions options;
    options.maxTime = patience;
    options.stop = stop;
    const Outcome<Verification> checked = verify(before.expanded(), forced.variant->expanded(), options);
    if (!checked.value || !checked.value->counterexample) return std::nullopt;
    const Counterexample& found = *checked.value->counterexample;
    if (found.side != Side::Other || (found.flaw == Flaw::Failure && !found.onlyInOther)) return std::nullopt;
    return found;
}

}  // namespace perdix::teaching
