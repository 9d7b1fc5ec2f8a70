// The checker on random programs: against itself without its reductions, and against the simulator.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/language/printer.h"
#include "core/simulate/schedule.h"
#include "core/verify/search.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/verify/random_subject.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::cross_check_test {

using namespace simulate;
using namespace verification;

namespace {

std::vector<std::string> historyIn(const Trace& trace) {
    std::vector<std::string> history;
    for (const Event& event : trace.events) {
        if (const auto* send = std::get_if<SendEvent>(&event))
            history.push_back(toString(HistoryEntry{send->fact, trace.executable->deployment()[send->to].address}));
        if (const auto* receive = std::get_if<ReceiveEvent>(&event))
            history.push_back(toString(HistoryEntry{trace.factsOf(receive->message).front(), {}}));
    }
    return history;
}

/// The counterexample's run, from its printed schedule. Throws unless it has the history that is claimed.
Simulation replayed(const ProgramPtr& program, const Counterexample& found) {
    Simulation run = replayOf(program, found);
    std::vector<std::string> claimed;
    std::ranges::transform(found.history, std::back_inserter(claimed),
                           [](const HistoryEntry& one) { return toString(one); });
    if (historyIn(run.trace()) != claimed) throw std::runtime_error("the schedule has another history");
    return run;
}

/// Both verdicts, unless one is undecided.
std::optional<std::array<Verification, 2>> withAndWithoutReduction(const ProgramPtr& original, const ProgramPtr& other,
                                                                   VerifyOptions options) {
    std::array<Verification, 2> results;
    for (const bool reduce : {false, true}) {
        options.reduce = reduce;
        const std::optional<Verification> result = verify(original, other, options).value;
        if (!result || result->verdict == Verdict::Undecided || result->randomSchedules > 0) return std::nullopt;
        results[reduce ? 0 : 1] = *result;
    }
    return results;
}

/// Whether the checker has a run with the history of this one. Throws OutOfBudget.
bool isKnownHistory(const RandomSubject& subject, const Trace& trace) {
    TickMemo memo(subject.program, subject.options.simulation);
    const std::vector<ScenarioInput>& inputs = memo.parcels().inputs();
    const Deployment& deployment = memo.executable()->deployment();
    for (;;) {
        try {
            Budget budget(subject.options, {subject.options.maxStates, subject.options.maxTime}, Limits());
            const Moves moves(memo, {static_cast<std::uint32_t>(subject.options.timerFirings)}, true);
            StateSpace space(moves, budget);
            MatchingRuns matching(space);
            std::optional<RunSetId> runs = RunSetId();
            View view{SentInputs(inputs.size()), {}};
            for (auto event = trace.events.begin(); runs && event != trace.events.end(); ++event) {
                if (const auto* receive = std::get_if<ReceiveEvent>(&*event))
                    view.receive(trace.factsOf(receive->message).front(), 1);
                const auto* send = std::get_if<SendEvent>(&*event);
                for (std::size_t i = 0; send && i < inputs.size(); ++i) {
                    if (view.sent[i] ||
                        std::ranges::count(waysToSend(inputs[i], deployment, view.outputs()), *send) == 0)
                        continue;
                    view.sent[i].emplace(deployment[send->to].address, send->fact);
                    break;
                }
                runs = matching.after(*runs, view);
            }
            return runs.has_value();
        } catch (CountingChanged) {
            continue;
        }
    }
}

}  // namespace

class CrossCheckTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void theReductionsChangeNoComparison() {
        std::map<std::optional<Flaw>, int> verdicts;
        int reduced = 0;
        for (std::uint64_t seed = 0; seed < scaled(300); ++seed) {
            RandomSubject subject(seed);
            std::array programs{subject.program, subject.relative()};
            if (subject.dice.percent(40)) std::swap(programs[0], programs[1]);
            const auto results = withAndWithoutReduction(programs[0], programs[1], subject.options);
            if (!results) continue;
            const auto& [quick, full] = *results;
            if (quick.verdict != full.verdict) {
                fmt::print("{}\n{}\n", quick.summary, full.summary);
                for (const ProgramPtr& program : programs)
                    fmt::print("----\n{}", printProgram(*program, Notation::Compact));
                QFAIL(subject.describe().c_str());
            }
            reduced += quick.states < full.states ? 1 : 0;
            ++verdicts[full.counterexample ? std::optional(full.counterexample->flaw) : std::nullopt];
            if (!full.counterexample) continue;
            QVERIFY2(quick.counterexample->flaw == full.counterexample->flaw, subject.describe().c_str());
            for (const Verification& result : *results)
                replayed(programs[result.counterexample->side == Side::Original ? 0 : 1], *result.counterexample);
        }
        QVERIFY(verdicts[std::nullopt] > 50);
        QVERIFY(verdicts[Flaw::NewHistory] > 20);
        QVERIFY(verdicts[Flaw::NewOutcome] > 5);
        QVERIFY(reduced > 50);
    }

    void theReductionsChangeNoProperty() {
        std::map<Verdict, int> verdicts;
        for (std::uint64_t seed = 0; seed < scaled(300); ++seed) {
            RandomSubject subject(seed);
            // Facts that some runs have and others lack, so that perhaps no one run has them all.
            std::vector<Fact> chosen;
            std::set<Fact> before = factsOf(subject.play().trace());
            for (int attempt = 0; attempt < 10 && chosen.size() < 3; ++attempt) {
                std::set<Fact> facts = factsOf(subject.play().trace());
                std::vector<Fact> fresh;
                std::ranges::set_difference(facts, before, std::back_inserter(fresh));
                if (!fresh.empty()) chosen.push_back(subject.dice.pick(fresh));
                before = std::move(facts);
            }
            if (chosen.size() < 3) continue;
            const bool negates = subject.dice.percent(30);
            subject.text += fmt::format(".never {}, {}, {}{}\n", toString(chosen[0]), toString(chosen[1]),
                                        negates ? "!" : "", toString(chosen[2]));
            const ProgramPtr program = load(subject.text);
            const auto results = withAndWithoutReduction(program, nullptr, subject.options);
            if (!results) continue;
            QVERIFY2(results->front().verdict == results->back().verdict, subject.describe().c_str());
            ++verdicts[results->front().verdict];
            if (const std::optional<Counterexample>& found = results->front().counterexample) {
                const std::set<Fact> held = factsOf(replayed(program, *found).trace());
                QVERIFY2(held.contains(chosen[0]) && held.contains(chosen[1]) && (negates || held.contains(chosen[2])),
                         subject.describe().c_str());
            }
        }
        QVERIFY(verdicts[Verdict::Equivalent] > 15);
        QVERIFY(verdicts[Verdict::Different] > 15);
    }

    void whatASimulationReachesTheCheckerReaches() {
        int found = 0;
        for (std::uint64_t seed = 0; seed < scaled(150); ++seed) {
            RandomSubject subject(seed);
            std::vector<std::string> facts;
            for (const Fact& fact : factsOf(subject.play({1, 1}).trace())) {
                // A property cannot name both a marker and a relation that hides it.
                const auto differs = [&](const Relation& one) {
                    return one.name == fact.relation && !one.admits(fact);
                };
                if (std::ranges::none_of(subject.program->relations, differs)) facts.push_back(toString(fact));
            }
            if (facts.empty()) continue;
            subject.text += fmt::format(".never {}\n", fmt::join(facts, ", "));
            const Verdict verdict = verify(load(subject.text), nullptr, subject.options).value.value().verdict;
            QVERIFY2(verdict != Verdict::Equivalent, subject.describe().c_str());
            found += verdict == Verdict::Different ? 1 : 0;
        }
        QVERIFY(found > 100);
    }

    void noSimulatedHistoryIsNew() {
        int known = 0;
        int foreign = 0;
        for (std::uint64_t seed = 0; seed < scaled(150); ++seed) {
            RandomSubject subject(seed);
            const Simulation run = subject.play({subject.dice.between(0, 1), 0});
            // With the inputs left out, the outputs mostly have no cause.
            Trace causeless = run.trace();
            std::erase_if(causeless.events,
                          [](const Event& event) { return std::holds_alternative<SendEvent>(event); });
            try {
                QVERIFY2(isKnownHistory(subject, run.trace()),
                         (subject.describe() + printSchedule(run.trace())).c_str());
                ++known;
                foreign += isKnownHistory(subject, causeless) ? 0 : 1;
            } catch (const OutOfBudget&) {
                continue;
            }
        }
        QVERIFY(known > 100);
        QVERIFY(foreign > 80);
    }

    void aProgramKeepsItsOwnBehaviour() {
        int decided = 0;
        for (std::uint64_t seed = 0; seed < scaled(60); ++seed) {
            const RandomSubject subject(seed);
            const Verdict verdict = verify(subject.program, subject.program, subject.options).value.value().verdict;
            QVERIFY2(verdict != Verdict::Different, subject.describe().c_str());
            decided += verdict == Verdict::Equivalent ? 1 : 0;
        }
        QVERIFY(decided > 40);
    }
};

const Suite<CrossCheckTest> suite("cross_check_test");

}  // namespace perdix::test::cross_check_test

#include "cross_check_test.moc"
