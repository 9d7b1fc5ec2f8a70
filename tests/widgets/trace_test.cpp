// The trace, the checker and forced steps, through the real window.
#include <QClipboard>
#include <QGuiApplication>
#include <QImage>
#include <QProgressBar>
#include <QScrollBar>
#include <QSpinBox>
#include <QTest>

#include "core/simulate/schedule.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/common/text.h"
#include "widgets/trace/node_card.h"
#include "widgets/trace/trace_picture.h"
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

/// The node's tables, a line for each row, each after its mark.
QString tablesOf(const Driver& driver, const QString& node) {
    const QAbstractItemModel* model = driver.find<QAbstractItemView>("Facts of " + node)->model();
    QStringList lines;
    for (int row = 0; row < model->rowCount(); ++row) {
        const QModelIndex index = model->index(row, 0);
        lines << index.data(NodeFactsModel::MarkRole).toString() + index.data().toString();
    }
    return lines.join('\n');
}

void waitForTables(const Driver& driver, const QString& node, const QString& expected) {
    try {
        waitUntil(expected, [&] { return tablesOf(driver, node) == expected; });
    } catch (const std::runtime_error&) {
        QCOMPARE(tablesOf(driver, node), expected);
    }
}

const QString shelves = R"(.component shelf
.input put(item)
.input take(item)
stock(item) :- put(item)
stock(item) :+ stock(item), !take(item)
)";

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
        driver.settle();
        driver.clickRow(driver.find<QAbstractItemView>("Facts of leader[0]"), "tally(");
        driver.screenshot("trace");
        driver.click("Why?");
        driver.waitForRow("Proof tree", "votes(");
    }

    void playsAtTheChosenSpeedAndStopsAtTheEnd() {
        Driver driver;
        simulateVoting(driver);
        Playback& playback = driver.window().playback();
        driver.choose("Speed", "5/s");
        QCOMPARE(playback.speed(), 5.0);
        playback.setSpeed(0);
        driver.click("Play");
        playback.advance(2.5);
        QVERIFY(playback.playing());
        QCOMPARE(playback.step(), 2U);
        QCOMPARE(playback.phase(), 0.5);
        playback.advance(1);
        driver.waitForText("Step 3 of");
        driver.screenshot("playing");
        driver.click("Pause");
        playback.advance(1);
        QCOMPARE(playback.step(), 3U);
        QCOMPARE(playback.phase(), 0.0);

        driver.click("Play");
        driver.click("Step forward");
        QVERIFY(!playback.playing());
        driver.choose("Speed", "20/s");
        driver.click("Play");
        waitUntil("the end of the run", [&] { return !playback.playing(); });
        QCOMPARE(playback.step(), playback.trace()->events.size());
        playback.setSpeed(0);
        driver.click("Play");
        QCOMPARE(playback.step(), 0U);
        driver.openCopyOf("samples/kvs.ded");
        QVERIFY(!playback.playing());
    }

    void marksWhatAStepChangesInTablesWithNamedColumns() {
        Driver driver;
        driver.open(driver.write("shelves.ded", shelves));
        driver.click("Debugging");
        QGuiApplication::clipboard()->setText(
            "send put@shelf[0](1)\ntick shelf[0] takes put(1)\nsend put@shelf[0](2)\nsend take@shelf[0](1)\n"
            "tick shelf[0] takes put(2), take(1)\n");
        driver.pickFromButton("Schedule", "Paste and replay");
        for (int step = 0; step < 2; ++step) driver.click("Step forward");
        waitForTables(driver, "shelf[0]", "put: item\n±put(1)\nstock: item\n+stock(1)");
        driver.click("Step forward");
        waitForTables(driver, "shelf[0]", "stock: item\nstock(1)");
        driver.click("Go to the end");
        waitForTables(driver, "shelf[0]",
                      "put: item\n±put(2)\nstock: item\n−stock(1)\n+stock(2)\ntake: item\n±take(1)");
        driver.screenshot("facts");
        driver.fillIn("Filter the facts", "sto");
        waitForTables(driver, "shelf[0]", "stock: item\n−stock(1)\n+stock(2)");
        driver.enter("Tick", "1");
        waitForTables(driver, "shelf[0]", "stock: item\n+stock(1)");
    }

    void showsNodesSideBySideEvenAmongHundreds() {
        Driver driver;
        driver.open(driver.write("shelves.ded", QString(shelves).replace(".component shelf", ".component shelf 300") +
                                                    ".send put@shelf[250](7)\n"));
        driver.click("Debugging");
        driver.find("Facts of shelf[250]");
        const qsizetype cards = driver.window().findChildren<NodeCard*>().size();
        QVERIFY(cards > 1 && cards < 10);
        auto* more = driver.find<QScrollBar>("More nodes");
        QTest::keyClick(more, Qt::Key_End);
        driver.find("Facts of shelf[299]");
        driver.click("Go to the end");
        waitForTables(driver, "shelf[250]", "put: item\n±put(7)\nstock: item\n+stock(7)");

        driver.fillIn("Filter the facts", "[17] [250]");
        const QWidget* other = driver.find("Facts of shelf[17]");
        const QWidget* own = driver.find("Facts of shelf[250]");
        QCOMPARE(other->mapToGlobal(QPoint()).y(), own->mapToGlobal(QPoint()).y());
        QCOMPARE(driver.window().findChildren<NodeCard*>().size(), 2);
    }

    void filtersMessagesInTheDiagramAndTheList() {
        Driver driver;
        simulateVoting(driver);
        stepUntilInFlight(driver, "vote(");
        const auto* flights = driver.find<QAbstractItemView>("Messages in flight");
        const auto* view = driver.find<TraceView>("Space-time diagram");
        const Trace& trace = *driver.window().playback().trace();
        const auto drawn = [&] {
            std::set<std::string> relations;
            for (const MessageId id : trace.messages.ids()) {
                if (const auto found = view->diagram()->messageAt(view->diagram()->lineOf(id).center()))
                    relations.insert(trace.labelOf(*found).relation);
            }
            return relations;
        };
        VERIFY_SHOWS(rowsOf(flights), "ask(");
        driver.fillIn("Filter the messages", "vote|decided");
        QVERIFY(rowsOf(flights).contains("vote(") && !rowsOf(flights).contains("ask("));
        QCOMPARE(drawn(), (std::set<std::string>{"decided", "vote"}));
        driver.screenshot("filtered");
        driver.fillIn("Filter the messages", "participant[1] -vote");
        QVERIFY(!rowsOf(flights).contains("vote(") && !rowsOf(flights).contains("participant[2]"));
        QCOMPARE(drawn(), std::set<std::string>{"ask"});
    }

    void exportsTheWholeRunAsAPicture() {
        Driver driver;
        simulateVoting(driver);
        for (const QString suffix : {"png", "svg", "pdf"}) {
            driver.pickFromMenu("Export", "Export the trace as " + suffix.toUpper());
            driver.chooseFile(driver.path("run." + suffix));
            driver.waitForText("Exported run." + suffix);
        }
        const QImage picture(driver.path("run.png"));
        QCOMPARE(picture.size(), 2 * sizeOfTracePicture(driver.window().playback().trace()));
        for (const char* part : {"participant[2]", "decided(2", "still in flight"})
            VERIFY_SHOWS(readFile(driver.path("run.svg")), part);
        QVERIFY(readFile(driver.path("run.pdf")).startsWith("%PDF"));
    }

    void aTraceSaysWhichPropertyItBreaks() {
        Driver driver;
        driver.openCopyOf("tests/cases/wrong/run_breaks_never.ded");
        driver.click("Simulate");
        driver.waitForText("At step 2, .never balance(n), n < 0 is broken by balance(-15).");
        driver.click("Go to the flaw");
        QCOMPARE(driver.window().playback().step(), 2U);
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
        const std::size_t held = driver.window().playback().step();
        driver.click("Deliver");
        QCOMPARE(driver.window().playback().step(), held + 1);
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

    void restartsANodeFromItsLog() {
        Driver driver;
        driver.open(driver.write("store.ded",
                                 ".component store\n.input put(k)\n.log rows\nrows(k) :- put(k)\n.persist rows\n"
                                 "cache(k) :- put(k)\n.persist cache\n.send put@store[0](1)\n"));
        driver.click("Simulate");
        driver.click("Go to the end");
        driver.choose("Node", "store[0]");
        driver.click("Crash");
        VERIFY_SHOWS(scheduleOf(driver), "crash store[0]");
        driver.click("Restart");
        VERIFY_SHOWS(scheduleOf(driver), "restart store[0]");
        const Trace& trace = *driver.window().playback().trace();
        const NodeTrace& node = trace.nodes[*trace.executable->deployment().find({"store"})];
        QCOMPARE(node.factsAt(node.ticks.size() - 1), (std::vector{Fact{"rows", {{1}}}}));
        driver.screenshot("restarted");
    }

    void showsTheFaultAndWhatIsMissing() {
        Driver driver;
        driver.open(driver.write("mirrors.ded", R"(.component origin
.input publish(x)
news@m(x) :~ publish(x), mirror(m)
.component mirror 2
copy(x) :- news(x)
.persist copy
.send publish@origin[0](1)
# Every mirror gets what is published.
.never finally publish(x), mirror(m), !copy@m(x)
.sometimes copy(1)
)"));
        driver.click("Verify");
        driver.waitForText("Held: Every mirror gets what is published.");
        QVERIFY(!driver.shows("Why it is missing"));
        driver.find<QSpinBox>("Lost messages")->setValue(1);
        driver.click("Verify");
        driver.waitForText("is lost on its way to mirror[0]");
        driver.pickTab("Verdict");
        driver.waitForRow("Why it is missing", "news(1)");
        driver.screenshot("missing");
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
        const QString withoutProperties = readFile(driver.path("voting.ded")).section("\n.never", 0, 0);
        driver.open(driver.write("plain.ded", withoutProperties));
        driver.click("Verify");
        driver.waitForText("Nothing was checked.");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        driver.fillIn("Time limit", "600");
        driver.click("Verify");
        driver.waitForText("Equivalent");
        VERIFY_SHOWS(textIn(&driver.window()), "States explored: ");
        VERIFY_SHOWS(textIn(&driver.window()), "only the scenario's 2 inputs");
        QVERIFY(driver.shows("Passed"));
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
        driver.waitForText("Broken: .never pong(2) (line 5)");
        QVERIFY(driver.shows("Failed"));
        driver.screenshot("broken");
    }

    void aPassThatShowedLittleLooksSoEvenInTheHistory() {
        Driver driver;
        driver.window().openWorkspace(driver.path("work.perdix"));
        driver.open(driver.write("shelves.ded", shelves + ".never stock(2)\n.send put@shelf[0](1)\n"));
        driver.click("Verify");
        driver.waitForText("Properties hold, as far as tested");
        driver.waitForText("Held: .never stock(2) (line 6)");
        VERIFY_SHOWS(textIn(&driver.window()), "Not put to the test");
        QVERIFY(driver.shows("Passed, with gaps"));
        driver.screenshot("weak");
        driver.pickTab("History");
        driver.choose("Kind of record", "Verdicts");
        driver.click("Show this verdict");
        driver.waitForText("This verdict is from the history");
        driver.find("Passed, with gaps");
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
        QVERIFY(driver.shows("Not decided"));
        driver.screenshot("undecided");
    }

    void showsWhatARunningSearchHasCovered() {
        Driver driver;
        driver.openCopyOf("samples/raft.ded");
        driver.pickTab("Verdict");
        driver.fillIn("Time limit", "600");
        driver.click("Verify");
        const auto* rules = driver.find<QProgressBar>("Rules that have fired");
        waitUntil("most rules to have fired", [&] { return 2 * rules->value() > rules->maximum(); });
        QCOMPARE(driver.find<QProgressBar>("Outputs that were given")->maximum(), 3);
        QCOMPARE(driver.find<QProgressBar>("Properties that are decided")->maximum(), 9);
        driver.waitForText("random schedules so far");
        driver.screenshot("covered");
        driver.click("Stop verifying");
        driver.waitForText("Undecided");
        QVERIFY(!driver.shows("Rules that have fired"));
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
        const Playback& playback = driver.window().playback();
        QCOMPARE(playback.step(), 0U);
        driver.click("Go to the flaw");
        QCOMPARE(playback.step(), playback.trace()->events.size());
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
