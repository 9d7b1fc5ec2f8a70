#include "core/simulate/state_properties.h"

#include <algorithm>

#include "core/engine/interruption.h"
#include "core/simulate/calming_simulation.h"
#include "core/simulate/present_facts.h"

namespace perdix::simulate {
namespace {

/// A fault domain crashes at once, though a schedule has a line for each of its nodes.
bool isWithinOneCrash(const Trace& trace, std::size_t step) {
    if (step == 0 || step == trace.events.size()) return false;
    const auto* last = std::get_if<CrashEvent>(&trace.events[step - 1]);
    const auto* next = std::get_if<CrashEvent>(&trace.events[step]);
    const Deployment& deployment = trace.executable->deployment();
    return last && next && !last->restarts && !next->restarts &&
           deployment[last->node].self == deployment[next->node].self;
}

/// Plays the run again, since a trace does not say what a node would have once it had settled.
class StateJudge {
public:
    StateJudge(const PropertyCheck& check, const Trace& trace, std::vector<RunVerdict>& verdicts)
        : check_(check), trace_(trace), verdicts_(verdicts) {}

    void judgeEachState() {
        if (!isOpen(PropertyKind::NeverNow)) return;
        Simulation replay(trace_, 0);
        PresentWatch watch(check_, replay);
        for (std::size_t step = 0; step <= trace_.events.size() && isOpen(PropertyKind::NeverNow); ++step) {
            engine::Interruption::poll();
            if (step > 0) replay.apply(trace_.events[step - 1]);
            if (!isWithinOneCrash(trace_, step) && watch.update())
                judgeOpen(PropertyKind::NeverNow, watch, replay.trace());
        }
        close(PropertyKind::NeverNow, PropertyVerdict::Held);
    }

    void judgeCalmStates() {
        std::string doubt;
        for (const Periods& periods : periodsToTry(*trace_.executable)) {
            if (!isOpen(PropertyKind::NeverFinally)) return;
            if (const std::string cause = judgeCalming(periods); !cause.empty()) doubt = "the run " + cause;
        }
        close(PropertyKind::NeverFinally, doubt.empty() ? PropertyVerdict::Held : PropertyVerdict::Undecided, doubt);
    }

    /// Gives all properties of that kind that are still open this verdict.
    void close(PropertyKind kind, PropertyVerdict result, const std::string& reason = {}) {
        for (RunVerdict& verdict : verdicts_) {
            if (!isOpen(verdict, kind)) continue;
            verdict.verdict = result;
            if (!reason.empty()) verdict.limit = {Severity::Error, verdict.property->range, reason};
        }
    }

private:
    static bool isOpen(const RunVerdict& verdict, PropertyKind kind) {
        return verdict.property->kind == kind && verdict.verdict == PropertyVerdict::Undecided && !verdict.limit;
    }

    bool isOpen(PropertyKind kind) const {
        return std::ranges::any_of(verdicts_, [&](const RunVerdict& verdict) { return isOpen(verdict, kind); });
    }

    /// Returns why the run does not calm down, or nothing.
    std::string judgeCalming(const Periods& periods) {
        Simulation replay(trace_, trace_.events.size());
        PresentWatch watch(check_, replay);
        CalmingSimulation run(replay);
        const Calming calming = calmDown(run, replay.executable(), periods, [&] {
            watch.update();
            judgeOpen(PropertyKind::NeverFinally, watch, replay.trace());
            return isOpen(PropertyKind::NeverFinally);
        });
        if (calming == Calming::Calmed) return {};
        const Diagnostics& failures = replay.trace().failures;
        if (failures.size() == trace_.failures.size()) return describe(calming);
        return "does not calm down, since a rule fails on the way: " + failures.back().message;
    }

    void judgeOpen(PropertyKind kind, const PresentWatch& watch, const Trace& run) {
        const std::set<Fact> facts = watch.facts();
        for (RunVerdict& verdict : verdicts_) {
            if (!isOpen(verdict, kind)) continue;
            PropertyResult result = check_.judge(*verdict.property, engine::sourceOf(facts));
            if (!result.isFlaw()) continue;
            verdict = {std::move(result), run.events.size()};
            if (kind == PropertyKind::NeverFinally) verdict.calmed = std::make_shared<const Trace>(run);
        }
    }

    const PropertyCheck& check_;
    const Trace& trace_;
    std::vector<RunVerdict>& verdicts_;
};

}  // namespace

void judgeStates(const PropertyCheck& check, const Trace& trace, std::vector<RunVerdict>& verdicts) {
    if (std::ranges::none_of(verdicts, [](const RunVerdict& one) { return readsPresentFacts(*one.property); })) return;
    StateJudge judge(check, trace, verdicts);
    try {
        judge.judgeEachState();
        judge.judgeCalmStates();
    } catch (const LimitFailure& failure) {
        for (const PropertyKind kind : {PropertyKind::NeverNow, PropertyKind::NeverFinally})
            judge.close(kind, PropertyVerdict::Undecided, failure.what());
    }
}

}  // namespace perdix::simulate
