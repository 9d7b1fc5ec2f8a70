// What a verdict says: of each property, of what was never put to the test, and of its limits.
#include <fmt/format.h>

#include "core/language/load.h"
#include "core/language/printer.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::verdict_test {
namespace {

using enum PropertyStatus;

const std::string answer = "out@c(1) :~ go(), client(c)\n";

std::vector<PropertyStatus> statusesOf(const Verification& result) {
    std::vector<PropertyStatus> statuses;
    statuses.reserve(result.properties.size());
    for (const CheckedProperty& property : result.properties) statuses.push_back(property.status);
    return statuses;
}

std::string gapsOf(const Verification& result) {
    std::string text;
    for (const Unexercised& gap : result.unexercised)
        text += fmt::format("{}: {}\n", gap.range.start().line, gap.explanation);
    return text;
}

/// Looks at a million million rows in one tick, unless it is stopped.
std::string toiling(const std::string& trigger) {
    return fmt::format("rare(x) :- {}range(0, 1000000, x), range(0, 1000000, y), x + y < 0\n", trigger);
}

ProgramPtr loadWith(const std::string& settings, const std::string& text) {
    Limits limits;
    if (!limits.set(settings).empty()) throw std::invalid_argument(settings);
    return loadProgram(makeSource("limited.ded", text), limits).value.value();
}

}  // namespace

class VerdictTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void allBrokenPropertiesAreNamed() {
        const Verification result = checked(answering(answer + "later() :+ go()") + R"(.never out(1)
# Two is
# too many.
.never out(2)
.never later(), !out(3))");
        QCOMPARE(statusesOf(result), std::vector({Broken, Held, Broken}));
        COMPARE_TEXT(result.properties[0].name, ".never out(1)");
        COMPARE_TEXT(result.properties[1].name, "Two is too many.");
        VERIFY_CONTAINS(result.summary, "matches `out(1)`. Also broken: the `.never` on line 11.");
        QCOMPARE(result.furtherCounterexamples.at(0).range.start().line, 11);
    }

    void theOtherProgramMustKeepTheOriginalsProperties() {
        const std::string original = answering(answer + "leader(1) :- go()") + ".never leader(a), leader(b), a != b";
        const Verification broken = compared(original, answering(answer + "leader(n) :- go(), range(0, 2, n)"));
        QCOMPARE(broken.counterexample.value().flaw, Flaw::BrokenProperty);
        QCOMPARE(broken.counterexample->side, Side::Other);
        QCOMPARE(broken.properties.at(0).inOriginal, Held);
        QCOMPARE(broken.properties.at(0).inOther, Broken);
        const Verification same = compared(original, original);
        QCOMPARE(statusesOf(same), std::vector({Held}));
        VERIFY_CONTAINS(same.summary, "every `.never` holds");
    }

    void aFlawOfTheOriginalHidesNoneOfTheOther() {
        const Verification result =
            compared(answering(answer) + ".never out(_)", answering("out@c(2) :~ go(), client(c)"));
        QCOMPARE(result.counterexample.value().side, Side::Original);
        QCOMPARE(result.furtherCounterexamples.at(0).flaw, Flaw::NewHistory);
        QCOMPARE(result.properties.at(0).inOther, Broken);
    }

    void aPropertyThatCannotBeAppliedIsNoPass_data() {
        QTest::addColumn<QString>("statics");
        QTest::addColumn<QString>("rules");
        QTest::addColumn<QString>("reason");
        QTest::newRow("missing") << "most(1)" << "" << "it has no relation `leader`";
        QTest::newRow("other arity") << "most(1)" << "leader(1, 2) :- go()" << "`leader` has 2 attributes";
        QTest::newRow("other type") << "most(1)" << "leader(\"x\") :- go()" << "string";
        QTest::newRow("static") << "most(1)\nleader(1)" << "" << "`leader` is static in only one";
        QTest::newRow("other constants") << "most(9)" << "leader(5) :- go()" << "`most` has other facts";
    }

    void aPropertyThatCannotBeAppliedIsNoPass() {
        QFETCH(const QString, statics);
        QFETCH(const QString, rules);
        QFETCH(const QString, reason);
        const Verification result = compared(
            "most(1)\n" + answering(answer + "leader(1) :- go()") + ".never leader(n), most(m), n > m\n.never out(2)",
            statics.toStdString() + "\n" + answering(answer + rules.toStdString()));
        QCOMPARE(result.verdict, Verdict::Undecided);
        QCOMPARE(statusesOf(result), std::vector({Undecided, Held}));
        VERIFY_CONTAINS(result.summary, "the `.never` on line 8 cannot be applied to the other program");
        VERIFY_CONTAINS(result.properties[0].reason, reason.toStdString());
        QVERIFY(result.summary.find("every `.never` holds") == std::string::npos);
    }

    void noRelationOfTheOtherProgramCapturesABuiltIn() {
        const Verification result =
            compared(answering(answer + "leader(1) :- go()") + ".never leader(n), range(2, 9, n)",
                     answering(answer + "leader(5) :- go()\n.relation range(a, b, c)"));
        QCOMPARE(result.properties.at(0).inOther, Broken);
    }

    void anUnfinishedSearchLeavesAPropertyUndecided() {
        const Verification result = checked(answering(R"(next@me(0) :~ go(), self(me)
next@me(n + 1) :~ next(n), self(me)
.never next(3)
.never next(-1))"),
                                            {.maxStates = 100});
        QCOMPARE(statusesOf(result), std::vector({Broken, Undecided}));
    }

    void aPassThatShowsLittleSaysSoFirst() {
        const Verification result = checked(R"(.component hub
.input put(k)
.input get(k)
.input wipe()
.output got(k)
kept(k) :- put(k)
.persist kept
got@c(k) :~ get(k), kept(k), client(c)
.send put@hub[0](1)
.send get@hub[0](1) after got(1)
.never got(k), !kept(k))");
        QCOMPARE(result.verdict, Verdict::Equivalent);
        COMPARE_TEXT(
            result.summary,
            "Not everything was put to the test: 2 inputs are never sent, 1 output is never given, 1 rule never "
            "fires and 1 property reads a relation that never holds. Every `.never` holds, on every schedule of "
            "the scenario.");
        COMPARE_TEXT(gapsOf(result), R"(10: the input `get(1)` is never sent, because the client never receives `got(1)`
4: the input `wipe` of `hub` is never sent, because no `.send` line has it
5: the output `got` is never given
8: the rule for `got` never fires
11: `.never got(k), !kept(k)` reads `got`, which never holds
)");
    }

    void aFullScenarioLeavesNothingOut() {
        const ProgramPtr program = load(R"(.component hub
.input put(k)
.input raise(e)
.output written(k, e)
epochs(e) :- raise(e)
.persist epochs
epoch(max<e>) :- epochs(e)
written@c(k, e) :~ put(k), epoch(e), client(c)
.send put@hub[0](1)
.send raise@hub[0](1))");
        const ProgramPtr scaled = rewritten(program, "partition hub 2 using partial").expanded();
        for (const ProgramPtr& other : {scaled, load(printProgram(*scaled, Notation::Compact))})
            COMPARE_TEXT(gapsOf(verify(program, other, {}).value.value()), "");
        COMPARE_TEXT(gapsOf(verify(scaled, program, {}).value.value()), "");
    }

    void whatOnlyTheOtherProgramLeavesOutIsNamed() {
        const std::string original = answering(answer + "leader(1) :- go()") + ".never leader(2)";
        COMPARE_TEXT(gapsOf(compared(original, answering(answer + "leader(1) :- go(), 1 > 2"))),
                     "5: the rule for `leader` of the other program never fires\n"
                     "7: `.never leader(2)` reads `leader`, which never holds in the other program\n");
    }

    void aTimeoutBeyondTheBoundIsNamed() {
        const std::string program = answering(answer + R"(.timer beat 1s
beats(1) :+ beat(), !beats(_)
beats(n + 1) :+ beat(), beats(n)
beats(n) :+ beats(n), !beat()
expired() :- beats(3)
.never out(2))");
        const Verification twice = checked(program);
        QCOMPARE(twice.unexercised.back().kind, UnexercisedKind::Timeout);
        VERIFY_CONTAINS(gapsOf(twice), "5: the timer `beat` fires at most 2 times");
        COMPARE_TEXT(gapsOf(checked(program, {.timerFirings = 3})), "");
    }

    void aLongTickKeepsToTheTime_data() {
        QTest::addColumn<QString>("program");
        const auto row = [](const char* name, const std::string& text) {
            QTest::newRow(name) << QString::fromStdString(text);
        };
        row("on input", answering(toiling("go(), ")) + ".never out(1)");
        row("at the start", answering(toiling("")) + ".never out(1)");
        row("in a static rule", toiling("") + answering("") + ".never out(1)");
        row("in a property", answering("") + ".never go(), range(0, 1000000, x), range(0, 1000000, y), x + y < 0");
    }

    void aLongTickKeepsToTheTime() {
        QFETCH(const QString, program);
        const ProgramPtr unlimited = loadWith("steps=1000000000", program.toStdString());
        const Verification result =
            verify(unlimited, unlimited, {.maxTime = std::chrono::milliseconds(50)}).value.value();
        QCOMPARE(result.verdict, Verdict::Undecided);
        VERIFY_CONTAINS(result.summary, "reached its limit of 0.05 s");
    }

    void aLongTickCanBeCancelled() {
        const std::stop_source source;
        const VerifyOptions options{.maxTime = std::chrono::hours(1),
                                    .stop = source.get_token(),
                                    .onProgress = [&source](std::size_t) { source.request_stop(); }};
        const ProgramPtr program = loadWith("steps=1000000000", answering(toiling("go(), ")) + ".never out(1)");
        VERIFY_CONTAINS(verify(program, nullptr, options).value.value().summary, "was cancelled");
    }

    void theLimitThatIsNamedIsTheUsers() {
        const std::string endless =
            answering("next@me(0) :~ go(), self(me)\nnext@me(n + 1) :~ next(n), self(me)\n.never out(1)");
        const Verification result = compared(endless, endless, {.maxStates = 300});
        QCOMPARE(result.states, 300U);
        VERIFY_CONTAINS(result.summary, "reached its limit of 300 states");
    }
};

const Suite<VerdictTest> suite("verdict_test");

}  // namespace perdix::test::verdict_test

#include "verdict_test.moc"
