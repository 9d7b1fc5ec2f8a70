// The trace, the checker and forced steps, through the real window.
#include <QClipboard>
#include <QGuiApplication>
#include <QTest>

#include "core/simulate/schedule.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/common/text.h"
#include "widgets/trace/trace_view.h"

namespace perdix::test::trace_test {

using namespace rewrite;
using namespace simulate;
using namespace widgets;

namespace {

QString scheduleOf(Driver& driver) {
    return toQString(printSchedule(*driver.window().playback().trace()));
}

void simulateVoting(const Driver& driver) {
    driver.openCopyOf("samples/voting.ded");
    driver.click("Simulate");
}

/// Goes to the first moment at which such a message is in flight, and chooses it.
void stepUntilInFlight(Driver& driver, const QString& message) {
    auto* flights = driver.find<QAbstractItemView>("Messages in flight");
    if (driver.window().playback().step() > 0) driver.click("Go to the start");
    while (!rowsOf(flights).contains(message)) driver.click("Step forward");
    driver.clickRow(flights, message);
}

/// Selects the rules that read the flag, and forces them away from the one that acknowledges it.
void forceStaleRead(const Driver& driver) {
    driver.openCopyOf("tests/cases/decouple/stale_read.ded");
    driver.clickGraph(driver.relation("register", "flag"));
    driver.clickGraph(driver.relation("register", "answer"), Qt::ControlModifier);
    driver.waitForText("Your selection, 4 rules");
    driver.click("mutual");
    driver.click("Apply anyway", driver.find("Decouple 4 rules"));
}

}  // namespace

class TraceTest : public QObject {
    Q_OBJECT

private slots:
    void stepsThroughARunAndExplainsAFactOfIt() {
        Driver driver;
        simulateVoting(driver);
        const Playback& playback = driver.window().playback();
        QCOMPARE(playback.step(), 0U);
        driver.click("Go to the end");
        const std::size_t end = playback.step();
        QCOMPARE(end, playback.trace()->events.size());
        driver.click("Step back");
        QCOMPARE(playback.step(), end - 1);

        auto* view = driver.find<TraceView>("Space-time diagram");
        const auto isVote = [&](MessageId id) { return playback.trace()->labelOf(id).relation == "vote"; };
        const std::vector<MessageId> ids = playback.trace()->messages.ids();
        const Message vote = playback.trace()->messages[*std::ranges::find_if(ids, isVote)];
        const Place arrival{vote.to, vote.receivedTick};
        while (playback.step() > vote.endStep + 1) QTest::keyClick(view, Qt::Key_Left);
        QTest::mouseClick(view->viewport(), Qt::LeftButton, {},
                          (view->origin() + view->diagram()->pointOf(arrival)).toPoint());
        QVERIFY(playback.place() == arrival);
        driver.clickRow(driver.find<QAbstractItemView>("Facts"), "tally(");
        driver.screenshot("trace");
        driver.click("Why?");
        driver.waitForRow("Proof tree", "votes(");
    }

    void aTraceSaysWhichPropertyItBreaks() {
        Driver driver;
        driver.openCopyOf("tests/cases/wrong/run_breaks_never.ded");
        driver.click("Simulate");
        driver.waitForText("At step 2, .never balance(n), n < 0 is broken by balance(-15).");
        driver.screenshot("trace-broken");
    }

    void dropsHoldsAndDeliversAMessage() {
        Driver driver;
        simulateVoting(driver);
        stepUntilInFlight(driver, R"(ask(leader[0], client[0], 1, "tea"))");
        driver.click("Hold");
        driver.click("Play on");
        VERIFY_SHOWS(scheduleOf(driver), "receive decided(2");
        QVERIFY(!scheduleOf(driver).contains("receive decided(1"));
        driver.screenshot("held");
        driver.click("Deliver");
        driver.click("Play on");
        VERIFY_SHOWS(scheduleOf(driver), "receive decided(1");

        stepUntilInFlight(driver, "vote(");
        driver.click("Drop");
        driver.click("Play on");
        VERIFY_SHOWS(scheduleOf(driver), "drop vote(");
        QCOMPARE(scheduleOf(driver).count("receive decided("), 1);
    }

    void sendsAnInputAndCrashesANode() {
        Driver driver;
        simulateVoting(driver);
        driver.click("Go to the end");
        driver.enter("New input", "command@leader[7](client[0], 3, \"jam\")");
        driver.waitForText("leader[7]");
        driver.enter("New input", "command@leader[0](client[0], 3, \"jam\")");
        driver.choose("Node", "leader[0]");
        driver.pickFromButton("Tick now", "With the 1 message on the way to it");
        driver.choose("Node", "participant[1]");
        driver.click("Crash");
        driver.click("Play on");
        VERIFY_SHOWS(scheduleOf(driver), "crash participant[1]");
        VERIFY_SHOWS(scheduleOf(driver), "vote(participant[0], client[0], 3");
        QVERIFY(!scheduleOf(driver).contains("decided(3"));
        driver.screenshot("crashed");

        const QString steered = scheduleOf(driver);
        driver.click("Apply voting.recipe");
        driver.waitForText("This run is of an earlier program.");
        QCOMPARE(scheduleOf(driver), steered);
    }

