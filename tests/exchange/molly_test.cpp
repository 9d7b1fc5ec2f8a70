#include "core/language/files.h"
#include "core/language/lockstep/program.h"
#include "core/language/lockstep/text.h"
#include "core/rewrite/candidates.h"
#include "core/simulate/random_schedule.h"
#include "tests/exchange/importing.h"
#include "tests/support/checks.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::molly_test {

using namespace exchange;
using namespace language;
using namespace simulate;

namespace {

using Words = std::vector<std::string>;

Imported importText(const std::string& text, const Words& outputs = {}, const Words& nodes = {}) {
    return Imported(importProgram({makeSource("nowhere/near/m.ded", text)},
                                  {.dialect = Dialect::Molly, .nodes = nodes, .outputs = outputs}));
}

Imported importGossip(const Words& outputs) {
    return Imported(importFiles(
        {foreignPath("gossip/rumour.ded"), foreignPath("gossip/rumour_assert.ded"), foreignPath("gossip/ring.ded")},
        {.dialect = Dialect::Molly, .outputs = outputs}));
}

std::string factsOf(const Simulation& simulation, const std::string& relation) {
    const NodeTrace& node =
        simulation.trace().nodes[simulation.executable().deployment().instancesOf(ComponentId(0)).front()];
    std::string text;
    for (const Fact& fact : node.factsAt(node.ticks.size() - 1, relation)) text += toString(fact);
    return text;
}

}  // namespace

class MollyTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void anImportRuns() {
        const ProgramPtr program = load(importGossip({"Heard", "stale"}).text);
        QCOMPARE(program->nodeCount(), 3);
        for (std::uint64_t seed = 0; seed < 5; ++seed) {
            COMPARE_TEXT(outputsOf(program, seed),
                         R"(Heard("ann", "cake") Heard("ann", "tea") Heard("bo", "cake") Heard("bo", "tea") )"
                         R"(Heard("cy", "cake") Heard("cy", "tea") stale("ann", "cake") stale("ann", "tea"))");
        }
    }

    void anImportInRoundsPrintsBackAsItIs() {
        const Imported gossip(importFiles(
            {foreignPath("gossip/rumour.ded"), foreignPath("gossip/rumour_assert.ded"), foreignPath("gossip/ring.ded")},
            {.dialect = Dialect::Molly, .lockstep = true}));
        for (const char* part : {"\npre(Rumour) :- ", "\n.relation silence(", "/* It is stale three ticks"})
            VERIFY_CONTAINS(gossip.text, part);
        const SourcePtr source = makeSource("rounds.ded", gossip.text);
        const Outcome<LockstepProgramPtr> loaded = loadLockstep(source);
        COMPARE_TEXT(render(loaded.diagnostics), "");
        COMPARE_TEXT(printLockstep((*loaded.value)->syntax), gossip.text);
        QVERIFY(!guessDialect(source));
    }

    void anImportOffersRewrites() {
        const Imported echo = importText(R"(ping("b", "a", 1)@async :- up("a"); up("a")@1; up("b")@1;
            pong(From, N)@async :- ping(Me, From, N);
            got(Me, N) :- pong(Me, N);
            got(Me, N)@next :- got(Me, N);)");
        QVERIFY(!survey(Variant(load(echo.text))).candidates.empty());
    }

    void assertionsAreLeftOutButNotTheStateThatTheyRead() {
        const Imported gossip = importGossip({});
        for (const char* part :
             {"rumour_assert.ded:1:1: warning: left out: `unaware` belongs to the assertions",
              "rumour_assert.ded:2:1: warning: left out: `pre`", "`silence` is read but never defined",
              "alarm.ded:4:1: warning: `counting` counts ticks", "rumour.ded:16:1: warning: nodes share no clock"})
            VERIFY_CONTAINS(gossip.complaints, part);
        for (const char* part : {"#   pre(Rumour) :- Heard(Node, Rumour)", "// the ring stays",
                                 "/* It is stale three ticks", "\nHeard(Node, Rumour) :+ Heard(Node, Rumour)\n"})
            VERIFY_CONTAINS(gossip.text, part);
        QCOMPARE(QString::fromStdString(gossip.text).count(R"(next("ann", "bo"))"), 1);
    }

    void countersAndTimedFactsWaitForTheTimer() {
        Simulation simulation(
            load(importText(R"(left("a", 3)@1; seen(N, X)@next :- seen(N, X); seen(N, X) :- late(N, X);
            left(N, T - 1)@next :- left(N, T), T > 0; late("a", 9)@3;)")
                     .text),
            {});
        const NodeId node = simulation.executable().deployment().instancesOf(ComponentId(0)).front();
        for (const char* expected : {R"(left("a", 3))", R"(left("a", 2))", R"(left("a", 1)seen("a", 9))"}) {
            COMPARE_TEXT(factsOf(simulation, "left") + factsOf(simulation, "seen"), expected);
            simulation.apply(TickEvent{node, {}, {TimerId(0)}});
        }
        QVERIFY(simulation.unsettled().empty());
    }

    void aCountThatEventsDriveIsNoClock() {
        const Imported imported = importText(R"(n("a", 0)@1; bump("a")@1; n(A, X + 1)@next :- n(A, X), bump(A);
            n(A, X)@next :- n(A, X), notin bump(A);)",
                                             {"n"});
        COMPARE_TEXT(outputsOf(load(imported.text)), R"(n("a", 0) n("a", 1))");
        QVERIFY(imported.text.find(".timer") == std::string::npos);
    }

    void looseRulesAreWarnedOf() {
        const Imported imported = importText(R"(has("a", 1)@1; has("b", 2)@1; knows("a", "b")@1;
has(B, X) :- has(A, X), knows(A, B);
has(N, X)@next :- has(N, X);
news(N, X) :- has(N, X), notin has(N, X)@1;
both(A, X) :- has(A, X), has(B, X), A != B;
holders("a", count<N>) :- has(N, _);
alive(N) :- has(N, _), notin crash(_, N, _);)",
                                             {"news", "alive"});
        for (const char* part :
             {"m.ded:2:1: warning: this head is at another node than its body, so it becomes a message",
              "m.ded:4:26: warning: `hasAt1` keeps the facts of `has`",
              "m.ded:5:1: warning: left out: this rule reads `has` at other nodes",
              "m.ded:6:1: warning: left out: this rule aggregates over several nodes",
              "m.ded:7:24: warning: no node can know of crashes"})
            VERIFY_CONTAINS(imported.complaints, part);
        COMPARE_TEXT(outputsOf(load(imported.text)), R"(alive("a") alive("b") news("b", 1))");
    }

    void aRuleOverTablesRunsOnItsOwnNodeAlone() {
        const Imported imported = importText(R"(peer("a", "b")@1; peer("b", "a")@1; peer(A, B)@next :- peer(A, B);
            peers(A, count<B>) :- peer(A, B); hello(B, A)@async :- peer(A, B); senders(B, count<A>) :- hello(B, A);)",
                                             {"peers"});
        const Simulation simulation(load(imported.text), {});
        COMPARE_TEXT(factsOf(simulation, "peers"), R"(peers("a", 1))");
        QVERIFY(
            std::ranges::all_of(simulation.trace().messages, [](const Message& one) { return one.from != one.to; }));
    }

    void ourOwnWordsMayBeNames() {
        const Imported imported = importText(R"(client("a", 1)@1; node("a")@1; here("a")@2;
            delay(N, X)@async :- client(N, X), node(N); self(N, X) :- delay(N, X);)",
                                             {"self"});
        COMPARE_TEXT(outputsOf(load(imported.text)), R"(self("a", 1))");
    }

    void theNodesMayBeGiven() {
        const Imported imported =
            importText(R"(up("a")@1; up("z")@1; hi("b")@async :- up(N);)", {"hi"}, {"a", "b", "c"});
        QCOMPARE(load(imported.text)->nodeCount(), 3);
        COMPARE_TEXT(outputsOf(load(imported.text)), R"(hi("b"))");
        VERIFY_CONTAINS(imported.complaints, R"(1:12: warning: left out: "z" is not among the nodes)");
        VERIFY_CONTAINS(importText("p(N) :- q(N);").complaints, "no fact names a node");
    }

    void aMissingIncludeIsLookedForNearby() {
        const Scratch folder;
        folder.write("all/util/facts.ded", "include \"main.ded\";\nup(\"a\")@1;");
        const auto main = folder.write("all/commit/main.ded", "include \"lib/facts.ded\";\ninclude \"gone.ded\";");
        const Imported imported(importFiles({main}, {.dialect = Dialect::Molly, .outputs = {"up"}}));
        VERIFY_CONTAINS(imported.complaints,
                        "main.ded:1:9: warning: there is no lib/facts.ded, so ../util/facts.ded is used");
        VERIFY_CONTAINS(imported.complaints, "main.ded:2:9: warning: there is no gone.ded, here or in a folder nearby");
        COMPARE_TEXT(outputsOf(load(imported.text)), R"(up("a"))");
    }

    void badInputIsAnError() {
        VERIFY_CONTAINS(importText("p(A) :- q(A)\nr(A) :- q(A);").complaints, "m.ded:1:13: error: expected `;`");
        VERIFY_CONTAINS(importText("p(A)@later :- q(A);").complaints,
                        "m.ded:1:6: error: expected `next`, `async` or a tick");
        VERIFY_CONTAINS(importText("// nothing").complaints, "error: there is no rule or fact");
        VERIFY_CONTAINS(importText("log(A) :- q(A);", {"lag"}).complaints,
                        "no relation `lag` to report, did you mean `log`?");
    }

    void dialectsAreToldApart() {
        const auto guess = [](const std::filesystem::path& path) { return guessDialect(*readSource(path).value); };
        for (const char* name : {"rumour.ded", "ring.ded", "rumour_assert.ded", "lib/alarm.ded"})
            QCOMPARE(guess(foreignPath("gossip") / name), Dialect::Molly);
        for (const char* name : {"house.rs", "main.rs"})
            QCOMPARE(guess(foreignPath("auction") / name), Dialect::Hydroflow);
        for (const std::filesystem::path& path : allPrograms()) QVERIFY2(!guess(path), path.c_str());
        QVERIFY(!guessDialect(makeSource("part.ded", ".include \"more.ded\"\np(1)")));
    }
};

const Suite<MollyTest> suite("molly_test");

}  // namespace perdix::test::molly_test

#include "molly_test.moc"
