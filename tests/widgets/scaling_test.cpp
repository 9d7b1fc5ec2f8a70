// The main job through the real window: open, rewrite, run, export.
#include <QComboBox>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QTest>

#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/graph/graph_pane.h"
#include "widgets/graph/graph_view.h"
#include "widgets/performance/node_bars.h"
#include "widgets/performance/performance_pane.h"
#include "widgets/plot/peak_labels.h"
#include "widgets/plot/series_plot.h"

namespace perdix::test::scaling_test {

using namespace widgets;

namespace {

QString legendOf(const Driver& driver) {
    return driver.find("Legend")->accessibleDescription();
}

/// The title of the load that the graph shows as heat; empty if it shows none.
QString heatOf(const Driver& driver) {
    const std::shared_ptr<const Heat>& heat = driver.graph().diagram()->heat;
    return heat ? heat->load().title() : QString();
}

const DiagramEdge& messageNamed(const Driver& driver, const QString& name, const QString& receiver) {
    const Diagram& diagram = *driver.graph().diagram();
    const auto found = std::ranges::find_if(diagram.edges, [&](const DiagramEdge& edge) {
        return edge.names.contains(name) && diagram.frames[diagram.nodes[edge.to].frame].name == receiver;
    });
    if (found == diagram.edges.end()) throw std::runtime_error("no message " + name.toStdString());
    return *found;
}

/// Counters in which every figure differs: for each command, rule `n` takes `n + 1` µs on every node, and a node
/// receives 2 facts of 100 bytes on each channel, and sends 7. Node `n` is `n + 1` tenths busy.
MeasuredLoad madeUpLoadOf(const Variant& variant) {
    constexpr std::uint64_t commands = 1000;
    MeasuredLoad load{std::make_shared<const MeasuredProgram>("Made up", textOf(variant), variant.expanded()), {}, 0.5};
    load.point.profile.commands = commands;
    for (const Component& component : variant.expanded()->syntax.components) {
        for (int index = 0; index < component.instances * component.partitions; ++index) {
            NodeProfile node{component.name + std::to_string(index), component.name};
            for (std::size_t rule = 1; rule <= component.rules.size(); ++rule) {
                node.rules.push_back({.time = std::chrono::microseconds(commands * rule)});
            }
            for (const Relation& relation : variant.expanded()->relations) {
                node.channels.push_back(
                    {relation.name, {2 * commands, 200 * commands}, {7 * commands, 700 * commands}});
            }
            load.point.nodes.push_back({node.node, node.component, 0.05 * (index + 1)});
            load.point.profile.nodes.push_back(std::move(node));
        }
    }
    return load;
}

}  // namespace

class ScalingTest : public QObject {
    Q_OBJECT

private slots:
    void scalesVotingFromOpenToExport() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        VERIFY_SHOWS(driver.window().windowTitle(), "voting.ded");
        QCOMPARE(driver.nodeCount(), 4);
        driver.screenshot("opened");

        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        QCOMPARE(driver.nodeCount(), 5);
        driver.screenshot("decoupled");
        driver.clickGraph(driver.relation("participant", "ask"));
        driver.waitForText("Your selection");
        const QWidget* card = driver.find("Partition by id");
        driver.fillIn("Number of partitions", "2", card);
        driver.click("Apply", card);
        QCOMPARE(driver.nodeCount(), 8);
        VERIFY_SHOWS(rowsOf(driver.find<QAbstractItemView>("Steps")), "2. Partition participant into 2 by id");
        driver.screenshot("partitioned");

        driver.setUpRun("1, 16, 256", "0.3");
        driver.click("Run");
        const auto* plot = driver.find<SeriesPlot>("Latency against throughput");
        waitUntil("a point", [&] { return plot->pointCount() > 0; });
        driver.screenshot("running");
        waitUntil("the end of the run", [&] { return !driver.runner().running(); });
        QCOMPARE(driver.runner().records().back().status, RunStatus::Finished);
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
        driver.waitForText("These figures are not of the variant that is shown");
        driver.open(driver.path("scaled.ded"));
        driver.click("Discard");
        VERIFY_SHOWS(driver.window().windowTitle(), "scaled.ded");
        QVERIFY(driver.document().current());
        QCOMPARE(driver.nodeCount(), 8);
        QCOMPARE(outputsOf(driver.document().snapshot()->current.expanded()), outputs);
        QCOMPARE(plot->pointCount(), 0);
        driver.screenshot("reloaded");
    }

    void showsTheCountersOnlyOnTheProgramThatWasMeasured() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        driver.clickGraph(driver.badge("participant", "Partition by id"));
        QVERIFY(!driver.shows("Heat"));
        driver.setUpRun("4, 64", "0.3");
        driver.click("Run");
        waitUntil("the end of the run", [&] { return !driver.runner().running(); });
        driver.settle();
        QVERIFY(heatOf(driver).startsWith("Rewritten") && heatOf(driver).endsWith("(peak)"));

        driver.choose("Load", "Rewritten, 4 clients");
        VERIFY_SHOWS(legendOf(driver), "Rewritten, 4 clients");
        VERIFY_SHOWS(legendOf(driver), "10% of one core");
        VERIFY_SHOWS(legendOf(driver), "facts a command");
        driver.choose("Heat", "Heat, bytes");
        VERIFY_SHOWS(legendOf(driver), "bytes a command");
        driver.screenshot("heat");
        driver.choose("Heat", "No heat");
        QCOMPARE(heatOf(driver), "");
        driver.choose("Heat", "Heat, facts");

