// Optimize, through the real window.
#include <QSpinBox>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/optimize/optimize_pane.h"
#include "widgets/performance/runner.h"
#include "widgets/plot/series_plot.h"

namespace perdix::test::plans_test {

using namespace widgets;

namespace {

const Planner& plannerOf(Driver& driver) {
    return driver.window().findChild<OptimizePane*>()->planner();
}

void waitForPlans(Driver& driver) {
    waitUntil("the plans", [&] { return plannerOf(driver).phase() == Planner::Phase::Idle; });
    driver.settle();
}

void optimize(Driver& driver, const QString& file) {
    driver.openCopyOf(file);
    driver.click("Optimize");
    waitForPlans(driver);
}

}  // namespace

class PlansTest : public QObject {
    Q_OBJECT

private slots:
    void appliesAPlanAndMeasuresIt() {
        Driver driver;
        optimize(driver, "samples/rewrites/cohash.ded");
        auto* plot = driver.find<PlanPlot>("Predicted throughput against machines");
        QVERIFY(plot->points().size() > 1);
        QVERIFY(plot->points().back().nodes <= 20);
        driver.waitForText(" predicted");
        VERIFY_SHOWS(toolTipAt(plot, plot->positionOf(1)), "The bottleneck is");

        QTest::mouseClick(plot, Qt::LeftButton, {}, plot->positionOf(1));
        driver.settle();
        QCOMPARE(driver.nodeCount(), plot->points()[1].nodes);
        driver.waitForText("would hold the speed-up to");

        driver.setUpRun("64", "0.2");
        driver.click("Measure the plan");
        driver.waitForText("Measured: ");
        QVERIFY(plot->points()[1].measured);
        QVERIFY(!plot->points()[0].measured);
        driver.screenshot("optimize");
    }

    void ranksTheRewritesByTheirPredictedGainUnasked() {
        Driver driver;
        driver.pickFromMenu("Run", "Predict automatically");
        driver.openCopyOf("samples/voting.ded");
        waitUntil("the ranking", [&] { return driver.document().ranking().has_value(); });
        driver.settle();
        QVERIFY(plannerOf(driver).plans() == nullptr);
        const Ranking ranking = driver.document().ranking().value();
        const std::vector<Candidate>& candidates = ranking.candidates;
        const auto gainOf = [&](const Candidate& one) { return ranking.gains.at(toString(one.step)).factor; };
        QVERIFY(gainOf(candidates[0]) > gainOf(candidates[2]));
        driver.choose("Component", "participant (");
        driver.waitForText("the throughput, for 6 more nodes");
        driver.find<QSpinBox>("Number of partitions")->setValue(4);
        driver.waitForText("the throughput, for 9 more nodes");
        driver.screenshot("gains");
        QVERIFY(std::ranges::all_of(driver.graph().diagram()->badges, [](const DiagramBadge& badge) {
            return !badge.candidate || badge.label.contains("× for +");
        }));
    }

    void drawsSimulatedCurvesUnaskedAndThenTheRealOnes() {
        Driver driver;
        driver.openCopyOf("samples/rewrites/cohash.ded");
        driver.pickFromMenu("Run", "Predict automatically");
        driver.pickTab("Performance");
        driver.waitForText("Simulated commands at the peak");
        const auto* simulated = driver.find<SeriesPlot>("Simulated latency against throughput");
        QCOMPARE(simulated->figure().series.size(), 1U);

        driver.choose("Component", "replica (");
        driver.click("Preview");
        driver.waitForText("of “Preview” on 10 nodes, against “Original” on 4");
        driver.screenshot("simulated");
        driver.click("Apply the previewed step");
        driver.waitForText("of “Rewritten” on 10 nodes");
        for (const PlotSeries& series : simulated->figure().series) QVERIFY(series.measurement.simulated);
        QVERIFY(driver.runner().records().empty());

        driver.setUpRun("", "0.1");
        driver.click("Run");
        const auto* real = driver.find<SeriesPlot>("Latency against throughput");
        waitUntil("real points", [&] { return real->pointCount() >= 10; });
        driver.screenshot("forecast");
        for (const PlotSeries& series : real->figure().series)
            QVERIFY(!series.measurement.simulated && !series.measurement.forecast.empty());
    }

    void followsTheBudgetAndNoticesAnEdit() {
        Driver driver;
        optimize(driver, "samples/voting.ded");
        driver.enter("Machines", "4");
        driver.waitForText("No step that was found helps");
        driver.enter("Machines", "3");
        driver.waitForText("so it cannot run on 3");
        driver.enter("Machines", "8");
        waitForPlans(driver);
        QVERIFY(driver.shows("Apply the plan"));

        driver.typeOver("participant 3", "participant 2");
        driver.waitForText("These plans are for another version of the source");
        QVERIFY(!driver.shows("Apply the plan"));
        QVERIFY(!driver.document().ranking());
    }

    void explainsAMissingWorkloadAndStops() {
        Driver driver;
        optimize(driver, "tests/cases/decouple/batch_size.ded");
        driver.waitForText("the program has no");

        driver.openCopyOf("samples/voting.ded");
        driver.click("Optimize");
        driver.click("Stop optimizing");
        QCOMPARE(plannerOf(driver).phase(), Planner::Phase::Idle);
        QVERIFY(plannerOf(driver).plans() == nullptr);
    }
};

const Suite<PlansTest> suite("plans_test");

}  // namespace perdix::test::plans_test

#include "plans_test.moc"
