// Each kind of property, observers, and scenarios that use replies, in the checker and in the simulator.
#include <fmt/format.h>

#include "core/language/load.h"
#include "core/language/printer.h"
#include "core/simulate/proof/outline.h"
#include "core/simulate/random_schedule.h"
#include "core/simulate/run_properties.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::properties_test {
namespace {

/// `origin` tells two mirrors of what is published, by the given rules.
std::string mirroring(const std::string& sending, const std::string& property) {
    return fmt::format(R"(.component origin
.input publish(x)
known(x) :- publish(x)
.persist known
{}
.component mirror 2
copy(x) :- news(x)
.persist copy
.send publish@origin[0](1)
{}
)",
                       sending, property);
}

const std::string sendsOnce = "news@m(x) :~ publish(x), mirror(m)";
const std::string converges = ".never finally known(x), mirror(m), !copy@m(x), !crashed(m)";

const std::string lock = R"(.component desk
.input acquire(who)
.input release(who)
.output granted(who)
winner(min<w>) :- acquire(w), !holder(_)
holder(w) :+ winner(w)
holder(w) :+ holder(w), !release(w)
granted@c(w) :~ winner(w), client(c)
.send acquire@desk[0](1)
.send release@desk[0](1) after granted(1)
.send acquire@desk[0](2)
)";

const std::string bank = R"(.component branch 2
.input deposit(id, amount)
entries(id, n) :- deposit(id, n)
.persist entries
.send deposit@branch[0](1, 3)
.send deposit@branch[1](2, 4)
)";

Verdict verdictOn(const std::string& program, FaultBounds faults = {}) {
    return checked(program, {.faults = faults}).verdict;
}

std::string whyMissing(const Verification& result) {
    const Counterexample& found = result.counterexample.value();
    return simulate::printOutline(simulate::outlineOf(simulate::explainAbsences(*found.match, found.trace)),
                                  found.trace->executable->program());
}

simulate::Simulation played(const std::string& program, std::uint64_t seed) {
    simulate::Simulation simulation(load(program), {seed});
    if (!simulate::playScenario(simulation, {})) throw std::runtime_error("the run did not finish");
    return simulation;
}

}  // namespace

class PropertiesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void nowSeesOnlyThePresentFacts() {
        QCOMPARE(verdictOn(lock + ".never now holder(a), holder(b), a != b"), Verdict::Equivalent);
        QCOMPARE(verdictOn(lock + ".never holder(a), holder(b), a != b"), Verdict::Different);
        const Verification result = checked(lock + ".never now holder(2), granted(1)");
        COMPARE_TEXT(historyOf(result),
                     "send acquire@desk[0](1); receive granted(1); send release@desk[0](1); send acquire@desk[0](2); ");
        QVERIFY(result.counterexample->shortest);
    }

    void aRelationThatOnlyPassesThroughIsNeverPresent() {
        const Verification result = checked(lock + ".never now winner(_)");
        QCOMPARE(result.verdict, Verdict::Equivalent);
        VERIFY_CONTAINS(result.unexercised.at(0).explanation,
                        "reads `winner`, which never holds on a node that has settled");
    }

    void anInputCountsFromWhenItIsSent() {
        const Verification result = checked(mirroring(sendsOnce, ".never now publish(x), !known(x)"));
        QCOMPARE(result.counterexample.value().trace->events.size(), 1);
        QCOMPARE(verdictOn(mirroring(sendsOnce, ".never finally publish@origin[0](x), !known(x)")),
                 Verdict::Equivalent);
        QCOMPARE(verdictOn(mirroring(sendsOnce, ".never finally publish(x), !known(x)"), {.crashes = 1}),
                 Verdict::Different);
    }

    void aCrashedNodeHasNoFacts() {
        const std::string program = mirroring(sendsOnce, ".never now copy(x), !known(x)");
        QCOMPARE(verdictOn(program), Verdict::Equivalent);
        const Verification result = checked(program, {.faults = {.crashes = 1}});
        QCOMPARE(result.counterexample.value().faults, std::vector<std::string>{"origin[0] crashes"});
        VERIFY_CONTAINS(whyMissing(result), "was lost when origin[0] crashed");
        QCOMPARE(verdictOn(mirroring(sendsOnce, ".never crashed(_)"), {.crashes = 1}), Verdict::Different);
        VERIFY_CONTAINS(checked(mirroring(sendsOnce, ".never crashed(_)")).unexercised.at(0).explanation,
                        "no crash was allowed");
    }

    void aBrokenFinallyNamesItsFaultAndWhatIsMissing() {
        const std::string program = mirroring(sendsOnce, converges);
        QCOMPARE(verdictOn(program, {.crashes = 1}), Verdict::Equivalent);
        const Verification result = checked(program, {.faults = {2, 1, 0}});
        QCOMPARE(result.counterexample.value().faults,
                 std::vector<std::string>{"`news(1)` is lost on its way to mirror[0]"});
        VERIFY_CONTAINS(result.summary, "with no `copy@mirror[0](1)`");
        VERIFY_CONTAINS(whyMissing(result), "dropped on its way to mirror[0]");
        QVERIFY(simulate::judgeRun(replayOf(load(program), *result.counterexample).trace()).front().isFlaw());
    }

    void resendingMendsLossWhateverTheBoundOnFirings() {
        for (const std::string sending :
             {".timer again 1s\nnews@m(x) :~ again(), known(x), mirror(m)", "news@m(x) :~ known(x), mirror(m)"})
            QCOMPARE(checked(mirroring(sending, converges), {.timerFirings = 0, .faults = {.drops = 3}}).verdict,
                     Verdict::Equivalent);
    }

    void eachCopyOfAMessageTakesALossOfItsOwn() {
        const std::string twice =
            mirroring(sendsOnce + "\nlater(x) :+ publish(x)\nnews@m(x) :~ later(x), mirror(m)", converges);
        QCOMPARE(verdictOn(twice, {.drops = 1}), Verdict::Equivalent);
        QCOMPARE(verdictOn(twice, {.drops = 2}), Verdict::Different);
    }

    void timersKeepTheirPeriodsWhileARunCalmsDown() {
        const auto watching = [](const std::string& heartbeat) {
            return fmt::format(R"(.component leader
.timer beat {}
alive@w() :~ beat(), watcher(w)
.component watcher
.timer timeout 300ms
heard() :- alive()
heard() :+ heard(), !timeout()
suspects() :+ timeout(), !heard()
suspects() :+ suspects(), !alive()
.never finally suspects()
)",
                               heartbeat);
        };
        QCOMPARE(verdictOn(watching("50ms")), Verdict::Equivalent);
        QCOMPARE(verdictOn(watching("50ms"), {.crashes = 1}), Verdict::Different);
        QCOMPARE(verdictOn(watching("1s")), Verdict::Different);
        QCOMPARE(verdictOn(watching("10ms..290ms")), Verdict::Equivalent);
        QCOMPARE(verdictOn(watching("10ms..400ms")), Verdict::Different);
    }

    void aRunThatNeverCalmsIsReported() {
        const Verification counting = checked(answering(R"(.timer beat 1s
n(0) :+ go()
n(k + 1) :+ n(k), beat()
n(k) :+ n(k), !beat()
.never finally n(k), k < 0)"));
        QCOMPARE(counting.verdict, Verdict::Undecided);
        VERIFY_CONTAINS(counting.properties.front().reason, "does not calm down");
        const Verification circling = checked(answering(R"(flip@me() :~ go(), self(me)
flip@me() :~ flip(), self(me)
up() :+ flip(), !up()
up() :+ up(), !flip()
.never finally up(), !up())"));
        VERIFY_CONTAINS(circling.summary, "never calms down");
    }

    void aRuleThatFailsWhileCalmingIsAFlaw() {
        const Verification result = checked(answering(R"(.timer beat 1s
n(5) :+ go()
n(k - 1) :+ n(k), beat()
n(k) :+ n(k), !beat()
share(60 / k) :- n(k)
.never finally share(0))"));
        QCOMPARE(result.counterexample.value().flaw, Flaw::Failure);
        QCOMPARE(result.properties.front().status, PropertyStatus::Undecided);
        const Verification atOnce = checked(answering("out@c(1 / n) :~ go(), client(c), n = 0\n.never now out(_)"));
        VERIFY_CONTAINS(atOnce.properties.front().reason, "cannot judge the runs in which a rule fails");
    }

    void theClientMayChooseANodeThatHasCrashed() {
        const std::string choosing = R"(.component store 2
.input where()
.input get()
.output moved(i)
.output got()
moved@c(i) :~ where(), range(0, 2, i), client(c)
got@c() :~ get(), client(c)
.send where@store[0]()
.send get@store[i]() after moved(i)
.never finally !got(), !crashed(store[0]))";
        QCOMPARE(verdictOn(choosing), Verdict::Equivalent);
        QCOMPARE(verdictOn(choosing, {.crashes = 1}), Verdict::Different);
    }

    void aNodeDoesNotLoseItsMessagesToItself() {
        const std::string program =
            answering("again@me() :~ go(), self(me)\nout@c(1) :~ again(), client(c)\n.never finally !out(1)");
        QCOMPARE(verdictOn(program, {.drops = 1}), Verdict::Equivalent);
        QCOMPARE(verdictOn(program, {.restarts = 1}), Verdict::Different);
    }

    void sometimesNeedsOneRun() {
        QCOMPARE(verdictOn(lock + ".sometimes granted(1), granted(2)"), Verdict::Equivalent);
        const Verification result = checked(lock + ".sometimes granted(3)");
        QCOMPARE(result.counterexample.value().flaw, Flaw::Unreached);
        QCOMPARE(result.properties.front().status, PropertyStatus::Broken);
        VERIFY_CONTAINS(whyMissing(result), "granted(3)  never holds");
    }

    void theBoundOnFiringsBreaksNoSometimes() {
        const std::string counting = R"(.timer beat 1s
n(0) :+ go()
n(min(k + 1, 9)) :+ n(k), beat()
n(k) :+ n(k), !beat()
)";
        QCOMPARE(verdictOn(answering(counting + ".sometimes n(9)")), Verdict::Equivalent);
        QCOMPARE(verdictOn(answering(counting + ".sometimes n(10)")), Verdict::Different);
    }

    void observersAggregateNegateAndRecurse() {
        const std::string total = bank + ".observer\ntotal(sum<n>) :- entries@b(id, n), branch(b)\n";
        QCOMPARE(verdictOn(total + ".never now total(n), n > 7"), Verdict::Equivalent);
        QCOMPARE(verdictOn(total + ".never now total(n), n > 6"), Verdict::Different);
        QCOMPARE(verdictOn(total + ".never total(4)"), Verdict::Different);
        QCOMPARE(verdictOn(total + ".never finally !total(7)"), Verdict::Equivalent);
        const std::string steps = bank + ".observer\nupTo(n) :- entries(_, n)\nupTo(n - 1) :- upTo(n), n > 0\n";
        QCOMPARE(verdictOn(steps + "gap() :- upTo(_), !upTo(0)\n.never now gap()"), Verdict::Equivalent);
        QCOMPARE(verdictOn(steps + ".sometimes upTo(0)"), Verdict::Equivalent);
    }

    void anObserverThatFailsOrNeverEndsPassesNothing() {
        const Verification failing =
            checked(bank + ".observer\nshare(1 / (n - 3)) :- entries(_, n)\n.never now share(9)");
        QCOMPARE(failing.counterexample.value().flaw, Flaw::Failure);
        const Verification endless =
            checked(bank + ".observer\nup(n) :- entries(_, n)\nup(n + 1) :- up(n)\n.never up(0)");
        QCOMPARE(endless.verdict, Verdict::Undecided);
        const std::string besides = "\n.never now entries(1, _)";
        QCOMPARE(verdictOn(bank + ".observer\nup(n) :- entries(_, n)\nup(n + 1) :- up(n)\n.never up(0)" + besides),
                 Verdict::Different);
    }

    void nodesKeepTheirAddressesThroughSteps() {
        for (const auto& [property, verdict] :
             {std::pair{".never finally !entries@branch[1](2, 4)", Verdict::Equivalent},
              {".never now entries@branch[1](2, 4)", Verdict::Different}}) {
            const ProgramPtr original = load(bank + property);
            const ProgramPtr other = rewritten(original, "partition branch 2 using cohash on deposit.id").expanded();
            const Verification result =
                verify(original, load(printProgram(*other, Notation::Compact)), {}).value.value();
            QCOMPARE(result.verdict, verdict);
            QCOMPARE(result.properties.size(), 1);
            QCOMPARE(result.properties.front().inOther, result.properties.front().inOriginal);
        }
    }

    void theOtherProgramCannotChangeWhatAPropertyMeans() {
        const auto watching = [](int most, const std::string& counted, const std::string& further) {
            return fmt::format(
                ".param most = {}\n{}{}\n.observer\ntotal(sum<n>) :- {}\n.never now total(n), n > $most\n", most, bank,
                further, counted);
        };
        const std::string original = watching(7, "entries(id, n)", "");
        for (const std::string& other :
             {watching(99, "entries(id, n)", "entries(9, 9)"), watching(7, "entries(id, n), id < 9", "entries(9, 9)")})
            QCOMPARE(compared(original, other).properties.front().inOther, PropertyStatus::Broken);
    }

    void repliesBindAnInput() {
        const std::string shelf = R"(.component shelf 2
.input add(item)
.input fetch(place)
.output put(place)
.output ready()
.output got(place, by)
put@c(p) :~ add(_), client(c), range(0, 2, p)
ready@c() :~ add(_), client(c)
got@c(p, me) :~ fetch(p), client(c), self(me)
.send add@shelf[0]("tea")
.send fetch@shelf[p](p + 10) after put(p), ready()
)";
        QCOMPARE(verdictOn(shelf + ".sometimes got(10, shelf[0])\n.sometimes got(11, shelf[1])"), Verdict::Equivalent);
        QCOMPARE(verdictOn(shelf + ".never got(a, _), got(b, _), a != b"), Verdict::Equivalent);
        QCOMPARE(verdictOn(shelf + ".never got(11, shelf[1])"), Verdict::Different);
        QCOMPARE(compared(shelf, shelf).verdict, Verdict::Equivalent);
    }

    void itMattersWhichClientGetsAnAnswer() {
        const auto answeringTo = [](const std::string& receiver) {
            return fmt::format(
                ".component a\n.input ask(from)\n.output out()\nout@{}() :~ ask(c)\n.send ask@a[0](client[1])\n",
                receiver);
        };
        QCOMPARE(verdictOn(answeringTo("c") + ".never finally !out@client[1]()\n.never out@client[0]()"),
                 Verdict::Equivalent);
        const Verification result = compared(answeringTo("c"), answeringTo("client[0]"));
        QCOMPARE(result.verdict, Verdict::Different);
        const std::string schedule = simulate::printSchedule(played(answeringTo("c"), 0).trace());
        VERIFY_CONTAINS(schedule, "receive out() from a[0] to client[1]");
        QVERIFY(simulate::replaySchedule(load(answeringTo("c")), makeSource("s", schedule)).value);
    }

    void aRandomScheduleKeepsTimersToTheirPeriods() {
        const std::string counting = answering(R"(.timer fast 10ms
.timer slow 200ms
n(0) :+ go()
n(k + 1) :+ n(k), fast(), !slow()
n(k) :+ n(k), !fast(), !slow()
out@c(k) :~ slow(), n(k), client(c))");
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            const std::set<Fact> outputs = played(counting, seed).outputs();
            QVERIFY((outputs == std::set{Fact{"out", {{19}}}} || outputs == std::set{Fact{"out", {{20}}}}));
        }
    }

    void aFastTimerLeavesTicksForASlowOne() {
        QCOMPARE(outputsOf(load(
                     answering(".timer fast 1ms\n.timer slow 100s\nseen() :- fast()\nout@c(1) :~ slow(), client(c)"))),
                 "out(1)");
    }

    void aRangeGivesEachPeriodAnew() {
        const std::string gaps = answering(R"(.timer fast 10ms
.timer slow 50ms..100ms
n(0) :+ go()
n(0) :+ slow()
n(k + 1) :+ n(k), fast(), !slow()
n(k) :+ n(k), !fast(), !slow()
out@c(k) :~ slow(), n(k), client(c))");
        const std::set<Fact> outputs = played(gaps, 1).outputs();
        QVERIFY(outputs.size() > 1);
        QVERIFY(outputs.begin()->values.front() >= Value{3} && outputs.rbegin()->values.front() <= Value{10});
    }
};

const Suite<PropertiesTest> suite("properties_test");

}  // namespace perdix::test::properties_test

#include "properties_test.moc"
