// The main job through the real window: open, rewrite, run, export.
#include <QPushButton>
#include <QTest>

#include "tests/support/programs.h"
#include "tests/widgets/driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/performance/performance_pane.h"
#include "widgets/plot/latency_plot.h"

using namespace perdix;
using namespace perdix::test;

namespace {

int nodesOf(const Driver& driver) {
    return driver.document().snapshot()->current.expanded()->nodeCount();
}

const Runner& runnerOf(Driver& driver) {
    return driver.window().findChild<PerformancePane*>()->runner();
}

void setUpRun(const Driver& driver, const QString& clients, const QString& seconds) {
    driver.pickFromMenu("Run", "Run settings");
    driver.fillIn("Clients", clients);
    driver.fillIn("Time for each point", seconds);
    driver.fillIn("CPU share", "10");
    driver.click("OK");
}

}  // namespace

class ScalingTest : public QObject {
    Q_OBJECT

private slots:
    void scalesVotingFromOpenToExport() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        VERIFY_SHOWS(driver.window().windowTitle(), "voting.ded");
        QCOMPARE(nodesOf(driver), 4);
        driver.screenshot("opened");

        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        QCOMPARE(nodesOf(driver), 5);
        driver.screenshot("decoupled");
        driver.clickGraph(driver.relation("participant", "ask"));
        driver.waitForText("Your selection");
        const QWidget* card = driver.find("Partition by id");
        driver.fillIn("Number of partitions", "2", card);
        driver.click("Apply", card);
        QCOMPARE(nodesOf(driver), 8);
        VERIFY_SHOWS(rowsOf(driver.find<QAbstractItemView>("Steps")), "2. Partition participant into 2 by id");
        driver.screenshot("partitioned");

        setUpRun(driver, "1, 16, 256", "0.3");
        driver.click("Run");
        const auto* plot = driver.find<LatencyPlot>("Latency against throughput");
        waitUntil("a point", [&] { return plot->pointCount() > 0; });
        driver.screenshot("running");
        waitUntil("the end of the run", [&] { return !runnerOf(driver).running(); });
        QCOMPARE(runnerOf(driver).record()->status, RunStatus::Finished);
        QCOMPARE(plot->pointCount(), 6);
        VERIFY_SHOWS(plot->accessibleDescription(), "Rewritten, 8 nodes");
        VERIFY_SHOWS(plot->accessibleDescription(), "Busiest: ");
        VERIFY_SHOWS(plot->accessibleDescription(), "10% of one core");
        VERIFY_SHOWS(textIn(&driver.window()), "on 8 nodes against 4");
        driver.screenshot("measured");

        driver.click("Export plot");
        driver.chooseFile(driver.path("plot.png"));
        QVERIFY(!QImage(driver.path("plot.png")).isNull());
        driver.pickFromMenu("Export", "Export in compact notation");
        driver.chooseFile(driver.path("scaled.ded"));
        driver.waitForText("Exported scaled.ded");
        const std::string outputs = outputsOf(driver.document().snapshot()->original.expanded());

        driver.click("Undo");
        driver.waitForText("These figures are of an earlier program");
        driver.open(driver.path("scaled.ded"));
        driver.click("Discard");
        VERIFY_SHOWS(driver.window().windowTitle(), "scaled.ded");
        QVERIFY(driver.document().current());
        QCOMPARE(nodesOf(driver), 8);
        QCOMPARE(outputsOf(driver.document().snapshot()->current.expanded()), outputs);
        QCOMPARE(plot->pointCount(), 0);
        driver.screenshot("reloaded");
    }

    void previewsAppliesAndUndoes() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QWidget* card = driver.find("Decouple 5 rules");
        driver.fillIn("New name", "counter", card);
        driver.click("Preview", card);
        driver.waitForText("Preview, not applied: Decouple counter from leader (5 nodes)");
        driver.settle();
        QCOMPARE(nodesOf(driver), 4);
        QVERIFY(!driver.relation("counter", "tally").isNull());
        driver.screenshot("preview");

        driver.click("Apply the previewed step");
        QCOMPARE(nodesOf(driver), 5);
        driver.clickRow(driver.find<QAbstractItemView>("Steps"), "Original");
        driver.waitForText("Looking back at the original (4 nodes)");
        driver.click("Undo");
        QCOMPARE(nodesOf(driver), 4);
        driver.click("Redo");
        QCOMPARE(nodesOf(driver), 5);
    }

    void saysWhyANameCannotBeUsed() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QWidget* card = driver.find("Decouple 5 rules");
        driver.fillIn("New name", "participant", card);
        driver.waitForText("The name participant is taken.");
        QVERIFY(std::ranges::none_of(card->findChildren<QPushButton*>(), &QWidget::isEnabled));
    }

    void stopsARunAndClaimsNoSpeedup() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        setUpRun(driver, "4", "1000");
        driver.click("Run");
        driver.click("Stop");
        driver.waitForText("Stopped.");
        QVERIFY(!textIn(&driver.window()).contains("peak throughput"));
    }

    void refusesBadRunSettings() {
        Driver driver;
        setUpRun(driver, "1, many", "1");
        driver.waitForText("many is not a number of clients");
        driver.screenshot("settings");
        driver.fillIn("Clients", "0");
        driver.click("OK");
        driver.waitForText("A number of clients must be from 1");
    }

    void saysThatARunNeedsAWorkload() {
        Driver driver;
        driver.openCopyOf("tests/cases/decouple/stale_read.ded");
        driver.click("Run");
        driver.waitForText("The run failed.");
        VERIFY_SHOWS(textIn(&driver.window()), ".workload");
    }
};

QTEST_MAIN(ScalingTest)
#include "scaling_test.moc"