        auto* bars = driver.find<NodeBars>("Load of each node");
        QCOMPARE(bars->accessibleDescription().split('\n').size(), driver.nodeCount());
        const QPoint last = bars->trackOf(driver.nodeCount() - 1).center().toPoint();
        VERIFY_SHOWS(toolTipAt(bars, last), "participant[2][2] used");
        VERIFY_SHOWS(toolTipAt(bars, last), "system calls: ");
        QTest::mouseClick(bars, Qt::LeftButton, {}, bars->trackOf(0).center().toPoint());
        QVERIFY(driver.find<QComboBox>("Component")->currentText().startsWith("leader"));
        QTest::keyClick(bars, Qt::Key_Up);
        QVERIFY(driver.find<QComboBox>("Component")->currentText().startsWith("participant"));

        auto* steps = driver.find<QAbstractItemView>("Steps");
        driver.clickRow(steps, "Original");
        QVERIFY(heatOf(driver).startsWith("Original"));
        driver.clickRow(steps, "1.");
        QCOMPARE(heatOf(driver), "");
        driver.click("Undo");
        QCOMPARE(heatOf(driver), "");
        driver.click("Redo");
        QVERIFY(heatOf(driver).startsWith("Rewritten, 4 clients"));

        auto* source = driver.find<QPlainTextEdit>("Source");
        QTest::keyClicks(source, "extra(1)");
        QTest::keyClick(source, Qt::Key_Return);
        driver.settle();
        QVERIFY(driver.document().current());
        QCOMPARE(heatOf(driver), "");
        QVERIFY(!driver.shows("Heat"));
    }

    void keepsTheLabelsOfPeaksApart() {
        const auto placesOf = [](const std::vector<PeakLabel>& labels) {
            QString text;
            for (const LabelPlace& place : placePeakLabels(labels, 0))
                text += QString::number(place.row) + (place.isLeftOfLine ? "L " : "R ");
            return text;
        };
        QCOMPARE(placesOf({{600, 120}, {430, 60}}), "0L 0L ");
        QCOMPARE(placesOf({{300, 120}, {215, 60}}), "0L 1L ");
        QCOMPARE(placesOf({{200, 120}, {190, 120}, {40, 60}}), "0L 1L 2R ");
    }

    void putsEachCounterOnItsOwnPartOfTheGraph() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.write("steps.recipe", "partition participant 2\npartition leader 3 on command.id\n");
        driver.window().open(driver.path("steps.recipe"));
        driver.settle();
        QCOMPARE(driver.nodeCount(), 10);
        MeasuredLoad load = madeUpLoadOf(driver.document().snapshot()->current);
        driver.window().findChild<GraphPane*>()->setMeasuredLoads({load});
        driver.settle();

        const auto trafficOf = [&](const QString& name, const QString& receiver) {
            return driver.graph().diagram()->heat->trafficOf(messageNamed(driver, name, receiver));
        };
        // Commands count where they reach the relay, and not again at the partitions behind it.
        QCOMPARE(trafficOf("command", ""), 2.0);
        QCOMPARE(trafficOf("command", "leader"), std::nullopt);
        QCOMPARE(trafficOf("ask", "participant"), 6 * 2.0);
        QCOMPARE(trafficOf("decided", ""), 3 * 7.0);
        QCOMPARE(messageNamed(driver, "decided", "").heat, 1.0);
        QCOMPARE(driver.graph().diagram()->frames.back().busyness.value(), 0.6);
        const Variant& variant = driver.document().snapshot()->current;
        const auto& rules =
            variant.expanded()->component(*variant.expanded()->syntax.findComponent("leaderPartition")).rules;
        const auto tally = std::ranges::find(rules, "tally", [](const Rule& rule) { return rule.head.name; });
        VERIFY_SHOWS(toolTipAt(&driver.graph(), driver.relation("leader", "tally")),
                     QString("%1 µs and").arg(3 * (tally - rules.begin() + 1)));

        load.point.profile.nodes.pop_back();
        driver.window().findChild<GraphPane*>()->setMeasuredLoads({load});
        driver.settle();
        QCOMPARE(trafficOf("ask", "participant"), std::nullopt);
        VERIFY_SHOWS(legendOf(driver), "No counters from 1 node");
    }

    void previewsAppliesAndUndoes() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QWidget* card = driver.find("Decouple 5 rules");
        driver.fillIn("New name", "counter", card);
        driver.click("Preview", card);
        driver.waitForText("Preview, not applied: Decouple counter from leader (5 nodes)");
        driver.settle();
        QCOMPARE(driver.nodeCount(), 4);
        QVERIFY(!driver.relation("counter", "tally").isNull());
        driver.screenshot("preview");

        driver.click("Apply the previewed step");
        QCOMPARE(driver.nodeCount(), 5);
        driver.clickRow(driver.find<QAbstractItemView>("Steps"), "Original");
        QCOMPARE(driver.nodeCount(), 4);
        driver.click("Undo");
        QCOMPARE(driver.nodeCount(), 4);
        driver.click("Redo");
        QCOMPARE(driver.nodeCount(), 5);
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
        driver.setUpRun("4", "1000");
        driver.click("Run");
        driver.click("Stop");
        driver.waitForText("Stopped.");
        QVERIFY(!textIn(&driver.window()).contains("peak throughput"));
    }

    void refusesBadRunSettings() {
        Driver driver;
        driver.setUpRun("1, many", "1");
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

const Suite<ScalingTest> suite("scaling_test");

}  // namespace perdix::test::scaling_test

#include "scaling_test.moc"
