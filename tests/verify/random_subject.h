// A random protocol, with options for the checker and runs of the simulator that keep to the same bounds.
#pragma once

#include <fmt/format.h>

#include <QtGlobal>

#include "core/language/load.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/naming.h"
#include "core/simulate/random_schedule.h"
#include "core/verify/verify.h"
#include "tests/random/protocols.h"
#include "tests/random/steps.h"
#include "tests/support/programs.h"

namespace perdix::test {

/// PERDIX_EFFORT multiplies the number of programs.
inline std::uint64_t scaled(std::uint64_t programs) {
    return programs * std::max(1, qEnvironmentVariableIntValue("PERDIX_EFFORT"));
}

struct RandomSubject {
    explicit RandomSubject(std::uint64_t seed)
        : dice(seed),
          sketch(randomProtocol(dice)),
          text(toString(sketch)),
          program(load(text)),
          options{.simulation = {seed, dice.oneOf({Pacing::Settling, Pacing::AnyTick})},
                  .timerFirings = dice.between(1, 2),
                  .maxStates = 4000} {}

    /// After a step, forced if need be, or with something left out.
    ProgramPtr relative() {
        for (;;) {
            if (dice.percent(35)) {
                Sketch mutant = dice.pick(smallerThan(sketch));
                mutant.sends = sketch.sends;
                if (const auto loaded = loadProgram(makeSource("mutant.ded", toString(mutant))).value) return *loaded;
                continue;
            }
            const Step step = randomStep(Variant(program), dice);
            const StepResult result =
                applyStep(Variant(program), rewrite::withKind(step, dice.pick(kindsFor(step))), Force::Yes);
            if (result.variant) return result.variant->expanded();
        }
    }

    /// A short run, with few firings of timers.
    simulate::Simulation play(FaultBounds faults = {}) {
        simulate::Simulation simulation(program, {dice.below(1000), options.simulation.pacing});
        simulate::playScenario(simulation, {.maxTicks = 60, .faults = faults});
        std::map<std::pair<NodeId, TimerId>, int> firings;
        for (std::size_t step = 0; step < simulation.trace().events.size(); ++step) {
            const auto* tick = std::get_if<TickEvent>(&simulation.trace().events[step]);
            for (const TimerId timer : tick ? tick->timers : std::vector<TimerId>()) {
                if (++firings[{tick->node, timer}] > options.timerFirings) return {simulation.trace(), step};
            }
        }
        return simulation;
    }

    std::string describe() const { return fmt::format("program {}:\n{}", options.simulation.seed, text); }

    Dice dice;
    Sketch sketch;
    std::string text;
    ProgramPtr program;
    VerifyOptions options;
};

inline std::set<Fact> factsOf(const Trace& trace) {
    std::set<Fact> facts;
    for (const NodeTrace& node : trace.nodes) {
        for (const auto& [fact, spans] : node.spans) facts.insert(fact);
    }
    // An output holds from when it is sent.
    for (const MessageId id : trace.messages.ids()) {
        if (trace.executable->deployment()[trace.messages[id].to].isClient()) facts.insert(trace.factsOf(id).front());
    }
    return facts;
}

}  // namespace perdix::test
