// The checker, on programs whose answers are known.
#include "core/verify/verify.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/language/files.h"
#include "core/simulate/schedule.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::verify_test {

using namespace simulate;

namespace {

ProgramPtr caseNamed(const std::string& name) {
    return loadFile(sourcePath("tests/cases/" + name + ".ded"));
}

Verification comparedCase(const std::string& name, const std::string& suffix, const VerifyOptions& options = {}) {
    return verify(caseNamed(name), caseNamed(name + suffix), options).value.value();
}

/// One input fans out to many nodes, each of which keeps what it gets, and answers.
std::string crowd(const std::string& answer) {
    return answering("ask@d(n) :~ go(), b(d), range(0, 3, n)\n.component b 6\nseen(n) :+ ask(n)\n.persist seen\n" +
                     answer);
}

}  // namespace

class VerifyTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aStaleReadShowsOnlyInTheHistory() {
        const Verification result = comparedCase("decouple/stale_read", ".wrong");
        QCOMPARE(result.verdict, Verdict::Different);
        QCOMPARE(result.counterexample->flaw, Flaw::NewHistory);
        COMPARE_TEXT(historyOf(result),
                     "send set@register[0](); receive acknowledged(); send get@register[0](); receive answer(0); ");
        QVERIFY(result.counterexample->shortest);
        QCOMPARE(result.counterexample->trace->events.size(), 7U);
    }

    void aLostOutputShowsOnlyInTheOutcome() {
        const Verification result = compared(answering("out@c(1) :~ go(), client(c)\nout@c(2) :~ go(), client(c)"),
                                             answering("out@c(1) :~ go(), client(c)"));
        QCOMPARE(result.counterexample.value().flaw, Flaw::NewOutcome);
        VERIFY_CONTAINS(result.summary,
                        "finishes with `out(1)`, as no run of the original does; the nearest has `out(2)`");
    }

    void fewerHistoriesAreAllowedButMoreAreNot() {
        const std::string inputs =
            ".component a\n.input x()\n.input y()\n.output both()\n.send x@a[0]()\n.send y@a[0]()\n";
        const std::string perhaps = inputs + "both@c() :~ x(), y(), client(c)";
        QCOMPARE(compared(perhaps, inputs).verdict, Verdict::Equivalent);
        QCOMPARE(compared(inputs, perhaps).verdict, Verdict::Different);
    }

    void outputsCountAsNeverOnceOrMany() {
        const std::string once = answering("out@c(1) :~ go(), client(c)");
        const std::string twice =
            answering("out@c(1) :~ go(), client(c)\nlate() :+ go()\nout@c(1) :~ late(), client(c)");
        const std::string always = answering(".persist go\nout@c(1) :~ go(), client(c)");
        VERIFY_CONTAINS(compared(once, twice).summary, "receives `out(1)` a second time");
        QCOMPARE(compared(once, always).verdict, Verdict::Different);
        QCOMPARE(compared(twice, always).verdict, Verdict::Equivalent);
    }

    void settlingCanBeDropped() {
        QCOMPARE(comparedCase("decouple/tick_as_clock", ".right").verdict, Verdict::Equivalent);
        const Verification result = comparedCase("decouple/tick_as_clock", ".right", {{.pacing = Pacing::AnyTick}});
        VERIFY_CONTAINS(historyOf(result), "receive pong(); send probe@worker[0](); receive state(1); ");
    }

    void atAnyTickAnOutputThatWouldStayTrueCanBeMissed() {
        const std::string rules = ".input stop()\non() :+ go()\non() :+ on(), !stop()\n";
        const std::string scenario = ".send stop@a[0]() after out(0)";
        const std::string answers =
            answering(rules + "out@c(0) :~ go(), client(c)\nout@c(1) :~ on(), !stop(), client(c)");
        const std::string hurries = answering(rules + "out@c(0) :~ go(), client(c)");
        QCOMPARE(compared(answers + scenario, hurries).verdict, Verdict::Different);
        QCOMPARE(compared(answers + scenario, hurries, {{.pacing = Pacing::AnyTick}}).verdict, Verdict::Equivalent);
    }

    void timersFireAsOftenAsIsAllowed() {
        const std::string counter = R"(.component a
.timer beat 1s
beats(1) :+ beat(), !beats(_)
beats(n + 1) :+ beat(), beats(n)
beats(n) :+ beats(n), !beat()
.never beats(3))";
        const Verification twice = checked(counter, {.timerFirings = 2});
        QCOMPARE(twice.verdict, Verdict::Equivalent);
        QVERIFY(std::ranges::count(twice.bounds, "Each timer fires at most 2 times.") == 1);
        QCOMPARE(checked(counter, {.timerFirings = 3}).counterexample.value().trace->events.size(), 3U);
    }

    void aCounterexampleHasNoNeedlessMove() {
        // The reductions deliver every `note` at once, though none is needed.
        const Verification result = checked(answering(R"(note@d(n) :~ go(), range(0, 3, n), b(d)
job@d() :~ go(), b(d)
.component b
out@c(n) :~ note(n), client(c)
done() :+ job()
.never done())"));
        QVERIFY(result.counterexample.value().shortest);
        COMPARE_TEXT(printSchedule(*result.counterexample->trace),
                     "seed 0\nsend go@a[0]()\ntick a[0] takes go() from client[0]\ntick b[0] takes job() from a[0]\n");
    }

    void aPropertySpansNodesAndTicks() {
        const std::string voters = R"(.component voter 2
.input propose(v)
chosen(min<v>) :- propose(v), !voted()
voted() :+ propose(_)
.persist voted
.never chosen(v), chosen(w), v < w
)";
        QCOMPARE(checked(voters + ".send propose@voter[0](1)\n.send propose@voter[0](2)").verdict, Verdict::Equivalent);
        const Verification split = checked(voters + ".send propose@voter(1)\n.send propose@voter(2)");
        COMPARE_TEXT(split.summary,
                     "The program breaks a property: the `.never` on line 6 matches `chosen(1)` and `chosen(2)`.");
        QCOMPARE(split.counterexample->range.start().line, 6);
        QCOMPARE(split.counterexample->history.size(), 2U);
    }

    void aPropertyOfTheOtherProgramIsCheckedToo() {
        const std::string program = answering("out@c(1) :~ go(), client(c)");
        const Verification result = compared(program, program + ".never out(1)");
        QVERIFY(!result.properties.at(0).inOriginal);
        QCOMPARE(result.counterexample.value().flaw, Flaw::BrokenProperty);
        QCOMPARE(result.counterexample->side, Side::Other);
    }

    void aNegationMeansNotYet() {
        const std::string rest = "\n.component b\nsaved() :- save()\n.never out(1), !saved()";
        const std::string hasty = answering("save@d() :~ go(), b(d)\nout@c(1) :~ go(), client(c)" + rest);
        const std::string careful = answering("save@d() :~ go(), b(d)" + rest + "\nout@c(1) :~ save(), client(c)");
        for (const Pacing pacing : {Pacing::Settling, Pacing::AnyTick}) {
            QCOMPARE(checked(hasty, {{.pacing = pacing}}).verdict, Verdict::Different);
            QCOMPARE(checked(careful, {{.pacing = pacing}}).verdict, Verdict::Equivalent);
        }
    }

    void aNegationSeesATickThatHasNotComeYet() {
        const std::string program = answering(R"(ping@d() :~ go(), b(d)
noted() :+ go()
.persist noted
echo@d() :~ noted(), b(d)
.component b
pinged() :- ping()
echoed() :- echo()
)");
        const VerifyOptions anyTick{{.pacing = Pacing::AnyTick}};
        QCOMPARE(checked(program + ".never pinged(), !noted()").verdict, Verdict::Equivalent);
        QCOMPARE(checked(program + ".never pinged(), !noted()", anyTick).verdict, Verdict::Different);
        QCOMPARE(checked(program + ".never noted()", anyTick).verdict, Verdict::Different);
        QCOMPARE(checked(program + ".never echoed(), !noted()", anyTick).verdict, Verdict::Equivalent);
    }

    void nodesStartTogetherWhateverTheirNames() {
        const std::string program = ".component a\nleft()\n.component b\nright()\n";
        for (const char* property : {".never left(), !right()", ".never right(), !left()", ".never !left()"})
            QCOMPARE(checked(program + property).verdict, Verdict::Equivalent);
        QCOMPARE(checked(program + ".never left(), right()").verdict, Verdict::Different);
    }

    void aMessageThatStopsItsNodeIsNotHurried() {
        const Verification result = checked(answering(R"(share@d(0) :~ go(), b(d)
job@d() :~ go(), b(d)
.component b
out@c(10 / n) :~ share(n), client(c)
done() :+ job()
.never done())"));
        QCOMPARE(result.counterexample.value().flaw, Flaw::Failure);
        QCOMPARE(result.properties.at(0).status, PropertyStatus::Broken);
    }

    void aMessageThatStaysTrueArrivesAgainAndAgain() {
        const Verification result = checked(answering(R"(.persist go
ping@d() :~ go(), b(d)
.component b
pings(1) :+ ping(), !pings(_)
pings(n + 1) :+ ping(), pings(n), n < 5
pings(n) :+ pings(n), !ping()
.never pings(5))"));
        QVERIFY(result.counterexample.value().trace->nodes[NodeId(1)].spans.contains({"pings", {{5}}}));
        VERIFY_CONTAINS(fmt::format("{}", fmt::join(result.bounds, " ")), "at most 2 copies wait at once");
    }

    void staleCopiesOfAMessageThatStayedTrueAreNotLimited() {
        // Only copies that arrive after `ping` has stopped are counted, and they come by way of a relay.
        const std::string program = answering(R"(on() :+ go()
on() :+ on(), !stop()
ping@d() :~ on(), relay(d)
stopped@d() :~ stop(), counter(d)
.component relay
pong@d() :~ ping(), counter(d)
.component counter
stop@d() :~ pong(), !asked(), a(d)
asked() :+ pong()
.persist asked
late(0) :+ stopped(), !late(_)
late(n + 1) :+ pong(), late(n), n < 6
late(n) :+ late(n), !pong()
.never late(6))");
        for (const bool reduce : {true, false}) {
            const Verification result = checked(program, {.reduce = reduce});
            QVERIFY(result.counterexample.value().trace->nodes[NodeId(2)].spans.contains({"late", {{6}}}));
        }
    }

    void aMessageThatIsPassedOnForEverStarvesNoOtherNode() {
        const Verification result = checked(answering(R"(out@c(1) :~ go(), client(c)
.component source
ping@d() :~ relay(d)
.component relay
pong@d() :~ ping(), sink(d)
.component sink
seen() :+ pong()
.persist seen
.never out(1))"));
        QCOMPARE(result.verdict, Verdict::Different);
    }

    void theReductionsSaveStates() {
        const std::string text =
            language::readSource(sourcePath("tests/cases/decouple/quorum.ded")).value.value()->text;
        const ProgramPtr quorum = load(text + ".send motion@chair[0](3)\n.send motion@chair[0](4)\n");
        const ProgramPtr scaled = rewritten(quorum, "decouple chair into crier: ask\npartition member 2").expanded();
        const Verification reduced = *verify(quorum, scaled, {}).value;
        const Verification full = *verify(quorum, scaled, {.reduce = false}).value;
        QCOMPARE(reduced.verdict, Verdict::Equivalent);
        QCOMPARE(full.verdict, Verdict::Equivalent);
        QVERIFY(reduced.states * 3 < full.states);
    }

    void outOfBudgetIsUndecided() {
        const std::string silent = answering("");
        const Verification result = compared(silent, crowd(""), {.maxStates = 500, .reduce = false});
        QCOMPARE(result.verdict, Verdict::Undecided);
        QCOMPARE(result.states, 500U);
        QVERIFY(result.randomSchedules > 0);
        VERIFY_CONTAINS(result.summary, fmt::format("limit of 500 states. No flaw showed in it, or in {} random",
                                                    result.randomSchedules));
    }

    void randomSchedulesFindWhatLiesTooDeep() {
        const std::string late = crowd(R"(full@d(me) :~ ask(_), seen(0), seen(1), self(me), judge(d)
.component judge
.persist full
total(count<b>) :- full(b)
out@c(n) :~ total(n), n > 1, client(c))");
        const Verification result = compared(answering(""), late, {.maxStates = 2000, .reduce = false});
        QCOMPARE(result.verdict, Verdict::Different);
        QVERIFY(result.randomSchedules > 0);
        QVERIFY(!result.counterexample->shortest);
    }

    void whatOneCheckLeavesGoesToTheNext() {
        const std::string small = answering(".never out(_)");
        const std::size_t needed = compared(small, crowd("")).states;
        QCOMPARE(compared(small, crowd(""), {.maxStates = needed}).verdict, Verdict::Equivalent);
        QCOMPARE(compared(small, crowd(""), {.maxStates = needed - 1}).verdict, Verdict::Undecided);
    }

    void aCancelledSearchIsUndecided() {
        const std::stop_source source;
        source.request_stop();
        const Verification result = compared(crowd(""), crowd(""), {.stop = source.get_token()});
        QCOMPARE(result.verdict, Verdict::Undecided);
        VERIFY_CONTAINS(result.summary, "was cancelled");
    }

    void whatCannotBeCheckedIsAnError() {
        const ProgramPtr program = load(answering(""));
        VERIFY_CONTAINS(render(verify(program, nullptr, {}).diagnostics), "there is nothing to verify");
        VERIFY_CONTAINS(render(verify(program, load(".component b\n.input go()"), {}).diagnostics),
                        "the other program cannot play this scenario");
        const auto several = [](int count) {
            return load(fmt::format(".component a {}\n.input go()\n.send go@a()", count));
        };
        VERIFY_CONTAINS(render(verify(several(2), several(3), {}).diagnostics), "their number differs");
    }
};

const Suite<VerifyTest> suite("verify_test");

}  // namespace perdix::test::verify_test

#include "verify_test.moc"