    void savesAScheduleAndReplaysItExactly() {
        Driver driver;
        simulateVoting(driver);
        const QString first = scheduleOf(driver);
        driver.pickFromButton("Schedule", "Save");
        driver.chooseFile(driver.path("run.schedule"));
        driver.enter("Seed", "5");
        QVERIFY(scheduleOf(driver).startsWith("seed 5"));
        driver.pickFromButton("Schedule", "Open and replay");
        driver.chooseFile(driver.path("run.schedule"));
        QCOMPARE(scheduleOf(driver), first);

        QGuiApplication::clipboard()->setText("seed 1\nreceive decided(1, \"tea\")\n");
        driver.pickFromButton("Schedule", "Paste and replay");
        driver.waitForText("Line 2 of the schedule: no such message");
        QCOMPARE(scheduleOf(driver), first);
    }

    void verifiesAnAcceptedStep() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.click("Verify");
        driver.waitForText("Nothing was checked.");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        driver.fillIn("Time limit", "600");
        driver.click("Verify");
        driver.waitForText("Equivalent");
        VERIFY_SHOWS(textIn(&driver.window()), "States explored: ");
        VERIFY_SHOWS(textIn(&driver.window()), "only the scenario's 2 inputs");
        driver.screenshot("equivalent");
        driver.click("Undo");
        driver.waitForText("This verdict is of an earlier program");
    }

    void findsABrokenPropertyWithoutAnyStep() {
        Driver driver;
        driver.open(driver.write("echo.ded", R"(.component echo
.input ping(n)
.output pong(n)
pong@c(n) :~ ping(n), client(c)
.never pong(2)
.send ping@echo[0](1)
.send ping@echo[0](2)
)"));
        driver.click("Verify");
        driver.waitForText("Counterexample.");
        VERIFY_SHOWS(scheduleOf(driver), "ping(2)");
        driver.pickTab("Verdict");
        driver.waitForText("A property is broken");
    }

    void callsAStoppedSearchUndecided() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        QString many = readFile(driver.path("voting.ded"));
        for (int id = 3; id < 30; ++id) many += QString(".send command@leader[0](client[0], %1, \"\")\n").arg(id);
        driver.open(driver.write("voting.ded", many));
        driver.click("Apply voting.recipe");
        driver.pickTab("Verdict");
        driver.fillIn("Time limit", "600");
        driver.click("Verify");
        driver.click("Stop verifying");
        driver.waitForText("Undecided");
        driver.screenshot("undecided");
    }

    void marksAForcedStepAndFindsItsCounterexample() {
        Driver driver;
        forceStaleRead(driver);
        VERIFY_SHOWS(driver.window().windowTitle(), "(unsafe)");
        driver.waitForRow("Steps", "Unsafe: ");
        driver.screenshot("forced");
        driver.click("Find the counterexample");
        driver.waitForText("Counterexample.");
        VERIFY_SHOWS(scheduleOf(driver), "receive answer(0)");
        driver.screenshot("counterexample");
        driver.pickTab("Verdict");
        driver.waitForText("Different");
        QCOMPARE(rowsOf(driver.find<QAbstractItemView>("History")),
                 "send set@register[0]()\nreceive acknowledged()\nsend get@register[0]()\nreceive answer(0)");
        driver.screenshot("different");
    }

    void keepsAForcedStepMarkedInItsFiles() {
        const Driver driver;
        forceStaleRead(driver);
        driver.pickFromMenu("Export", "Export in compact notation");
        driver.chooseFile(driver.path("forced.ded"));
        driver.click("Save");
        driver.chooseFile(driver.path("forced.recipe"));
        driver.open(driver.path("forced.ded"));
        driver.waitForText("Unsafe: this program may give wrong answers.");

        driver.open(driver.path("stale_read.ded"));
        driver.open(driver.path("forced.recipe"));
        QCOMPARE(driver.document().snapshot()->skippedSteps(), 1U);
        driver.click("Apply anyway", driver.find("Steps")->parentWidget());
        QVERIFY(isUnsafe(driver.document().snapshot()->current));
    }
};

const Suite<TraceTest> suite("trace_test");

}  // namespace perdix::test::trace_test

#include "trace_test.moc"
