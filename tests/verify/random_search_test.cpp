// The guided random search, searches that go on from a schedule, and bounds for single timers.
#include <fmt/format.h>

#include "core/language/files.h"
#include "core/simulate/run_properties.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/suite.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::random_search_test {
namespace {

constexpr std::chrono::hours noHurry(1);
constexpr const char* oldTerms = "tests/verify/protocols/raft_old_terms";

/// It opens only if it gets the twelve digits one by one and in order, which one uniform run in 12! does.
constexpr const char* combinationLock = R"(.component a
.input go()
digit@d(n) :~ go(), range(0, 12, n), b(d)
.component b
many() :- digit(n), digit(m), n != m
at(0) :- !begun()
begun() :+ digit(_)
.persist begun
at(n + 1) :+ at(n), digit(n), !many()
at(n) :+ at(n), !digit(_)
.send go@a[0]()
.never at(12))";

constexpr const char* twoCounters = R"(.component a
.timer slow 1s
.timer fast 1s
slows(0)
slows(n + 1) :+ slows(n), slow()
.persist slows
fasts(0)
fasts(n + 1) :+ fasts(n), fast()
.persist fasts
.never slows(2)
.never fasts(3))";

constexpr const char* mirror = R"(.component a
.input put(n)
copy@d(n) :~ put(n), b(d)
.component b
kept(n) :- copy(n)
.persist kept
first(n) :- copy(n), !had()
had() :+ copy(_)
.persist had
.send put@a[0](1)
.send put@a[0](2)
)";

TracePtr runOf(const ProgramPtr& program, const std::string& schedule) {
    return std::make_shared<const Trace>(
        simulate::replaySchedule(program, makeSource("prefix.schedule", schedule)).value.value().trace());
}

Outcome<Verification> goingOn(const std::string& text, const std::string& schedule, VerifyOptions options = {}) {
    const ProgramPtr program = load(text);
    options.prefix = runOf(program, schedule);
    return verify(program, nullptr, options);
}

bool showsFlaw(const ProgramPtr& program, const Verification& result) {
    return std::ranges::any_of(simulate::judgeRun(replayOf(program, result.counterexample.value()).trace()),
                               &simulate::RunVerdict::isFlaw);
}

}  // namespace

class RandomSearchTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void coverageLeadsThroughALock() {
        const Verification result = checked(combinationLock, {.maxTime = noHurry, .onlyRandom = true});
        QCOMPARE(result.verdict, Verdict::Different);
        QCOMPARE(result.states, 0U);
        QVERIFY(!result.counterexample->shortest);
        // The input is sent and taken, and then the digits.
        QCOMPARE(result.counterexample->trace->events.size(), 14U);
    }

    void itFindsRaftsBugWithOldTerms() {
        const ProgramPtr raft = loadFile(sourcePath(fmt::format("{}.ded", oldTerms)));
        const Verification result =
            verify(raft, nullptr, {.timerFirings = 4, .maxTime = noHurry, .onlyRandom = true}).value.value();
        VERIFY_CONTAINS(result.summary, "State machine safety");
        QVERIFY(showsFlaw(raft, result));
    }

    void aRunIsShrunkToWhatTheFlawNeeds() {
        for (std::uint64_t seed = 0; seed < 10; ++seed) {
            const VerifyOptions options{
                .simulation = {seed}, .timerFirings = 5, .faults = {.restarts = 1}, .onlyRandom = true};
            const Verification result = checked(twoCounters, options);
            const std::size_t needed = result.properties.front().status == PropertyStatus::Broken ? 2 : 3;
            QCOMPARE(result.counterexample.value().trace->events.size(), needed);
        }
    }

    void aloneItProvesNothing() {
        const Verification result = checked(std::string(mirror) + ".never kept(3)", {.onlyRandom = true});
        QCOMPARE(result.verdict, Verdict::Undecided);
        QCOMPARE(result.properties.front().status, PropertyStatus::Undecided);
        VERIFY_CONTAINS(result.summary, fmt::format("no flaw showed in {} random schedules", result.randomSchedules));
    }

    void aSeedGivesTheSameSearch() {
        const VerifyOptions options{.maxTime = noHurry, .onlyRandom = true};
        QCOMPARE(checked(combinationLock, options).randomSchedules, checked(combinationLock, options).randomSchedules);
    }

    void progressSaysWhatIsCovered() {
        const std::stop_source source;
        VerifyProgress last;
        const auto stopOnceBothRun = [&](const VerifyProgress& progress) {
            last = progress;
            if (progress.randomSchedules > 0) source.request_stop();
        };
        verify(loadSample("raft"), nullptr,
               {.maxTime = noHurry, .stop = source.get_token(), .onCoverage = stopOnceBothRun});
        QVERIFY(last.states > 0 && last.randomSchedules > 0);
        QVERIFY(last.rules.done > 0 && last.rules.done < last.rules.all);
        QCOMPARE(last.outputs.all, 3U);
        QCOMPARE(last.properties.all, 9U);
    }

    void eachTimerHasItsBound() {
        const Verification within = checked(twoCounters, {.firingsByTimer = {{"slow", 1}}});
        QCOMPARE(within.verdict, Verdict::Equivalent);
        QVERIFY(
            std::ranges::count(within.bounds, "On each node, `fast` fires at most 2 times and `slow` at most 1 time."));
        const Verification beyond = checked(twoCounters, {.timerFirings = 1, .firingsByTimer = {{"fast", 3}}});
        QCOMPARE(beyond.properties.front().status, PropertyStatus::Held);
        QCOMPARE(beyond.properties.back().status, PropertyStatus::Broken);
    }

    void aWrongBoundIsRefused_data() {
        QTest::addColumn<QString>("bounds");
        QTest::addColumn<QString>("complaint");
        QTest::newRow("no such timer") << "2,beat=1"
                                       << "no timer `beat` to bound; the program has `election` and `heartbeat`";
        QTest::newRow("no number") << "election=" << "expected a whole number";
        QTest::newRow("no name") << "=1" << "name must come before";
        QTest::newRow("two defaults") << "1,2" << "only one number";
        QTest::newRow("twice") << "election=1,election=2" << "`election` has two bounds";
    }

    void aWrongBoundIsRefused() {
        QFETCH(const QString, bounds);
        QFETCH(const QString, complaint);
        const Answer answer = perdixSays({"verify", sourcePath("samples/raft.ded").c_str(), "--timer-firings", bounds});
        QCOMPARE(answer.status, 2);
        VERIFY_CONTAINS(answer.errors, complaint.toStdString());
    }

    void onlyWhatGoesOnFromThePrefixIsSearched() {
        const std::string text = std::string(mirror) + ".never first(2)\n.sometimes first(2)";
        const std::string sent = "send put@a[0](1)\ntick a[0] takes put(1)\n";
        const Verification racing = goingOn(text, sent).value.value();
        QCOMPARE(racing.verdict, Verdict::Different);
        QVERIFY(simulate::printSchedule(*racing.counterexample->trace).find("send put@a[0](1)") <
                simulate::printSchedule(*racing.counterexample->trace).find("send put@a[0](2)"));
        const Verification settled = goingOn(text, sent + "tick b[0] takes copy(1)\n").value.value();
        QCOMPARE(settled.verdict, Verdict::Equivalent);
        VERIFY_CONTAINS(settled.summary, "that goes on from the given one");
    }

    void thePrefixsFaultsAndFiringsComeOnTop() {
        const std::string lost = "send put@a[0](1)\ntick a[0] takes put(1)\ndrop copy(1)\n";
        const std::string both = std::string(mirror) + ".never finally put(1), !kept(1), !kept(2)";
        QCOMPARE(goingOn(both, lost).value.value().verdict, Verdict::Equivalent);
        QCOMPARE(goingOn(both, lost, {.faults = {.drops = 1}}).value.value().counterexample.value().faults.size(), 2U);
        QCOMPARE(goingOn(both, "crash b[0]\n").value.value().verdict, Verdict::Different);
        const std::string fired = "tick a[0] takes timer slow\n";
        QCOMPARE(goingOn(twoCounters, fired, {.timerFirings = 0}).value.value().verdict, Verdict::Equivalent);
        QCOMPARE(goingOn(twoCounters, fired, {.timerFirings = 1}).value.value().verdict, Verdict::Different);
    }

    void aSometimesGetsNoneOfThePrefixsFaults() {
        const std::string again = answering("again() :- restarted()\n.sometimes again()");
        QCOMPARE(goingOn(again, "restart a[0]\n").value.value().verdict, Verdict::Different);
        QCOMPARE(goingOn(again, "restart a[0]\n", {.faults = {.restarts = 1}}).value.value().verdict,
                 Verdict::Equivalent);
    }

    void aPrefixThatTheCheckerCannotMakeIsRefused() {
        const std::string text = std::string(mirror) + ".never kept(3)";
        VERIFY_CONTAINS(render(goingOn(text, "send put@a[0](3)\n").diagnostics),
                        "no `.send` line of the scenario allows");
        VERIFY_CONTAINS(render(goingOn(text, "crash b[0]\nrestart b[0]\n").diagnostics), "a crash is for good");
    }

    void anInputThatTwoLinesAllowUsesUpTheNarrower() {
        const std::string store = R"(.component s
.input put(x)
.input get(x)
.output ok(x)
ok@c(x) :~ put(x), client(c)
.never get(2)
.send put@s[0](1)
.send put@s[0](2)
.send get@s[0](p) after ok(p)
)";
        const std::string asked =
            "send put@s[0](1)\ntick s[0] takes put(1)\nreceive ok(1) from s[0]\nsend get@s[0](1)\n";
        QCOMPARE(goingOn(store + ".send get@s[0](1)", asked).value.value().verdict, Verdict::Different);
        QCOMPARE(goingOn(store + ".send get@s[0](p) after ok(p)", asked).value.value().verdict, Verdict::Different);
        VERIFY_CONTAINS(render(goingOn(store + ".send get@s[0](p * p) after ok(p)", asked).diagnostics),
                        "two `.send` lines allow that input");
    }

    void aPrefixBringsRaftsBugWithinReach() {
        const ProgramPtr raft = loadFile(sourcePath(fmt::format("{}.ded", oldTerms)));
        const std::string whole =
            language::readSource(sourcePath(fmt::format("{}.schedule", oldTerms))).value.value()->text;
        const TracePtr prefix = runOf(raft, whole.substr(0, whole.find("receive reply(1, 1)")));
        const Verification result =
            verify(raft, nullptr, {.timerFirings = 1, .maxStates = 50'000, .maxTime = noHurry, .prefix = prefix})
                .value.value();
        VERIFY_CONTAINS(result.summary, "State machine safety");
        QVERIFY(showsFlaw(raft, result));
    }
};

const Suite<RandomSearchTest> suite("random_search_test");

}  // namespace perdix::test::random_search_test

#include "random_search_test.moc"
