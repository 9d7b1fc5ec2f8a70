#include <fmt/format.h>

#include "core/language/files.h"
#include "core/simulate/proof/outline.h"
#include "core/simulate/proof/prover.h"
#include "core/simulate/random_schedule.h"
#include "core/simulate/schedule.h"
#include "tests/random/logic_programs.h"
#include "tests/random/protocols.h"
#include "tests/simulate/proof_audit.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::proof_test {

using namespace language;
using namespace simulate;

namespace {

TracePtr played(const ProgramPtr& program, SimulationOptions options = {}, FaultBounds faults = {}) {
    Simulation simulation(program, options);
    playScenario(simulation, {.maxTicks = 80, .faults = faults});
    return std::make_shared<const Trace>(simulation.trace());
}

TracePtr replayed(const std::string& program, const std::string& schedule) {
    const Outcome<Simulation> outcome = replaySchedule(load(program), makeSource("test.schedule", schedule));
    if (!outcome.value) throw std::runtime_error(render(outcome.diagnostics));
    return std::make_shared<const Trace>(outcome.value->trace());
}

ProofNode treeOf(const TracePtr& trace, const std::string& fact) {
    return explainFact(trace, parseFactPattern(trace->executable->program(), makeSource("FACT", fact)).value.value())
        .front();
}

std::string printProof(const ProofNode& tree, const CheckedProgram& program) {
    return printOutline(outlineOf({tree}), program);
}

std::string explained(const TracePtr& trace, const std::string& fact) {
    return printProof(treeOf(trace, fact), trace->executable->program());
}

/// Rechecks the run, and the proof of every fact at both ends of every stretch in which it held.
std::map<ProofKind, int> audit(const TracePtr& trace) {
    Auditor auditor(trace);
    auditor.checkTicks();
    for (const NodeId node : trace->nodes.ids()) {
        for (const auto& [fact, spans] : trace->nodes[node].spans) {
            for (const TickSpan span : spans) {
                for (const Tick tick : {std::min<Tick>(span.last, trace->nodes[node].ticks.size() - 1), span.first})
                    auditor.checkProof(proofOf(trace, fact, {node, tick}));
            }
        }
    }
    return auditor.checked();
}

/// Asks for the facts that another run has and this one lacks.
std::map<ProofKind, int> auditMissing(const TracePtr& trace, const TracePtr& other) {
    Auditor auditor(trace);
    for (const NodeId node : trace->nodes.ids()) {
        for (const auto& [fact, spans] : other->nodes[node].spans) {
            const FactPattern pattern{
                fact.relation, {fact.values.begin(), fact.values.end()}, trace->executable->deployment()[node].address};
            if (!trace->nodes[node].spans.contains(fact)) auditor.checkWhyNot(explainFact(trace, pattern).front());
        }
    }
    return auditor.checked();
}

void addTo(std::map<ProofKind, int>& total, const std::map<ProofKind, int>& more) {
    for (const auto& [kind, count] : more) total[kind] += count;
}

constexpr const char* shop = R"(.component shop
.input stock(item, n)
.input order(item)
.input recall(item)
.output shipped(item)
shelf(i, n) :- stock(i, n)
shelf(i, n) :+ shelf(i, n), !order(i)
recalled(i) :- recall(i)
.persist recalled
shipped@c(i) :~ order(i), shelf(i, n), n > 0, !recalled(i), client(c)
)";

/// The work that it takes to explain a decision of voting among so many participants.
std::uint64_t workOfExplaining(int participants) {
    std::string text = (*readSource(sourcePath("samples/voting.ded")).value)->text;
    const std::string usual = "participant 3";
    text.replace(text.find(usual), usual.size(), fmt::format("participant {}", participants));
    const ProgramPtr program = load(text);
    Simulation simulation(program, {});
    playScenario(simulation, {});
    const auto prover = std::make_shared<const Prover>(std::make_shared<const Trace>(simulation.trace()));
    const FactPattern decided = parseFactPattern(*program, makeSource("FACT", "decided(1, _)")).value.value();
    outlineOf(explainFact(prover, decided), {.everything = true});
    return prover->work();
}

