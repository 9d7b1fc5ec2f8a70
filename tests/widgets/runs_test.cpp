// The Performance pane with several runs: the queue, overlays, repeats and exports.
#include <sys/wait.h>
#include <unistd.h>

#include <QSignalSpy>
#include <QTest>
#include <QTreeWidget>

#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/performance/performance_pane.h"
#include "widgets/performance/runner.h"
#include "widgets/plot/series_plot.h"

namespace perdix::test::runs_test {

using namespace widgets;

namespace {

void waitForRuns(const Driver& driver, std::size_t count) {
    waitUntil("the end of the runs",
              [&] { return !driver.runner().running() && driver.runner().records().size() == count; });
    driver.settle();
}

void setField(const Driver& driver, const QString& field, const QString& text) {
    driver.pickFromMenu("Run", "Run settings");
    driver.fillIn(field, text);
    driver.click("OK");
}

void tick(const Driver& driver, const QString& run) {
    driver.pickTab("Runs");
    auto* runs = driver.find<QAbstractItemView>("Runs");
    driver.clickRow(runs, run);
    QTest::keyClick(runs, Qt::Key_Space);
    driver.settle();
}

/// Among this process's children.
int runningNodes() {
    int count = 0;
    const QByteArray parentLine = "\nPPid:\t" + QByteArray::number(getpid()) + "\n";
    for (const QString& id : QDir("/proc").entryList({"[0-9]*"}, QDir::Dirs)) {
        const auto contentOf = [&](const char* name) {
            QFile file("/proc/" + id + "/" + name);
            return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
        };
        if (contentOf("status").contains(parentLine) && contentOf("cmdline").split('\0').value(1) == "node") ++count;
    }
    return count;
}

/// A line for each row, with its first three cells.
QString speedupsOf(const Driver& driver) {
    driver.pickTab("Speed-up");
    const auto* table = driver.find<QTreeWidget>("Speed-up and machines");
    QStringList lines;
    for (int index = 0; index < table->topLevelItemCount(); ++index) {
        const QTreeWidgetItem* row = table->topLevelItem(index);
        lines << QStringList{row->text(0), row->text(1), row->text(2)}.join(" | ");
    }
    return lines.join('\n');
}

}  // namespace

class RunsTest : public QObject {
    Q_OBJECT

private slots:
    void aRunThatTheHostLimitedThroughoutIsInconclusive() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const auto show = [&](bool limitedAtLowLoad) {
            const auto measured = [](double peak, bool low, bool high) {
                return Measurement{4,
                                   0.1,
                                   {{.clients = 1, .throughput = 10, .p50Ms = 1, .p99Ms = 2, .hostSaturated = low},
                                    {.clients = 8, .throughput = peak, .p50Ms = 1, .p99Ms = 2, .hostSaturated = high}}};
            };
            const workspace::Run run{
                .status = RunStatus::Finished,
                .entrants = {{"Original", "", "", measured(100, false, false)},
                             {"Rewritten", "partition leader 2\n", "", measured(49, limitedAtLowLoad, true)}}};
            driver.window().findChild<PerformancePane*>()->runner().show(run);
            driver.pickTab("Performance");
        };
        show(true);
        driver.waitForText("Inconclusive");
        VERIFY_SHOWS(driver.window().findChild<SeriesPlot*>()->accessibleDescription(), "49.0/s, inconclusive");
        driver.screenshot("inconclusive");
        VERIFY_SHOWS(speedupsOf(driver), "Rewritten | inconclusive");

        driver.openCopyOf("samples/kvs.ded");
        show(false);
        VERIFY_SHOWS(speedupsOf(driver), "Rewritten | 0.49×");
        QVERIFY(!textIn(&driver.window()).contains("Inconclusive"));
    }

    void measuresAllVariantsAtOneShareWithTheirSpread() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        driver.pickFromButton("Variant", "Name this variant");
        driver.enter("Name of this variant", "=\"Split\", <b>");
        driver.clickRow(driver.find<QAbstractItemView>("Steps"), "Original");
        driver.clickGraph(driver.badge("participant", "Partition by id"));
        driver.setUpRun("4, 64", "0.2");
        setField(driver, "Warm-up", "0.1");
        setField(driver, "Repeats", "2");
        driver.pickFromMenu("Run", "Run all variants");
        waitForRuns(driver, 1);
        QCOMPARE(driver.find<SeriesPlot>("Latency against throughput")->pointCount(), 6);
        // A host that is busy throughout gives no ranking.
        const bool ranked = std::ranges::none_of(driver.runner().records().back().entrants,
                                                 measure::limitedByHostThroughout, &workspace::Entrant::measurement);
        VERIFY_SHOWS(textIn(&driver.window()), ranked ? "the best variant" : "That is “");
        VERIFY_SHOWS(textIn(&driver.window()), "from 2 repeats");
        driver.screenshot("variants");

