// The flaws that a client's history does not show: failures, late logs, and lack of progress.
#include <fmt/format.h>

#include "core/language/load.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::flaws_test {
namespace {

ProgramPtr programNamed(const std::string& name) {
    return loadFile(sourcePath("tests/verify/programs/" + name + ".ded"));
}

Verification comparedWithWrong(const std::string& name, const VerifyOptions& options = {}) {
    return verify(programNamed(name), programNamed(name + ".wrong"), options).value.value();
}

Verification comparedWithSteps(const std::string& program, const std::string& recipe,
                               const VerifyOptions& options = {}) {
    const ProgramPtr original = load(program);
    return verify(original, rewritten(original, recipe).expanded(), options).value.value();
}

std::vector<VerifyOptions> allWaysToSearch() {
    return {{}, {.reduce = false}, {{.pacing = Pacing::AnyTick}}};
}

/// `a` asks `b`, which answers the client.
std::string relaying(const std::string& ofA, const std::string& ofB) {
    return answering(
        fmt::format("ping@d(0) :~ go(), b(d)\n{}\n.component b\nout@c(n) :~ ping(n), client(c)\n{}", ofA, ofB));
}

/// Counts the firings of `beat` in `beats`, without end.
const std::string counting = R"(.timer beat 1s
beats(1) :+ beat(), !beats(_)
beats(n + 1) :+ beat(), beats(n)
beats(n) :+ beats(n), !beat()
)";

/// Answers once the timer has fired so often after `go`.
std::string answeringAfter(int firings) {
    return answering(fmt::format(R"(.timer beat 1s
waited(0) :+ go()
waited(n + 1) :+ waited(n), beat(), n < {0}
waited(n) :+ waited(n), !beat()
out@c(1) :~ waited({0} - 1), beat(), client(c))",
                                 firings));
}

}  // namespace

class FlawsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aMessageThatNobodyReadsCausesNoLivelock() {
        const std::string program = answering(R"(kept(1) :+ go()
.persist kept
hint@p(k) :~ kept(k), b(p)
.component b
known(k, me) :+ hint(k), self(me)
.persist known
unread@to(k) :~ known(k, to))");
        const Verification result = comparedWithSteps(program, "decouple b into sender using functional: unread");
        QVERIFY2(result.verdict == Verdict::Equivalent, result.summary.c_str());
    }

    void aRuleThatFailsIsAFlaw() {
        const ProgramPtr program = load(answering("zero(0)\nout@c(1 / n) :~ go(), zero(n), client(c)\n.never out(9)"));
        for (const VerifyOptions& options : allWaysToSearch()) {
            const Verification result = verify(program, nullptr, options).value.value();
            QCOMPARE(result.counterexample.value().flaw, Flaw::Failure);
            COMPARE_TEXT(result.summary,
                         "The program fails: the rule for `out` divides by zero on line 5, which stops a[0].");
            QCOMPARE(replayOf(program, *result.counterexample).trace().failures.size(), 1U);
            QCOMPARE(result.properties.at(0).status, PropertyStatus::Held);
        }
    }

    void aFailureIsFoundEvenIfNothingElseIsAsked() {
        const auto dividingBy = [](int divisor) {
            return load(answering(fmt::format("by({})\nout@c(1 / n) :~ go(), by(n), client(c)", divisor)));
        };
        QCOMPARE(verify(dividingBy(0), nullptr, {}).value.value().counterexample.value().flaw, Flaw::Failure);
        VERIFY_CONTAINS(render(verify(dividingBy(1), nullptr, {}).diagnostics), "there is nothing to verify");
    }

    void aRuleMayFailAsItsNodeStarts() {
        const Verification result = checked(answering("zero(0)\nsplit(1 / n) :- zero(n)\n.never out(9)"));
        QCOMPARE(result.counterexample.value().flaw, Flaw::Failure);
        QVERIFY(result.counterexample->trace->events.empty());
    }

    void aPropertyThatFailsIsAFlaw() {
        const std::string program = answering("out@c(4000000000) :~ go(), client(c)");
        const Verification result = checked(program + ".never out(n), n * n > 100");
        QCOMPARE(result.counterexample.value().flaw, Flaw::Failure);
        VERIFY_CONTAINS(result.summary, "the `.never` on line 6 overflows a 64-bit integer on `out(4000000000)`");
        QCOMPARE(result.properties.at(0).status, PropertyStatus::Broken);
        QCOMPARE(checked(program + ".never out(n), n * n > 100, n < 1000").verdict, Verdict::Equivalent);
    }

    void aFailureSaysWhoseItIs() {
        const std::string sound = relaying("", "");
        const std::string failing = relaying("note@d(0) :~ go(), b(d)", "share(10 / n) :+ note(n)");
        for (const VerifyOptions& options : allWaysToSearch()) {
            const Counterexample onlyOther = compared(sound, failing, options).counterexample.value();
            QCOMPARE(onlyOther.flaw, Flaw::Failure);
            QCOMPARE(onlyOther.side, Side::Other);
            QVERIFY(onlyOther.onlyInOther);

            const Counterexample onlyOriginal = compared(failing, sound, options).counterexample.value();
            QCOMPARE(onlyOriginal.flaw, Flaw::Failure);
            QCOMPARE(onlyOriginal.side, Side::Original);

            const Verification both = compared(failing, failing, options);
            QCOMPARE(both.counterexample.value().side, Side::Original);
            QVERIFY(!both.furtherCounterexamples.at(0).onlyInOther);
            VERIFY_CONTAINS(both.summary, "The other program fails too.");
        }
    }

    void aMessageMayOvertakeALogThatIsATickLate() {
        for (const VerifyOptions& options : allWaysToSearch()) {
            const Verification result = comparedWithWrong("journal", options);
            QCOMPARE(result.counterexample.value().flaw, Flaw::LateLog);
            VERIFY_CONTAINS(result.summary, "receives `saved(1)` while the log lacks `journal(1)` for hub[0]");
            const simulate::Simulation run = replayOf(programNamed("journal.wrong"), *result.counterexample);
            QVERIFY(run.outputs().contains({"saved", {{1}}}));
            for (const NodeTrace& node : run.trace().nodes) QVERIFY(!node.spans.contains({"journal", {{1}}}));
        }
    }

    void onePartitionMayAnswerBeforeAnotherHasLogged() {
        for (const VerifyOptions& options : allWaysToSearch()) {
            const Verification result = comparedWithWrong("mark", options);
            QCOMPARE(result.counterexample.value().flaw, Flaw::LateLog);
            VERIFY_CONTAINS(result.summary, "receives `written(2, 1)` while the log lacks `mark(1)`");
        }
    }

    void aLogThatTouchesNoStateIsNotHurried() {
        const std::string logging = "\n.component b for a\n.log kept\nkept(n) :- keep(n)";
        const std::string original = answering(".log kept\nkept(1) :- go()\nout@c(1) :~ go(), client(c)");
        const std::string asking = "keep@d(1) :~ go(), b(d)\n";
        QCOMPARE(
            compared(original, answering(asking + "out@c(1) :~ go(), client(c)" + logging)).counterexample.value().flaw,
            Flaw::LateLog);
        QCOMPARE(compared(original, answering(asking + logging + "\nout@c(n) :~ keep(n), client(c)")).verdict,
                 Verdict::Equivalent);
    }

    void theOriginalOwesNoLogThatItNeedNotHaveWritten() {
        const std::string program = relaying("note@d(1) :~ go(), b(d)", ".log noted\nnoted(n) :- note(n)");
        QCOMPARE(compared(program, program).verdict, Verdict::Equivalent);
        QCOMPARE(comparedWithSteps(program, "decouple b into scribe: noted").verdict, Verdict::Equivalent);
    }

    void aLogAfterTheAnswerIsOwedToNoLaterInput() {
        const std::string program = R"(.component a
.input put(k)
.output ack(k)
.log journal
journal(k) :+ put(k)
.persist journal
ack@c(k) :~ put(k), client(c)
.send put@a[0](1)
.send put@a[0](2) after ack(1)
.send put@a[0](3) after ack(2))";
        for (const VerifyOptions& options : allWaysToSearch())
            QCOMPARE(comparedWithSteps(program, "partition a 3", options).verdict, Verdict::Equivalent);
    }

    void aLogBetweenTwoAnswersIsOwedToTheSecond() {
        const std::string rules =
            "out@c(1) :~ go(), client(c)\n.log journal\nlater() :+ go()\nout@c(2) :~ later(), client(c)\n";
        const Verification result =
            compared(answering(rules + "journal() :- later()"), answering(rules + "journal() :+ later()"));
        VERIFY_CONTAINS(result.summary, "receives `out(2)` while the log lacks `journal()`");
    }

    void aHandWrittenProgramMayHaveOtherLogs() {
        const std::string answer = "out@c(1) :~ go(), client(c)\n";
        const std::string original = answering(answer + ".log journal\njournal(1) :- go()");
        QCOMPARE(compared(original, answering(answer + "journal(1) :- go()")).counterexample.value().flaw,
                 Flaw::LateLog);
        for (const char* logs : {"", ".log diary\ndiary(1) :- journal(1)\njournal(1) :- go()"}) {
            const Verification result = compared(original, answering(answer + logs));
            QCOMPARE(result.verdict, Verdict::Equivalent);
            QCOMPARE(result.unexercised.at(0).kind, UnexercisedKind::Log);
        }
        const std::string moved = "keep@d() :~ go(), b(d)\n.component b\n.log journal\njournal(1) :- keep()\n";
        QCOMPARE(compared(original, answering(moved + "out@c(1) :~ keep(), client(c)")).verdict, Verdict::Equivalent);
    }

    void anEchoWithoutEndIsAFlaw() {
        for (const VerifyOptions& options : allWaysToSearch()) {
            const Verification result = comparedWithWrong("echo", options);
            QCOMPARE(result.counterexample.value().flaw, Flaw::Livelock);
            VERIFY_CONTAINS(result.summary, "its nodes pass on `r` without end");
            QVERIFY(!replayOf(programNamed("echo.wrong"), *result.counterexample).drained());
        }
    }

    void anEchoThatOnlySomeSchedulesStartIsFound() {
        const std::string sending = "ping@d(1) :~ go(), b(d)";
        const std::string echoing = "again@me() :~ ping(0), !ping(1), self(me)\nagain@me() :~ again(), self(me)";
        QCOMPARE(compared(relaying(sending, ""), relaying(sending, echoing)).counterexample.value().flaw,
                 Flaw::Livelock);
        QCOMPARE(compared(relaying(sending, echoing), relaying(sending, echoing)).verdict, Verdict::Equivalent);
    }

    void anEchoThatCountsIsFound() {
        const auto countingWhile = [](const std::string& test) {
            return relaying("", "again@me(0) :~ ping(_), self(me)\nagain@me(n + 1) :~ again(n), self(me), " + test);
        };
        const Verification endless = compared(relaying("", ""), countingWhile("n >= 0"), {.maxStates = 2000});
        QCOMPARE(endless.counterexample.value().flaw, Flaw::Livelock);
        for (const char* test : {"n < 100", "n != 700", "n * n < 10000"})
            QCOMPARE(compared(relaying("", ""), countingWhile(test)).verdict, Verdict::Equivalent);
    }

    void aMessageThatStaysTrueIsNoEcho() {
        const std::string repeating = relaying(".persist go", "");
        QCOMPARE(compared(repeating, repeating).verdict, Verdict::Equivalent);
    }

    void anInputThatWaitsWhileTimersFireIsAFlaw() {
        const Verification result = comparedWithWrong("epoch");
        QCOMPARE(result.counterexample.value().flaw, Flaw::Starvation);
        VERIFY_CONTAINS(result.summary, "the client never receives `written`");
        COMPARE_TEXT(historyOf(result), "send write@hub[0](client[0], 1); ");
        QVERIFY(replayOf(programNamed("epoch.wrong"), *result.counterexample).outputs().empty());
    }

    void anAnswerThatATimerShouldBringMustCome() {
        const Verification result = compared(answeringAfter(1), answering(""));
        QCOMPARE(result.counterexample.value().flaw, Flaw::NewOutcome);
        QCOMPARE(compared(answeringAfter(5), answering("")).counterexample.value().flaw, Flaw::Starvation);
    }

    void eachWrongAnswerHasItsFlaw() {
        for (const auto& [name, flaw] : {std::pair("batch", Flaw::NewOutcome),
                                         {"quorum", Flaw::LateLog},
                                         {"report", Flaw::Starvation},
                                         {"loop", Flaw::Livelock}}) {
            const Verification result = comparedWithWrong(name);
            QVERIFY2(result.counterexample && result.counterexample->flaw == flaw,
                     (name + (": " + result.summary)).c_str());
            QVERIFY2(verify(programNamed(name), programNamed(name), {}).value->verdict == Verdict::Equivalent, name);
        }
    }

    void whatAFairRunShowsBeyondTheBoundIsAFlaw() {
        const std::string original = answering("out@c(7) :~ go(), client(c)");
        const Verification foreign = compared(original, answeringAfter(5));
        QCOMPARE(foreign.counterexample.value().flaw, Flaw::NewHistory);
        COMPARE_TEXT(historyOf(foreign), "send go@a[0](); receive out(1); ");
        const std::string failing = answering(counting + "share(6 / (5 - n)) :- beats(n)\nout@c(7) :~ go(), client(c)");
        QCOMPARE(compared(original, failing).counterexample.value().flaw, Flaw::Failure);
    }

    void whatOnlyHappensBeyondTheBoundIsNotCovered() {
        const Verification result = compared(answering("out@c(1) :~ go(), client(c)"), answeringAfter(5));
        QCOMPARE(std::ranges::count(result.unexercised, UnexercisedKind::Timeout, &Unexercised::kind), 1);
    }

    void aNodeThatNeverSettlesIsLikeItself() {
        const std::string program = relaying("ping@d(1) :~ go(), b(d)\n.timer beat 1s",
                                             "bad() :+ ping(0), !ping(1)\n.persist bad\nflip() :+ bad(), !flip()");
        QCOMPARE(compared(program, program).verdict, Verdict::Equivalent);
    }

    void aDeadlineThatTheOriginalCanMissIsNoStarvation() {
        const auto expiringAfter = [](int beats) {
            return answering(fmt::format(
                ".timer beat 1s\nstarted() :+ self(_)\nage(0) :- !started()\nage(n + 1) :+ age(n), beat(), n < {}\n"
                "age(n) :+ age(n), !beat()\nout@c(1) :~ go(), age(_), client(c)",
                beats));
        };
        const Verification result = compared(expiringAfter(70), expiringAfter(4));
        QVERIFY2(result.verdict == Verdict::Equivalent, result.summary.c_str());
    }

    void aLimitOfTheSimulatorLeavesTheVerdictOpen() {
        Limits limits;
        limits.set(Limit::TracedValues, 20);
        const std::string text =
            answering("many(n) :- go(), range(0, 50, n)\nout@c(1) :~ many(3), client(c)\n.never out(1)");
        const Verification result =
            verify(loadProgram(makeSource("many.ded", text), limits).value.value(), nullptr, {}).value.value();
        QCOMPARE(result.verdict, Verdict::Undecided);
        VERIFY_CONTAINS(result.summary, "the limit `traced-values`");
    }

    void aSlowAnswerIsNoFlaw() {
        for (const int firings : {3, 100}) {
            const Verification result = compared(answeringAfter(1), answeringAfter(firings));
            QVERIFY2(result.verdict == Verdict::Equivalent, result.summary.c_str());
        }
        QCOMPARE(compared(answeringAfter(1), answeringAfter(1000)).verdict, Verdict::Undecided);
    }

    void aRaceThatTheOriginalCanLoseIsNoFlaw() {
        const std::string closing = counting + "closed() :+ beats(5)\n.persist closed\n";
        const std::string original = answering(closing + "out@c(1) :~ go(), !closed(), client(c)");
        const std::string slower = answering(closing + R"(hop@me(0) :~ go(), self(me)
hop@me(n + 1) :~ hop(n), n < 8, self(me)
out@c(1) :~ hop(8), !closed(), client(c))");
        const Verification result = compared(original, slower);
        QVERIFY2(result.verdict == Verdict::Equivalent, result.summary.c_str());
    }

    void eachPartitionMayHaveFiringsOfItsOwn() {
        const std::string table =
            ".input put(k)\ntable(k) :+ put(k)\n.persist table\nout@c(k) :~ beat(), table(k), client(c)\n";
        const std::string scenario = "\n.send put@a[0](1)\n.send put@a[1](2)";
        const std::string original =
            ".output out(k)\n.component a 2\n.input put(k)\nkeep@b[0](k) :~ put(k)\n"
            ".component b\n.timer beat 1s\ntable(k) :+ keep(k)\n.persist table\n"
            "out@c(k) :~ beat(), table(k), client(c)";
        const Verification result =
            compared(original + scenario, ".output out(k)\n.component a 2\n.timer beat 1s\n" + table + scenario);
        QVERIFY2(result.verdict == Verdict::Equivalent, result.summary.c_str());
    }

    void aLongerTimeoutInTheOriginalIsNoDifference() {
        for (const std::string& other : {answeringAfter(1), answering("out@c(1) :~ go(), client(c)")}) {
            const Verification result = compared(answeringAfter(20), other);
            QVERIFY2(result.verdict == Verdict::Equivalent, result.summary.c_str());
        }
    }

    void runningOutOfFiringsFinishesNoRun() {
        const Verification result = compared(answering("out@c(1) :~ go(), client(c)"), answeringAfter(3));
        QVERIFY2(result.verdict == Verdict::Equivalent, result.summary.c_str());
    }

    void aDifferenceStandsIfNoNumberOfFiringsExplainsIt() {
        const std::string wrong = answering("out@c(7) :~ go(), client(c)");
        QCOMPARE(compared(answeringAfter(20), wrong).counterexample.value().flaw, Flaw::NewHistory);
        const std::string unrelated = answering(counting + "out@c(1) :~ go(), client(c)");
        QCOMPARE(compared(unrelated, wrong).counterexample.value().flaw, Flaw::NewHistory);
    }

    void aDifferenceThatMoreFiringsMightExplainIsUndecided() {
        const Verification result = compared(answering(counting + "out@c(n) :~ go(), beats(n), client(c)"),
                                             answering("out@c(100000) :~ go(), client(c)"));
        QCOMPARE(result.verdict, Verdict::Undecided);
        VERIFY_CONTAINS(result.summary, "may have caused (the client receives `out(100000)`");
    }

    void theBoundOnCopiesCausesNoCounterexample() {
        // Each `ping` that `b` takes sends one `pong`. Only those that arrive after `b` has stopped are counted.
        const std::string original = answering(R"(.persist go
ping@d() :~ go(), b(d)
.component b
odd() :+ ping(), !odd(), !stop(), !stopped()
odd() :+ odd(), !ping()
pong@d() :~ ping(), !stop(), !stopped(), counter(d)
stopped() :+ stop()
.persist stopped
done@d() :~ stop(), counter(d)
.component counter
stop@d() :~ pong(), !asked(), b(d)
asked() :+ pong()
.persist asked
late(0) :+ done(), !late(_)
late(n + 1) :+ pong(), late(n), n < 4
late(n) :+ late(n), !pong()
out@c(1) :~ late(3), pong(), client(c))");
        const Verification result = compared(original, answering("out@c(1) :~ go(), client(c)"));
        QVERIFY2(result.verdict == Verdict::Equivalent, result.summary.c_str());
    }
};

const Suite<FlawsTest> suite("flaws_test");

}  // namespace perdix::test::flaws_test

#include "flaws_test.moc"
