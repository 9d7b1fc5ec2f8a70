// The tree of steps, through the real window.
#include <QPlainTextEdit>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/performance/runner.h"
#include "widgets/plot/series_plot.h"

namespace perdix::test::variants_test {

using namespace widgets;

namespace {

/// One branch decouples the leader and then partitions the participants. The other, the current one, only partitions.
QAbstractItemView* makeTwoBranches(const Driver& driver) {
    driver.openCopyOf("samples/voting.ded");
    driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
    driver.clickGraph(driver.badge("participant", "Partition by id"));
    auto* steps = driver.find<QAbstractItemView>("Steps");
    driver.clickRow(steps, "Original");
    driver.clickGraph(driver.badge("participant", "Partition by id"));
    return steps;
}

void answer(const Driver& driver, const QString& entry, const QString& field, const QString& text) {
    driver.pickFromButton("Variant", entry);
    driver.fillIn(field, text);
    driver.click("OK");
}

}  // namespace

class VariantsTest : public QObject {
    Q_OBJECT

private slots:
    void branchesAndGoesBack() {
        Driver driver;
        QAbstractItemView* steps = makeTwoBranches(driver);
        QCOMPARE(steps->model()->rowCount(), 4);
        QCOMPARE(driver.nodeCount(), 10);
        answer(driver, "Name this variant", "Name of this variant", "<b>Wide");
        VERIFY_SHOWS(rowsOf(steps), "“<b>Wide”");
        driver.screenshot("branches");
        driver.clickRow(steps, "2.");
        QCOMPARE(driver.nodeCount(), 11);

        answer(driver, "Change the number of partitions", "Number of partitions", "2");
        QCOMPARE(driver.nodeCount(), 8);
        QCOMPARE(steps->model()->rowCount(), 4);

        driver.clickRow(steps, "1. Decouple");
        driver.pickFromButton("Variant", "Remove it with all that follow");
        QCOMPARE(steps->model()->rowCount(), 2);
        QCOMPARE(driver.nodeCount(), 4);
        driver.click("Undo");
        QCOMPARE(steps->model()->rowCount(), 4);

        // The step that is there already is not added again.
        driver.clickRow(steps, "Original");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        QCOMPARE(steps->model()->rowCount(), 4);
        QVERIFY(!driver.window().close());
        driver.waitForText("Only a workspace can keep the other branches");
    }

    void judgesEveryBranchAfterAnEdit() {
        const Driver driver;
        const QAbstractItemView* steps = makeTwoBranches(driver);
        driver.typeOver("participant(p), self(me)", "participant(p), self(me), !unanimous(client, id, payload)");
        QCOMPARE(driver.document().snapshot()->skippedSteps(), 0U);
        waitUntil("a skipped step", [&] { return steps->model()->index(1, 1).data() == "skipped"; });
        QVERIFY(steps->model()->index(1, 0).data().toString().contains('\n'));
        QCOMPARE(steps->model()->index(2, 1).data(), "10 nodes");
    }

    void comparesAnyTwoVariants() {
        Driver driver;
        QAbstractItemView* steps = makeTwoBranches(driver);
        answer(driver, "Name this variant", "Name of this variant", "Wide");
        driver.pickFromButton("Variant", "Compare others with this variant");
        driver.clickRow(steps, "1. Decouple");
        driver.pickTab("Changes");
        const auto* before = driver.find<QPlainTextEdit>("Before the step");
        waitUntil("the baseline's text", [&] { return before->toPlainText().contains("partitions 3"); });

        driver.setUpRun("8", "0.2");
        driver.click("Run");
        driver.waitForText("the peak throughput of “Wide”, on 5 nodes against 10");
        VERIFY_SHOWS(driver.find<SeriesPlot>("Latency against throughput")->accessibleDescription(), "Wide, 10 nodes");
        driver.screenshot("baseline");
    }
};

const Suite<VariantsTest> suite("variants_test");

}  // namespace perdix::test::variants_test

#include "variants_test.moc"