        const QStringList rows = speedupsOf(driver).split('\n');
        QCOMPARE(rows.at(0), "Original | 1.00× | 4 (1.0×)");
        QVERIFY(rows.at(1).startsWith("=\"Split\", <b> | ") && rows.at(1).endsWith(") | 5 (1.3×)"));
        QVERIFY(rows.at(2).startsWith("Rewritten | ") && rows.at(2).endsWith(") | 10 (2.5×)"));
        driver.screenshot("speed-up");

        driver.pickTab("Over time");
        driver.choose("Load", "Original, 4 clients");
        const auto* timelines = driver.find<SeriesPlot>("Throughput over time");
        QCOMPARE(timelines->figure().series.front().chosenPoint()->clients, 4);
        // Three lines of 0.3 s or more, in steps of 50 ms.
        QVERIFY(timelines->pointCount() >= 3 * 5);
        driver.screenshot("over-time");
        driver.click("Export plot");
        driver.chooseFile(driver.path("plot.svg"));
        VERIFY_SHOWS(readFile(driver.path("plot.svg")), "Original, 4 clients");
        driver.pickFromMenu("Export", "Export plot");
        driver.chooseFile(driver.path("plot.pdf"));
        QVERIFY(readFile(driver.path("plot.pdf")).startsWith("%PDF"));

