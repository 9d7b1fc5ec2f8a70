// Short ways to get verdicts in tests.
#pragma once

#include <stdexcept>

#include "core/simulate/schedule.h"
#include "core/verify/verify.h"
#include "tests/support/programs.h"

namespace perdix::test {

inline Verification compared(const std::string& original, const std::string& other, const VerifyOptions& options = {}) {
    return verify(load(original), load(other), options).value.value();
}

inline Verification checked(const std::string& program, const VerifyOptions& options = {}) {
    return verify(load(program), nullptr, options).value.value();
}

/// A node `a` with these rules, which gets `go()` once.
inline std::string answering(const std::string& rules) {
    return ".component a\n.input go()\n.output out(n)\n" + rules + "\n.send go@a[0]()\n";
}

inline std::string historyOf(const Verification& result) {
    std::string text;
    for (const HistoryEntry& entry : result.counterexample.value().history) text += toString(entry) + "; ";
    return text;
}

/// The counterexample's run, from its printed schedule.
inline simulate::Simulation replayOf(const ProgramPtr& program, const Counterexample& found) {
    Outcome<simulate::Simulation> run =
        simulate::replaySchedule(program, makeSource("found.schedule", simulate::printSchedule(*found.trace)));
    if (!run.value) throw std::runtime_error(render(run.diagnostics));
    return std::move(*run.value);
}

}  // namespace perdix::test
