// What a node has after a restart, in schedules, proofs and the checker.
#include <fmt/format.h>

#include "core/language/printer.h"
#include "core/simulate/proof/outline.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::restart_test {
namespace {

const std::string store = R"(.component store
.input put(k)
.input erase(k)
.log rows
.log put
rows(k) :+ put(k), !restarted()
rows(k) :+ rows(k), !erase(k)
cache(k) :- put(k), !restarted()
.persist cache
)";

const std::string twoRowsAndARestart = R"(send put@store[0](1)
send put@store[0](2)
tick store[0] takes put(1), put(2)
send erase@store[0](1)
tick store[0] takes erase(1)
restart store[0]
)";

std::string voter(const std::string& log) {
    return fmt::format(R"(.component voter
.input ask(candidate)
.output vote(candidate)
{}
pick(min<c>) :- ask(c), !voted(_)
voted(c) :+ pick(c)
.persist voted
vote@to(c) :~ pick(c), client(to)
.send ask@voter[0](1)
.send ask@voter[0](2)
.never vote(a), vote(b), a != b
)",
                       log);
}

Outcome<simulate::Simulation> replay(const std::string& program, const std::string& schedule) {
    return simulate::replaySchedule(load(program), makeSource("restart.schedule", schedule));
}

NodeId nodeNamed(const Trace& trace, const std::string& component) {
    return trace.executable->deployment().find({component}).value();
}

std::string factsAt(const NodeTrace& node, Tick tick) {
    std::string text;
    for (const Fact& fact : node.factsAt(tick)) text += toString(fact) + ' ';
    return text;
}

}  // namespace

class RestartTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void theFirstTickHasTheLogsAndNothingElse() {
        for (const std::string& schedule :
             {twoRowsAndARestart, twoRowsAndARestart + "crash store[0]\nrestart store[0]\n"}) {
            const Trace trace = replay(store, schedule).value.value().trace();
            const NodeTrace& node = trace.nodes[nodeNamed(trace, "store")];
            QCOMPARE(factsAt(node, node.restarts.back().tick), "put(1) put(2) restarted() rows(2) ");
            QCOMPARE(factsAt(node, node.ticks.size() - 1), "rows(2) ");
            QCOMPARE(simulate::printSchedule(replay(store, simulate::printSchedule(trace)).value.value().trace()),
                     simulate::printSchedule(trace));
        }
    }

    void proofsSayWhatARestartGaveAndTook() {
        const auto trace = std::make_shared<const Trace>(replay(store, twoRowsAndARestart).value.value().trace());
        const NodeId node = nodeNamed(*trace, "store");
        const auto why = [&](const Fact& fact) {
            const simulate::ProofNode root =
                simulate::proofOf(trace, fact, {node, trace->nodes[node].ticks.size() - 1});
            return simulate::printOutline(simulate::outlineOf({root}), trace->executable->program());
        };
        VERIFY_CONTAINS(why({"rows", {{2}}}), "recovered from its log");
        VERIFY_CONTAINS(why({"rows", {{2}}}), "sent by the client");
        VERIFY_CONTAINS(why({"cache", {{2}}}), "was lost when store[0] restarted");
    }

    void aFaultDomainRestartsTogetherAndLosesItsOwnMessages() {
        const std::string halves = R"(.component front
.input go()
inner@b() :~ go(), back(b)
outer@p() :~ go(), peer(p)
.component back for front
seen() :- inner()
.component peer
.input poke()
seen() :- outer()
inner@b() :~ poke(), back(b)
)";
        const std::string schedule =
            "send go@front[0]()\ntick front[0] takes go()\nsend poke@peer[0]()\ntick peer[0] takes poke()\nrestart "
            "back[0]\n";
        const simulate::Simulation run = replay(halves, schedule).value.value();
        QCOMPARE(run.trace().nodes[nodeNamed(run.trace(), "front")].restarts.size(), 1);
        QVERIFY(replay(halves, schedule + "tick back[0] takes inner() from peer[0]\ntick peer[0] takes outer()").value);
        QVERIFY(!replay(halves, schedule + "tick back[0] takes inner() from front[0]").value);
    }

    void whatCannotRestartIsRefused() {
        const ProgramPtr original =
            load(answering(".log seen\nseen() :- go()\n.persist seen\nout@c(1) :~ seen(), client(c)"));
        // A program that was rewritten by hand, or by an earlier release, does not say that it may restart.
        std::string text =
            printProgram(*rewritten(original, "decouple a into b using monotonic: out").expanded(), Notation::Compact);
        const ProgramPtr divided = load(text.insert(text.find(".assume restartable"), "# "));
        VERIFY_CONTAINS(render(verify(original, divided, {.faults = {.restarts = 1}}).diagnostics),
                        "a[0] cannot restart: it logs `seen`");
        VERIFY_CONTAINS(render(simulate::replaySchedule(divided, makeSource("s", "restart b[0]")).diagnostics),
                        "cannot restart");
        VERIFY_CONTAINS(render(replay(store, "restart client[0]").diagnostics), "only nodes restart");
    }

    void partitionsRestartBehindTheirRelay() {
        const ProgramPtr original = load(R"(.component store
.input put(k)
.output stored(k)
.log rows
rows(k) :- put(k)
.persist rows
stored@c(k) :~ put(k), client(c)
.send put@store[0](1)
.send put@store[0](2)
.never now stored(k), !rows(k))");
        const ProgramPtr partitioned = rewritten(original, "partition store 2").expanded();
        QCOMPARE(verify(original, partitioned, {.faults = {.restarts = 1}}).value.value().verdict, Verdict::Equivalent);
    }

    void onlyALogKeepsAVote() {
        for (const Pacing pacing : {Pacing::Settling, Pacing::AnyTick}) {
            const VerifyOptions options{.simulation = {.pacing = pacing}, .faults = {.restarts = 2}};
            QCOMPARE(checked(voter(""), {{.pacing = pacing}}).verdict, Verdict::Equivalent);
            QCOMPARE(checked(voter(".log voted"), options).verdict, Verdict::Equivalent);
            QCOMPARE(checked(voter(""), options).counterexample.value().faults,
                     std::vector<std::string>{"voter[0] restarts"});
        }
    }

    void aRelationThatIsNotCarriedIsReplayed() {
        const auto deciding = [](const std::string& log) {
            return answering(log + R"(
decided(1) :- go()
again(n) :- decided(n), restarted()
.sometimes again(1))");
        };
        QCOMPARE(checked(deciding(".log decided"), {.faults = {.restarts = 1}}).verdict, Verdict::Equivalent);
        QCOMPARE(checked(deciding(".log decided")).verdict, Verdict::Different);
        QCOMPARE(checked(deciding(""), {.faults = {.restarts = 1}}).verdict, Verdict::Different);
        const std::string never = deciding(".log decided") + ".never again(1)";
        QCOMPARE(checked(never, {.faults = {.restarts = 1}}).properties.back().status, PropertyStatus::Broken);
    }
};

const Suite<RestartTest> suite("restart_test");

}  // namespace perdix::test::restart_test

#include "restart_test.moc"