        driver.click("Export points as CSV");
        driver.chooseFile(driver.path("points.csv"));
        const QStringList lines = readFile(driver.path("points.csv")).trimmed().split("\r\n");
        QCOMPARE(lines.size(), 7);
        QVERIFY(lines.at(0).startsWith("run,finished,variant,nodes,cpu_share,clients,throughput,repeats,"));
        VERIFY_SHOWS(lines.value(4), "1,true,\"'=\"\"Split\"\", <b>\",5,0.1,64,");
        QCOMPARE(lines.at(1).split(',').size(), lines.at(0).split(',').size());
    }

    void followsALoadOnlyWhileItsTimelineShows() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QSignalSpy news(&driver.runner(), &Runner::timelineGrew);
        driver.setUpRun("4", "0.5");
        driver.click("Run");
        waitForRuns(driver, 1);
        QCOMPARE(news.count(), 0);

        driver.setUpRun("4", "60");
        driver.click("Run");
        driver.pickTab("Over time");
        waitUntil("a timeline", [&] { return news.count() > 0; });
        driver.pickTab("Latency");
        QVERIFY(!driver.runner().live()->underWay);
        driver.click("Stop");
        waitForRuns(driver, 2);
    }

    void warnsWhenOverlaidRunsDifferInShareOrSource() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.setUpRun("4", "0.2");
        driver.click("Run");
        waitForRuns(driver, 1);
        setField(driver, "CPU share", "20");
        driver.click("Run");
        waitForRuns(driver, 2);
        const auto* plot = driver.find<SeriesPlot>("Latency against throughput");
        QCOMPARE(plot->pointCount(), 1);
        QVERIFY(!textIn(&driver.window()).contains("different CPU shares"));

        tick(driver, "1.");
        QCOMPARE(plot->pointCount(), 2);
        VERIFY_SHOWS(textIn(&driver.window()), "different CPU shares");
        VERIFY_SHOWS(plot->accessibleDescription(), "Not comparable");
        QVERIFY(!plot->accessibleDescription().contains("×"));
        driver.screenshot("overlay");
        VERIFY_SHOWS(speedupsOf(driver), "Original (run 2) | other CPU share");

        driver.typeOver("Voting.", "Polling.");
        driver.click("Run");
        waitForRuns(driver, 3);
        tick(driver, "2.");
        VERIFY_SHOWS(textIn(&driver.window()), "different versions of the source");
        tick(driver, "2.");
        tick(driver, "3.");
        driver.waitForText("Tick a run in the list");
    }

    void worksThroughTheQueueWithEachVariantAsItWasQueued() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.setUpRun("4", "0.2");
        driver.click("Run");
        driver.pickFromMenu("Run", "Add to the queue");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        driver.pickFromMenu("Run", "Add to the queue");
        waitForRuns(driver, 3);
        driver.pickTab("Runs");
        QCOMPARE(rowsOf(driver.find<QAbstractItemView>("Runs")), "1. Original\n2. Original\n3. Original and Rewritten");
    }

    void takesARunOffTheQueueAndStopsTheRest() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.setUpRun("4", "1000");
        driver.click("Run");
        driver.click("Add to the queue");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        driver.click("Add to the queue");
        auto* runs = driver.find<QAbstractItemView>("Runs");
        driver.waitForRow("Runs", "1. Original\nOriginal\nOriginal and Rewritten");
        driver.screenshot("queue");
        driver.clickRow(runs, "Original");
        driver.click("Take this run off the queue");
        QCOMPARE(rowsOf(runs), "1. Original\nOriginal and Rewritten");
        driver.click("Stop");
        waitForRuns(driver, 1);
        QCOMPARE(rowsOf(runs), "1. Original");
    }

    void causesFaultsAndShowsThroughputAsItGoes() {
        Driver driver;
        driver.openCopyOf("samples/paxos.ded");
        driver.setUpRun("16", "3");
        driver.pickFromMenu("Run", "Run settings");
        driver.screenshot("settings-load");
        driver.pickTab("Faults");
        driver.fillIn("Link delay", "1");
        for (const char* fault : {"Kill a node", "Restart a node", "Pause a node", "Drop messages"})
            driver.click(fault);
        driver.choose("Node to kill", "acceptor[1]");
        driver.choose("Node to restart", "replica[1]");
        driver.fillIn("Time of the restart", "2");
        driver.choose("Node to pause", "acceptor[0]");
        driver.fillIn("Time of the kill", "1");
        driver.fillIn("End of the pause", "9");
        driver.pickTab("Load");
        driver.click("OK");
        driver.waitForText("each load runs from 0 to 3.5");
        driver.fillIn("End of the pause", "2.5");
        driver.screenshot("settings-faults");
        driver.click("OK");

        driver.click("Run");
        const auto* timelines = driver.find<SeriesPlot>("Throughput over time");
        waitUntil("a timeline", [&] { return timelines->pointCount() > 0; });
        QVERIFY(driver.runner().live() != nullptr && !driver.runner().live()->hasPoints());
        waitForRuns(driver, 1);
        const LoadPoint& point = timelines->figure().series.front().measurement.points.at(0);
        QCOMPARE(point.kills.at(0).node, "acceptor[1]");
        QCOMPARE(point.restarts.at(0).node, "replica[1]");
        QCOMPARE(point.restarts.at(0).seconds, 2.0);
        QCOMPARE(point.pauses.at(0).pause.until, Seconds(2.5));
        QCOMPARE(point.links.losses.at(0).share, 0.01);
        VERIFY_SHOWS(textIn(&driver.window()), "1 ms of delay");
        driver.screenshot("faults");

        driver.pickFromMenu("Run", "Run settings");
        driver.pickTab("Faults");
        driver.click("Remove this fault");
        waitUntil("the kill to go", [&] { return !driver.shows("Node to kill"); });
        QVERIFY(driver.shows("Node to pause"));
    }

    void runsThroughALauncherOrSaysWhatToInstall() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.setUpRun("4", "0.5");
        driver.pickFromMenu("Run", "Run settings");
        driver.pickTab("Machines");
        QVERIFY(!driver.find("Host file")->isEnabled());
        driver.choose("Launcher", "Open MPI");
        driver.fillIn("Host file", driver.write("hosts", "localhost slots=4\n"));
        driver.fillIn("Address of this machine", "127.0.0.1");
        driver.fillIn("Options for the launcher", "--allow-run-as-root --mca oob_tcp_if_include lo");
        const QByteArray path = qgetenv("PATH");
        qputenv("PATH", "/nowhere");
        driver.click("OK");
        qputenv("PATH", path);
        driver.waitForText("apt install openmpi-bin");
        driver.screenshot("settings-machines");
        driver.click("OK");
        driver.click("Run");
        waitForRuns(driver, 1);
        VERIFY_SHOWS(textIn(&driver.window()), "A launcher placed the nodes of the original on 1 host");
    }

    void openingStartsNoNodeAndClosingLeavesNone() {
        {
            Driver driver;
            driver.openCopyOf("samples/two_phase_commit.ded");
            driver.open(driver.path("two_phase_commit.recipe"));
            QCOMPARE(runningNodes(), 0);
            QVERIFY(driver.runner().records().empty());
            driver.clickRow(driver.find<QAbstractItemView>("Steps"), "Original");
            driver.setUpRun("4", "1000");
            driver.click("Run");
            waitUntil("the nodes", [] { return runningNodes() == 4; });
            driver.window().close();
        }
        QCOMPARE(waitpid(-1, nullptr, WNOHANG), -1);
    }
};

const Suite<RunsTest> suite("runs_test");

}  // namespace perdix::test::runs_test

#include "runs_test.moc"