/// The lines of a schedule in which the shop takes each of these inputs in a tick of its own.
std::string giving(const std::vector<std::string>& inputs) {
    std::string schedule;
    for (const std::string& input : inputs) {
        const std::size_t bracket = input.find('(');
        schedule += fmt::format("send {}@shop[0]{}\ntick shop[0] takes {}\n", input.substr(0, bracket),
                                input.substr(bracket), input);
    }
    return schedule;
}

}  // namespace

class ProofTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void proofsOfTheCasesAreTrue() {
        int audited = 0;
        for (const std::filesystem::path& path : allPrograms()) {
            const ProgramPtr program = loadFile(path);
            if (!Moment::canRun(*program)) continue;
            for (const Pacing pacing : {Pacing::Settling, Pacing::AnyTick}) {
                const TracePtr trace = played(program, {1, pacing});
                // A node that never settles has a thousand ticks for each input.
                if (std::ranges::any_of(trace->nodes, [](const NodeTrace& node) { return node.ticks.size() > 200; }))
                    continue;
                try {
                    audited += audit(trace).empty() ? 0 : 1;
                } catch (const AuditFailure& failure) {
                    QFAIL(fmt::format("{}: {}", path.string(), failure.what()).c_str());
                }
            }
        }
        QVERIFY(audited > 100);
    }

    void proofsOfRandomProgramsAreTrue() {
        std::map<ProofKind, int> checked;
        for (std::uint64_t seed = 0; seed < 150; ++seed) {
            Dice dice(seed);
            const std::string text = seed % 10 == 0 ? randomLogicProgram(dice).dedalus : toString(randomProtocol(dice));
            if (!Moment::canRun(*load(text))) continue;
            const TracePtr trace = played(load(text), {seed, dice.oneOf({Pacing::Settling, Pacing::AnyTick})}, {1, 0});
            try {
                addTo(checked, audit(trace));
            } catch (const AuditFailure& failure) {
                QFAIL(fmt::format("{}\n{}{}", failure.what(), text, printSchedule(*trace)).c_str());
            }
        }
        for (const ProofKind kind :
             {ProofKind::Derived, ProofKind::CarriedOver, ProofKind::Sent, ProofKind::Kept, ProofKind::ClientInput,
              ProofKind::Timer, ProofKind::Static, ProofKind::Condition, ProofKind::Absent, ProofKind::GroupMember})
            QVERIFY2(checked[kind] >= 20, std::to_string(static_cast<int>(kind)).c_str());
    }

    void missingFactsOfRandomProgramsStopAtALiteralThatNeverHoldsWithTheOthers() {
        std::map<ProofKind, int> checked;
        for (std::uint64_t seed = 0; seed < 500; ++seed) {
            Dice dice(seed);
            const std::string text = toString(randomProtocol(dice));
            const ProgramPtr program = load(text);
            if (!Moment::canRun(*program)) continue;
            const TracePtr trace = played(program, {seed}, {3, 0});
            try {
                addTo(checked, auditMissing(trace, played(program, {seed + 1})));
            } catch (const AuditFailure& failure) {
                QFAIL(fmt::format("{}\n{}{}", failure.what(), text, printSchedule(*trace)).c_str());
            }
        }
        QVERIFY(checked[ProofKind::FailedRule] > 200);
        QVERIFY(checked[ProofKind::Undelivered] > 50);
    }

    void theAuditCatchesFalseSteps() {
        const TracePtr trace =
            replayed(shop, giving({"stock(1, 5)", "stock(1, 6)", "order(1)"}) + "receive shipped(1)");
        const ProofNode truth = treeOf(trace, "shipped(1)");
        Auditor(trace).checkProof(truth);
        const auto withChildren = [](ProofNode node, const std::vector<ProofNode>& children) {
            node.unfold = [children] { return children; };
            return node;
        };
        std::vector<ProofNode> lies(4, truth);
        lies[0].bindings["n"] = {7};
        --lies[1].from->tick;
        std::vector<ProofNode> children = truth.children();
        children[1].from->tick = 0;
        lies[2] = withChildren(truth, children);
        children = truth.children();
        children.erase(children.begin() + 3);
        lies[3] = withChildren(truth, children);
        for (const ProofNode& lie : lies) QVERIFY_THROWS_EXCEPTION(AuditFailure, Auditor(trace).checkProof(lie));
    }

    void aProofReadsAsATree() {
        const TracePtr trace = replayed(shop, giving({"stock(1, 5)", "recall(2)", "order(1)"}) + "receive shipped(1)");
        COMPARE_TEXT(explained(trace, "shipped(_)"), R"(shipped(1)  at the client, sent by shop[0] at tick 5
│ line 10: shipped@c(i) :~ order(i), shelf(i, n), n > 0, !recalled(i), client(c)  with c = client[0], i = 1, n = 5
├─ order(1)  on shop[0] at tick 5, sent by the client
├─ shelf(1, 5)  on shop[0], kept from tick 1 to 5
│  │ line 7: shelf(i, n) :+ shelf(i, n), !order(i)
│  └─ shelf(1, 5)  on shop[0] at tick 1
│     │ line 6: shelf(i, n) :- stock(i, n)  with i = 1, n = 5
│     └─ stock(1, 5)  on shop[0] at tick 1, sent by the client
├─ 5 > 0
├─ !recalled(1)  absent on shop[0] at tick 5
└─ client(client[0])
)");
    }

    void factsThatSupportEachOtherRestOnSomethingElse() {
        const TracePtr trace = played(load(R"(.component a
.input start(n)
next(1, 2); next(2, 3); next(3, 1)
seen(m) :- seen(n), next(n, m)
seen(n) :- start(n)
.send start@a[0](1))"));
        audit(trace);
        QCOMPARE(treeOf(trace, "seen(1)").children().size(), 1U);
        VERIFY_CONTAINS(explained(trace, "seen(3)"), "start(1)");
    }

    void eachBundleIsProvedByItsOwnMatch() {
        const TracePtr trace = played(load(R"(.component a
.input go()
item(1, 10); item(2, 20); shelf(1); shelf(2)
copy@d(seal<item>, 0) :~ go(), shelf(s), item(s, _), b(d)
.component b
got(n) :- copy(_, n, _)
.send go@a[0]())"));
        audit(trace);
        VERIFY_CONTAINS(explained(trace, "got(10)"), "s = 1");
        VERIFY_CONTAINS(explained(trace, "got(20)"), "s = 2");
    }

    void aFactThatItsReceiverNeverReadsHasStillArrived() {
        const TracePtr trace = played(load(R"(.component a
.input go()
ping@d() :~ go(), b(d)
.component b
.send go@a[0]())"));
        VERIFY_CONTAINS(explained(trace, "ping()"), "ping()  on b[0] at tick 1, sent by a[0] at tick 1");
    }

    void whyNot_data() {
        QTest::addColumn<QString>("schedule");
        QTest::addColumn<QString>("first");
        QTest::addColumn<QString>("then");
        const auto row = [](const char* name, const std::string& schedule, const char* first, const char* then) {
            QTest::newRow(name) << QString::fromStdString(schedule) << first << then;
        };
        row("no input", giving({"stock(1, 5)"}), "stops at `order(1)`", "the client never sent it");
        row("no state", giving({"order(1)"}), "stops at `shelf(1, n)`", "stops at `stock(1, n)`");
        row("too early", giving({"order(1)", "stock(1, 5)"}), "stops at `shelf(1, n)`",
            "does not hold yet on shop[0] at tick 1; it first does at tick 3");
        row("comparison", giving({"stock(1, 0)", "order(1)"}), "stops at `0 > 0`", "0 > 0  does not hold");
        row("negation", giving({"stock(1, 5)", "recall(1)", "order(1)"}), "stops at `!recalled(1)`",
            "recall(1)  on shop[0] at tick 3, sent by the client");
        row("in flight", giving({"stock(1, 5)", "order(1)"}), "still in flight to client[0]",
            "sent by shop[0] at tick 3");
        row("dropped", giving({"stock(1, 5)", "order(1)"}) + "drop shipped(1)", "dropped on its way to client[0]",
            "kept from tick 1 to 3");
        row("crashed", "crash shop[0]\nsend order@shop[0](1)", "stops at `order(1)`",
            "still in flight to shop[0], which has stopped");
    }

    void whyNot() {
        QFETCH(const QString, schedule);
        QFETCH(const QString, first);
        QFETCH(const QString, then);
        const TracePtr trace = replayed(shop, schedule.toStdString());
        const ProofNode tree = treeOf(trace, "shipped(1)");
        QCOMPARE(tree.kind, ProofKind::Missing);
        const std::vector<ProofNode> causes = tree.children();
        QCOMPARE(causes.size(), 1U);
        VERIFY_CONTAINS(causes.front().reason, first.toStdString());
        VERIFY_CONTAINS(explained(trace, "shipped(1)"), then.toStdString());
    }

    void aFactThatWasDroppedSaysWhatDroppedIt() {
        const TracePtr trace = replayed(shop, giving({"stock(1, 5)", "order(1)", "recall(2)"}));
        const ProofNode tree =
            proofOf(trace, {"shelf", {{1}, {5}}}, {*trace->executable->deployment().find({"shop"}), 6});
        COMPARE_TEXT(tree.reason, "no longer holds on shop[0] at tick 6; it last did at tick 3");
        VERIFY_CONTAINS(printProof(tree, trace->executable->program()),
                        "stops at `!order(1)`, at best on shop[0] at tick 3");
    }

    void onlyFactsThatMatchANegationAreBlamed() {
        const TracePtr trace = played(load(R"(.component a
.input go(n)
pair((1, 7)); pair((2, 8))
free(n) :- go(n), !pair((n, _))
.send go@a[0](2))"));
        const std::vector<ProofNode> blockers =
            treeOf(trace, "free(2)").children().front().children().back().children();
        QCOMPARE(blockers.size(), 1U);
        COMPARE_TEXT(blockers.front().text, "pair((2, 8))");
    }

    void anAggregateThatGivesAnotherValueSaysWhich() {
        const TracePtr trace = played(loadFile(sourcePath("tests/cases/decouple/threshold.ded")));
        VERIFY_CONTAINS(explained(trace, "tally(1, 2)"), "but gives `tally(1, 3)`");
    }

    void theTickThatMattersIsBlamedWhateverTheOrderOfTheBody() {
        for (const std::string body : {"ask(id), !locked()", "!locked(), ask(id)"}) {
            const TracePtr trace = played(load(fmt::format(R"(.component a
.input ask(id)
.output ok(id)
wants(id) :- {}
granted(min<id>) :- wants(id)
locked() :+ granted(_)
.persist locked
ok@c(id) :~ granted(id), client(c)
.send ask@a[0](1)
.send ask@a[0](2) after ok(1))",
                                                           body)));
            const std::string tree = explained(trace, "granted(2)");
            VERIFY_CONTAINS(tree, "wants(2)");
            VERIFY_CONTAINS(tree, "stops at `!locked()`");
        }
    }

    void aCountThatFallsShortNamesTheMatchThatItLacks() {
        const TracePtr trace = replayed(R"(.component chair
.input vote(who)
member(1); member(2)
votes(w) :- vote(w), member(w)
.persist votes
tally(count<w>) :- votes(w)
passed() :- tally(n), n >= 2
.send vote@chair[0](1))",
                                        "send vote@chair[0](1)\ntick chair[0] takes vote(1)");
        const std::string tree = explained(trace, "passed()");
        VERIFY_CONTAINS(tree, "stops at `1 >= 2`");
        VERIFY_CONTAINS(tree, "one more match");
    }

    void aSumBlamesTheTickInWhichAMatchWasStopped() {
        const TracePtr trace = played(load(R"(.component a
.input bid(who, v)
.output seen(who)
valid(v) :- bid(w, v), !banned(w)
banned(2) :+ bid(1, _)
.persist banned
total(sum<v>) :- valid(v)
seen@c(w) :~ bid(w, _), client(c)
.send bid@a[0](1, 5)
.send bid@a[0](2, 7) after seen(1))"));
        VERIFY_CONTAINS(explained(trace, "total(7)"), "stops at `!banned(2)`");
    }

    void aSubtreeIsShownOnceAndDepthCutsTheRest() {
        const TracePtr trace = played(load(R"(.component a
.input start(n)
at(n) :- start(n)
left(n) :- at(n)
right(n) :- at(n)
at(n + 1) :- left(n), right(n), n < 100
.send start@a[0](0))"));
        const Outline whole = outlineOf({treeOf(trace, "at(100)")});
        QVERIFY(whole.trees.front().size() < 600);
        QVERIFY(!whole.cutDepth);
        QCOMPARE(std::ranges::count(whole.trees.front(), Cutoff::Repeated, &OutlineEntry::cutoff), 100);
        const Outline shallow = outlineOf({treeOf(trace, "at(100)")}, {.depth = 2});
        QCOMPARE(std::ranges::max(shallow.trees.front(), {}, &OutlineEntry::depth).depth, 2U);
        QCOMPARE(shallow.cutDepth, 2U);
    }

    void theWorkOfAProofGrowsAsItsSizeDoes() { QVERIFY(workOfExplaining(200) < 6 * workOfExplaining(50)); }

    void aSearchWithoutEndIsCutOff() {
        const TracePtr trace = played(load(R"(.component a
.input start(n)
at(n) :- start(n)
at(n) :- at(n + 1), range(0, 1000, n))"));
        const std::vector<OutlineEntry> outline = outlineOf({treeOf(trace, "at(0)")}).trees.front();
        QVERIFY(std::ranges::count(outline, Cutoff::Endless, &OutlineEntry::cutoff) > 0);
        QVERIFY(outline.size() < 300);
    }

    void aSchematicTreeFollowsMessagesAndEndsWhereItRepeats() {
        const ProgramPtr program = load(R"(limit(2)
.component front
.input ask(n)
.timer beat 1s
job@d(n) :~ ask(n), !beat(), back(d)
.component back
todo(n) :- job(n), limit(n)
todo(n) :+ todo(n), n > 0
)");
        const ComponentId back = *program->syntax.findComponent("back");
        COMPARE_TEXT(printProof(schematicTree(program, back, *program->findRelation(back, "todo")), *program),
                     R"(todo(n)  on back
├─ todo(n) :- job(n), limit(n)  on back
│  │ line 7
│  ├─ job(n)  on back
│  │  └─ job@d(n) :~ ask(n), !beat(), back(d)  sent by front
│  │     │ line 5
│  │     ├─ ask(n)  on front, from clients
│  │     ├─ !beat()  on front, a timer
│  │     └─ back(d)  static
│  └─ limit(n)  static
└─ todo(n) :+ todo(n), n > 0  on back, a tick earlier
   │ line 8
   ├─ todo(n)  on back, as above
   └─ n > 0
)");
    }

    void everyRuleHasASchematicTreeWithAChildForEachLiteral() {
        for (const std::filesystem::path& path : allPrograms()) {
            const ProgramPtr program = loadFile(path);
            for (const ComponentId component : program->syntax.components.ids()) {
                for (const RuleRef ref : program->rulesOf(component)) {
                    const std::vector<OutlineEntry> outline = outlineOf({schematicTree(program, ref)}).trees.front();
                    QCOMPARE(std::ranges::count(outline, 1U, &OutlineEntry::depth),
                             std::ssize(program->rule(ref).body));
                }
            }
        }
    }
};

const Suite<ProofTest> suite("proof_test");

}  // namespace perdix::test::proof_test

#include "proof_test.moc"
