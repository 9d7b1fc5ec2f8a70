// The Paxos recipes on every schedule, and on real processes. An election among all eight nodes has too many schedules
// to exhaust, so the checker takes the whole without one, a smaller whole with one, and each component alone.
#include <fmt/format.h>

#include "core/measure/benchmark.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/candidates.h"
#include "core/verify/verify.h"
#include "tests/samples/paxos_support.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::paxos_test {
namespace {

/// Only the number of states bounds the search, so that a slow machine gives the same verdict.
Verification verified(const ProgramPtr& original, const ProgramPtr& other, int timerFirings = 2) {
    return verify(original, other, {.timerFirings = timerFirings, .maxTime = std::chrono::hours(1)}).value.value();
}

std::string withOneRequest() {
    return replaced(sampleText("paxos.ded"), R"(.send request@proposer((client[0], 2, "cake")))", "");
}

/// The sample's text from one mark up to another.
std::string excerpt(const std::string& from, const std::string& until) {
    const std::string text = sampleText("paxos.ded");
    const std::size_t start = text.find(from);
    return text.substr(start, text.find(until) - start);
}

/// The steps that rewrite the acceptors, or else the others.
Recipe stepsFor(bool acceptors) {
    Recipe steps = recipeOf(sampleText("paxos.recipe"));
    std::erase_if(steps, [&](const Step& step) { return (componentOf(step).text == "acceptor") != acceptors; });
    return steps;
}

/// Peers that say what the client tells them to, and show it what they get. Proposer 1 is elected, recovers slot 1,
/// fills slot 0, and gets its request chosen in slot 2. A refusal deposes it at any time, racing with a new request.
constexpr const char* peersOfProposer = R"(
.component acceptor 3
.input promise(ballot, highest)
.input vote(ballot, slot, command, highest)
.output canvassed(ballot)
.output proposed(ballot, slot, command)
log(1, 0, (client[0], 7, "old")) :- self(acceptor[1])
p1b@proposer[1](seal<log>, me, b, highest) :~ log(_, _, _), promise(b, highest), self(me)
p2b@proposer[1](me, b, s, command, highest) :~ vote(b, s, command, highest), self(me)
canvassed@c(b) :~ p1a(_, b, _), self(acceptor[0]), client(c)
proposed@c(b, s, command) :~ p2a(_, b, s, command), self(acceptor[0]), client(c)

.component replica
.input claim(slot)
.output learnt(slot, command)
progress@proposer[1](me, s) :~ claim(s), self(me)
learnt@c(s, command) :~ decision(s, command), client(c)

.send request@proposer[1]((client[0], 1, "tea"))
.send promise@acceptor[0](1, 1) after canvassed(1)
.send promise@acceptor[1](1, 1) after canvassed(1)
.send vote@acceptor[0](1, 2, (client[0], 1, "tea"), 1) after proposed(1, 2, _)
.send vote@acceptor[1](1, 2, (client[0], 1, "tea"), 1) after proposed(1, 2, _)
.send vote@acceptor[2](1, 1, (client[0], 7, "old"), 2) after proposed(1, 1, _)
.send request@proposer[1]((client[0], 2, "cake")) after learnt(2, _)
)";

/// Two ballots read the log while three writes, two of them to one slot, go to different partitions.
constexpr const char* peersOfAcceptor = R"(
.component proposer
.input read(ballot)
.input write(ballot, slot, command)
.output found(ballot, slot, accepted, command)
.output answered(ballot, highest)
.output written(ballot, slot, highest)
p1a@acceptor[0](me, b, 0) :~ read(b), self(me)
p2a@acceptor[0](me, b, s, command) :~ write(b, s, command), self(me)
found@c(b, s, earlier, command) :~ p1b(s, earlier, command, _, b, _), client(c)
answered@c(b, highest) :~ p1bSealed(_, b, highest), client(c)
written@c(b, s, highest) :~ p2b(_, b, s, _, highest), client(c)

.send read@proposer[0](1)
.send read@proposer[0](2)
.send write@proposer[0](1, 0, "tea")
.send write@proposer[0](2, 0, "jam")
.send write@proposer[0](2, 1, "cake") after written(2, 0, _)
)";

}  // namespace

class PaxosTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void theProgramsHaveThePapersSizes() {
        const ProgramPtr paxos = load(sampleText("paxos.ded"));
        QCOMPARE(paxos->nodeCount(), 8);
        QCOMPARE(rewritten(paxos, sampleText("paxos.recipe")).expanded()->nodeCount(), 29);
        QCOMPARE(rewritten(paxos, sampleText("paxos_20.recipe")).expanded()->nodeCount(), 20);
        QCOMPARE(load(sampleText("comp_paxos.ded"))->nodeCount(), 20);
    }

    void theSurveyFindsTheProxyLeaders() {
        const Variant paxos(load(sampleText("paxos.ded")));
        std::string offered;
        for (const Candidate& candidate : survey(paxos).candidates) offered += toString(candidate.step) + "\n";
        VERIFY_CONTAINS(offered, "split proposer p2a as");
        VERIFY_CONTAINS(offered, "using asymmetric: ballots/3 votes tally chosen due decision\n");
        VERIFY_CONTAINS(offered, "partition acceptor 3 using partial");
        // The proposer is all of one piece, and moving it whole would only add a hop.
        QVERIFY2(offered.find("using mutual") == std::string::npos, offered.c_str());
    }

    void theRecipeVerifies_data() {
        QTest::addColumn<QString>("file");
        QTest::newRow("29 nodes") << "paxos.recipe";
        QTest::newRow("20 nodes") << "paxos_20.recipe";
    }

    void theRecipeVerifies() {
        QFETCH(const QString, file);
        const std::string recipe = sampleText(file.toStdString());
        const ProgramPtr whole = load(withOneRequest());
        const Verification steady = verified(whole, rewritten(whole, recipe).expanded(), 0);
        QVERIFY2(steady.verdict == Verdict::Equivalent, steady.summary.c_str());

        const std::string smaller =
            replaced(replaced(withOneRequest(), "acceptor 3", "acceptor 1"), "replica 3", "replica 1");
        const Verification electing = verified(load(smaller), rewritten(load(smaller), recipe).expanded());
        QVERIFY2(electing.verdict == Verdict::Equivalent, electing.summary.c_str());
        // Two firings are enough for a second leader to get a command chosen.
        QCOMPARE(verified(load(smaller + ".never chosen(1, _, _)"), nullptr).verdict, Verdict::Different);
    }

    void eachStepVerifiesOnItsComponentAlone_data() {
        QTest::addColumn<bool>("acceptors");
        QTest::addColumn<QString>("text");
        QTest::addColumn<QStringList>("reachable");
        QTest::newRow("proposer") << false
                                  << QString::fromStdString(excerpt("#", ".component acceptor") + peersOfProposer)
                                  << QStringList{R"(proposed(1, 0, (_, 0, "")))", R"(proposed(1, 1, (_, 7, "old")))",
                                                 R"(proposed(1, 3, (_, 2, "cake")))", "ballot(2)"};
        QTest::newRow("acceptor") << true
                                  << QString::fromStdString(
                                         replaced(excerpt(".component acceptor", ".component replica"), "acceptor 3",
                                                  "acceptor 1") +
                                         peersOfAcceptor)
                                  << QStringList{R"(found(1, 1, 2, "cake"))", "written(1, 0, 2)"};
    }

    void eachStepVerifiesOnItsComponentAlone() {
        QFETCH(const bool, acceptors);
        QFETCH(const QString, text);
        QFETCH(const QStringList, reachable);
        for (const QString& fact : reachable) {
            const Verification result = verified(load((text + ".never " + fact).toStdString()), nullptr);
            QVERIFY2(result.verdict == Verdict::Different, qPrintable("the scenario never reaches " + fact));
        }
        Variant variant(load(text.toStdString()));
        QVERIFY(!stepsFor(acceptors).empty());
        for (const Step& step : stepsFor(acceptors)) {
            const Variant next = applyStep(variant, step).variant.value();
            const Verification result = verified(variant.expanded(), next.expanded());
            QVERIFY2(result.verdict == Verdict::Equivalent,
                     fmt::format("{}: {}", toString(step), result.summary).c_str());
            variant = next;
        }
    }

    void realProcessesGoOnAfterAKill_data() {
        QTest::addColumn<Version>("version");
        QTest::addColumn<QString>("victim");
        for (const auto& [version, name] : versions) {
            for (const char* victim : {"proposer[0]", "acceptor[1]", "replica[2]"})
                QTest::addRow("%s: %s", name, victim) << version << victim;
        }
    }

    /// The kill falls in the warm-up, and the window then lasts until it has its answers, however long they take.
    void realProcessesGoOnAfterAKill() {
        QFETCH(const Version, version);
        QFETCH(const QString, victim);
        constexpr int clients = 8;
        BenchmarkSettings settings{
            .launch = {std::filesystem::path(qgetenv("PERDIX_BIN_DIR").toStdString()) / "perdix"},
            .clients = {clients},
            .duration = Seconds(120),
            .warmup = Seconds(0.1),
            .kills = {{victim.toStdString(), Seconds(0.05)}}};
        settings.measuredCommands = 2 * clients;
        const auto result = benchmark(programOf(version, textOf(version)), settings);
        COMPARE_TEXT(render(result.diagnostics), "");
        const LoadPoint& point = result.found.points.at(0);
        QVERIFY(point.kills.at(0).answeredAfter >= clients);
        QCOMPARE(point.strayReplies, 0U);
    }

    void aCoordinatorKeepsReadsOfTheLogLinearizable() {
        const ProgramPtr acceptor = load(sampleText("paxos_acceptor.ded"));
        const Variant partitioned = rewritten(acceptor, sampleText("paxos_acceptor.recipe"));
        QCOMPARE(verified(acceptor, partitioned.expanded()).verdict, Verdict::Equivalent);
    }

    void withoutOneAReadHasTheSecondWriteAlone() {
        const std::string uncoordinated = sampleText("paxos_uncoordinated.ded");
        const std::string strangeRead = R"(p1b(1, 2, "cake", 1, 2))";
        const Verification alone = verified(load(uncoordinated), nullptr);
        QCOMPARE(alone.counterexample.value().flaw, Flaw::BrokenProperty);
        VERIFY_CONTAINS(alone.counterexample->explanation, strangeRead);

        // The comparison finds it too, without being told what to look for.
        const Verification compared =
            verified(load(sampleText("paxos_acceptor.ded")), load(replaced(uncoordinated, ".never", "# ")));
        std::string history;
        for (const HistoryEntry& entry : compared.counterexample.value().history) history += toString(entry) + "\n";
        VERIFY_CONTAINS(history, "receive " + strangeRead);
        QVERIFY2(history.find("receive p1b(0,") == std::string::npos, history.c_str());
    }
};

const Suite<PaxosTest> suite("paxos_test");

}  // namespace perdix::test::paxos_test

#include "paxos_test.moc"
