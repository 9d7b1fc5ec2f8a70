#include "core/teaching/refutation.h"

#include "core/rewrite/apply.h"

namespace perdix::teaching {

Refutation refute(const Variant& before, const Step& step, std::chrono::duration<double> patience,
                  const std::stop_token& stop) {
    const StepResult forced = applyStep(before, step, Force::Yes);
    if (!forced.variant) return {};
    VerifyOptions options;
    options.maxTime = patience;
    options.stop = stop;
    const Outcome<Verification> checked = verify(before.expanded(), forced.variant->expanded(), options);
    if (!checked.value) return {};
    if (!checked.value->counterexample) return {.wasSought = true};
    const Counterexample& found = *checked.value->counterexample;
    if (found.side != Side::Other || (found.flaw == Flaw::Failure && !found.onlyInOther)) return {};
    return {true, found};
}

}  // namespace perdix::teaching
