// What the generated rules cost in a long run, and what the analyses say of a program.
#include <fmt/format.h>

#include <algorithm>

#include "core/language/printer.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/candidates.h"
#include "core/rewrite/explanations.h"
#include "core/simulate/random_schedule.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::mechanisms_test {

using namespace rewrite;
using namespace simulate;

namespace {

ProgramPtr caseProgram(const std::string& name) {
    return loadFile(sourcePath("tests/cases/" + name + ".ded"));
}

Fact fact(const std::string& relation, const std::vector<std::int64_t>& numbers) {
    Fact made{relation, {}};
    for (const std::int64_t number : numbers) made.values.push_back({number});
    return made;
}

/// Plays the scenario, and then each burst of inputs until all is quiet.
Simulation longRun(const ProgramPtr& program, const Address& to, int bursts,
                   const std::function<std::vector<Fact>(int)>& inputs) {
    Simulation simulation(program, {.seed = 3});
    playScenario(simulation, {});
    for (int burst = 0; burst < bursts; ++burst) {
        for (const Fact& input : inputs(burst))
            simulation.apply(SendEvent{*simulation.executable().deployment().find(to), input});
        if (!playScenario(simulation, {})) throw std::runtime_error("the run did not end");
    }
    return simulation;
}

std::size_t factsKept(const Simulation& simulation) {
    std::size_t count = 0;
    for (const auto& [id, node] : simulation.nodes()) count += node.facts().size();
    return count;
}

std::size_t messagesBetween(const Simulation& simulation, const std::string& from, const std::string& to) {
    const Deployment& deployment = simulation.executable().deployment();
    return std::ranges::count_if(simulation.trace().messages, [&](const Message& message) {
        return deployment[message.from].address.component == from && deployment[message.to].address.component == to;
    });
}

std::string stepsFor(const ProgramPtr& program) {
    Recipe steps;
    for (const Candidate& candidate : survey(Variant(program)).candidates) steps.push_back(candidate.step);
    return printRecipe(steps);
}

}  // namespace

class MechanismsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void bookkeepingDoesNotGrow_data() {
        QTest::addColumn<QString>("file");
        QTest::addColumn<QString>("component");
        QTest::addColumn<QStringList>("inputs");
        QTest::newRow("decouple host into m using state-machine: met")
            << "decouple/same_tick_join" << "host" << QStringList{"visit"};
        QTest::newRow("decouple desk into clerk using asymmetric: held out noted")
            << "decouple/late_state" << "desk" << QStringList{"note"};
        QTest::newRow("partition log 3 using partial") << "partition/epoch" << "log" << QStringList{"raise", "write"};
        QTest::newRow("partition log 2 using partial")
            << "partition/sealed_snapshot" << "log" << QStringList{"dump", "write"};
    }

    void bookkeepingDoesNotGrow() {
        QFETCH(const QString, file);
        QFETCH(const QString, component);
        QFETCH(const QStringList, inputs);
        const ProgramPtr program = rewritten(caseProgram(file.toStdString()), QTest::currentDataTag()).expanded();
        const auto burst = [&](int /*number*/) {
            std::vector<Fact> facts;
            for (const QString& input : inputs)
                facts.insert(facts.end(), {fact(input.toStdString(), {1}), fact(input.toStdString(), {2})});
            return facts;
        };
        const Simulation longer = longRun(program, {component.toStdString()}, 30, burst);
        QCOMPARE(factsKept(longer), factsKept(longRun(program, {component.toStdString()}, 3, burst)));
        QVERIFY(longer.inFlight().empty());
        for (const auto& [id, node] : longer.nodes()) QVERIFY(node.settled() && !node.needsIdleTicks());
    }

    void eachBatchIsSentAndAppliedOnce() {
        const ProgramPtr program =
            rewritten(caseProgram("decouple/same_tick_join"), "decouple host into m using state-machine: met")
                .expanded();
        const Simulation run =
            longRun(program, {"host"}, 20, [](int number) { return std::vector{fact("visit", {number + 2})}; });
        QCOMPARE(messagesBetween(run, "host", "m"), 21U);
        QCOMPARE(messagesBetween(run, "m", "client"), 21U);
    }

    void aGrowingFactIsForwardedOnce() {
        const ProgramPtr program =
            rewritten(caseProgram("decouple/threshold"), "decouple hall into counter using monotonic: tally enough")
                .expanded();
        Simulation run =
            longRun(program, {"hall"}, 6, [](int number) { return std::vector{fact("cheer", {number % 2})}; });
        run.apply(TickEvent{*run.executable().deployment().find({"hall"}), {}, {}});
        QCOMPARE(messagesBetween(run, "hall", "counter"), 2U * 3U);
    }

    void aStableLeaderSendsNoBatch() {
        const ProgramPtr program =
            rewritten(
                caseProgram("decouple/proxy_leader"),
                "decouple proposer into proxy using asymmetric: seen votes tally chosen decided\npartition proxy 2")
                .expanded();
        const Simulation run =
            longRun(program, {"proposer"}, 20, [](int number) { return std::vector{fact("propose", {number + 5})}; });
        QVERIFY(run.outputs().contains(fact("decided", {24})));
        // One for each partition, when it first hears of the ballot.
        QCOMPARE(messagesBetween(run, "proxy", "proposer"), 2U);
    }

    void keyedInputsNeedNoCoordination() {
        const ProgramPtr program =
            rewritten(caseProgram("partition/epoch"), "partition log 3 using partial").expanded();
        const auto writes = [](int number) { return std::vector{fact("write", {number + 2})}; };
        const Simulation run = longRun(program, {"log"}, 20, writes);
        QVERIFY(run.outputs().contains(fact("written", {21, 1})));
        // For the scenario's one `raise`: a batch and a commit to each partition, and a vote from each.
        QCOMPARE(messagesBetween(run, "logCoordinator", "logPartition"), 6U);
        QCOMPARE(messagesBetween(run, "logPartition", "logCoordinator"), 3U);
        QVERIFY(!rewritten(caseProgram("partition/greeting"), "partition table 2 using partial")
                     .expanded()
                     ->syntax.findComponent("tableCoordinator"));
    }

    void aStepSaysWhatItAssumes() {
        const StepResult result =
            applyRecipe(Variant(caseProgram("decouple/forgettable")),
                        recipeOf("decouple chair into teller using monotonic: ballots tally passed decided"));
        VERIFY_CONTAINS(render(result.diagnostics),
                        "rests on the assumption that the rule that drops facts of `ballots`");
        QCOMPARE(result.variant->assumptions().front().size(), 1U);
        VERIFY_CONTAINS(printProgram(*result.variant->expanded(), Notation::Compact), "# This rests on the assumption");
    }

    void dependenciesCarryTheirDerivation() {
        const Variant variant(caseProgram("partition/inherited_key"));
        const Judgement judgement =
            judgeStep(variant, recipeOf("partition store 2 using dependencies").front()).value->front();
        std::string text;
        for (const Arrow& arrow : explainDependencies(variant.analyses(), judgement.component, judgement.keys))
            text += arrow.derivation + "\n";
        VERIFY_CONTAINS(text, "In `hashed`, `digest` is `hash(value) % 4`, as worked out in `hashed`");
        VERIFY_CONTAINS(
            text,
            "In `kept`, `digest` is `hash(value) % 4`, inherited from `hashed` through the first rule for `kept`");
        VERIFY_CONTAINS(text, "`hash(value) % 4` of `put` equals `digest` of `hashed`");
    }

    void theSurveyFindsEveryKind() {
        VERIFY_CONTAINS(stepsFor(caseProgram("decouple/threshold")), "using monotonic: tally enough\n");
        VERIFY_CONTAINS(stepsFor(caseProgram("decouple/shared_relation")), "using monotonic: conflict\n");
        VERIFY_CONTAINS(stepsFor(caseProgram("decouple/stale_read")), "using state-machine: flag answer\n");
        VERIFY_CONTAINS(stepsFor(caseProgram("decouple/late_state")), "using asymmetric: ");
        VERIFY_CONTAINS(stepsFor(caseProgram("decouple/proxy_leader")),
                        "using asymmetric: seen votes tally chosen decided\n");
        VERIFY_CONTAINS(stepsFor(caseProgram("partition/derived_key")), "using dependencies on put.value\n");
        VERIFY_CONTAINS(stepsFor(caseProgram("partition/epoch")), "using partial on write.slot\n");
    }
};

const Suite<MechanismsTest> suite("mechanisms_test");

}  // namespace perdix::test::mechanisms_test

#include "mechanisms_test.moc"
