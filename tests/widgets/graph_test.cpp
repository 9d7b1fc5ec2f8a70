// The dataflow graph: its layout, and what the mouse and the keys do to it.
#include <QFileInfo>
#include <QSignalSpy>
#include <QTest>

#include "core/language/files.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/common/text.h"
#include "widgets/graph/graph_view.h"
#include "widgets/layout/layout_process.h"

namespace perdix::test::graph_test {

using namespace language;
using namespace optimize;
using namespace widgets;

namespace {

template <class Part>
bool anyOverlap(const std::vector<Part>& parts) {
    return std::ranges::any_of(parts, [&](const Part& one) {
        return std::ranges::any_of(
            parts, [&](const Part& other) { return &one != &other && one.bounds.intersects(other.bounds); });
    });
}

bool touches(const QRectF& box, QPointF point) {
    return box.adjusted(-3, -3, 3, 3).contains(point);
}

/// What makes the picture hard to read; empty if nothing does.
QString faultOf(const GraphView& view) {
    const Diagram& diagram = *view.diagram();
    if (view.camera().scale() < leastLegibleScale) return "small text";
    if (anyOverlap(diagram.frames) || anyOverlap(diagram.nodes) || anyOverlap(diagram.badges)) return "an overlap";
    for (const DiagramNode& node : diagram.nodes) {
        if (!diagram.frames[node.frame].bounds.contains(node.bounds)) return node.label + " outside its frame";
    }
    std::set<std::pair<int, QString>> badges;
    for (const DiagramBadge& badge : diagram.badges) {
        if (!badges.emplace(badge.frame, badge.label).second) return badge.label + " twice";
    }
    for (const DiagramEdge& edge : diagram.edges) {
        const auto coversFrame = [&](const DiagramFrame& frame) { return frame.bounds.intersects(edge.labelBounds); };
        const auto coversLabel = [&](const DiagramEdge& other) {
            return &other != &edge && other.labelBounds.adjusted(0, 0.1, 0, -0.1).intersects(edge.labelBounds);
        };
        if (!touches(diagram.nodes[edge.from].bounds, edge.path.pointAtPercent(0)) ||
            !touches(diagram.nodes[edge.to].bounds, edge.path.currentPosition())) {
            return "a loose edge";
        }
        if (std::ranges::any_of(diagram.frames, coversFrame) || std::ranges::any_of(diagram.edges, coversLabel)) {
            return edge.label + " covered";
        }
    }
    return {};
}

bool isInView(const GraphView& view, const QRectF& part) {
    return QRectF(view.rect()).contains(view.camera().transform().mapRect(part));
}

QString unfoldedIn(const Driver& driver) {
    QStringList names;
    for (const DiagramFrame& frame : driver.graph().diagram()->frames) {
        if (frame.component && !frame.folded) names << frame.name;
    }
    return names.join(' ');
}

/// The clients have no name.
QString labelBetween(const Driver& driver, const QString& from, const QString& to) {
    const Diagram& diagram = *driver.graph().diagram();
    const auto nameOf = [&](int node) { return diagram.frames[diagram.nodes[node].frame].name; };
    QStringList labels;
    for (const DiagramEdge& edge : diagram.edges) {
        if (nameOf(edge.from) == from && nameOf(edge.to) == to) labels << edge.label;
    }
    return labels.join('|');
}

}  // namespace

class GraphTest : public QObject {
    Q_OBJECT

private slots:
    void laysOutEveryProgramWithoutOverlap() {
        Driver driver;
        for (const std::filesystem::path& path : allPrograms()) {
            driver.window().open(toQString(path.string()));
            driver.settle();
            QVERIFY2(driver.graph().diagram(), path.c_str());
            QVERIFY2(faultOf(driver.graph()).isEmpty(), qPrintable(faultOf(driver.graph()) + " in " + path.c_str()));
        }
    }

    void showsEveryRewrittenSampleWholeAndLegibleOnALaptop() {
        Driver driver;
        QCOMPARE(driver.window().size(), QSize(1366, 768));
        for (const BuiltInSample& sample : DocumentFiles::samples()) {
            const QString recipe = sample.path.chopped(3) + "recipe";
            if (!QFile::exists(recipe)) continue;
            driver.window().open(sample.path);
            driver.window().open(recipe);
            driver.settle();
            QVERIFY2(faultOf(driver.graph()).isEmpty(), qPrintable(faultOf(driver.graph()) + " in " + recipe));
            QVERIFY2(isInView(driver.graph(), {QPointF(), driver.graph().diagram()->size}), qPrintable(recipe));
            driver.screenshot("sample-" + QFileInfo(recipe).baseName());
        }
    }

    void unfoldsALargeProgramOneComponentAtATime() {
        Driver driver;
        driver.openCopyOf("samples/paxos.ded");
        driver.click("Apply paxos.recipe");
        QCOMPARE(unfoldedIn(driver), "");
        QCOMPARE(labelBetween(driver, "acceptor", "proposer"), "p1b");
        driver.clickGraph(driver.foldedBox("acceptor"));
        QTest::mouseDClick(&driver.graph(), Qt::LeftButton, {}, driver.foldedBox("acceptor"));
        driver.settle();
        QCOMPARE(unfoldedIn(driver), "acceptor");
        QCOMPARE(faultOf(driver.graph()), "");
        QVERIFY(driver.graph().rect().contains(driver.relation("acceptor", "p2b")));
        driver.screenshot("unfolded");

        // The clients come first, and then the first component.
        QTest::keyClick(&driver.graph(), Qt::Key_Right);
        QTest::keyClick(&driver.graph(), Qt::Key_Right);
        QTest::keyClick(&driver.graph(), Qt::Key_Space);
        driver.settle();
        QCOMPARE(unfoldedIn(driver), "proposer");
        QCOMPARE(faultOf(driver.graph()), "");
        driver.screenshot("unfolded-large");
        QTest::keyClick(&driver.graph(), Qt::Key_Space);
        driver.settle();
        QCOMPARE(unfoldedIn(driver), "");
    }

    void foldsGeneratedMachineryUntilAskedForIt() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.click("Apply voting.recipe");
        const auto generatedNodes = [&] {
            return std::ranges::count_if(driver.graph().diagram()->nodes,
                                         [](const DiagramNode& node) { return node.vertex.generated; });
        };
        QCOMPARE(generatedNodes(), 0);
        const Diagram& diagram = *driver.graph().diagram();
        QCOMPARE(std::ranges::count_if(diagram.edges, &DiagramEdge::generated), 1);
        const DiagramEdge& passedOn = *std::ranges::find_if(diagram.edges, &DiagramEdge::generated);
        QCOMPARE(passedOn.edge.kind, EdgeKind::Message);
        QCOMPARE(diagram.frames[diagram.nodes[passedOn.from].frame].name, "leader");
        QCOMPARE(diagram.frames[diagram.nodes[passedOn.to].frame].name, "broadcaster");
        driver.click("Show generated machinery");
        QCOMPARE(generatedNodes(), 1);
    }

    void foldingMachineryKeepsEveryWayBetweenComponents() {
        const auto waysOf = [](const Variant& variant, Machinery machinery) {
            const FoldedFlow flow = foldDataflow(variant, {}, machinery);
            std::set<Wire> ways;
            for (const FoldedEdge& one : flow.edges) {
                for (const Wire& wire : one.wires) {
                    ways.insert(
                        {flow.vertices[one.edge.from].component, flow.vertices[one.edge.to].component, wire.channel});
                }
            }
            return ways;
        };
        int folded = 0;
        for (const std::filesystem::path& path : allPrograms()) {
            if (path.parent_path().filename() != "decouple") continue;
            const SnapshotPtr snapshot = *takeSnapshot(*readSource(path).value, {}).value;
            for (const Candidate& candidate : snapshot->rewrites.candidates) {
                const Variant variant = *applyStep(snapshot->current, candidate.step, Force::No).variant;
                QVERIFY2(waysOf(variant, Machinery::Folded) == waysOf(variant, Machinery::Shown), path.c_str());
                folded +=
                    std::ranges::any_of(foldDataflow(variant, {}, Machinery::Folded).edges, &FoldedEdge::generated);
            }
        }
        QVERIFY(folded > 0);
    }

    void hoveringOverABadgeTintsTheRulesThatWouldMove() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.hoverGraph(driver.badge("leader", "Decouple 5 rules"));
        VERIFY_SHOWS(driver.tintedSource(), "tally(");
        QVERIFY(!driver.tintedSource().contains("ask@"));
        driver.screenshot("hover");
        driver.hoverGraph({1, 1});
        QCOMPARE(driver.tintedSource(), "");
    }

    void sharesItsSelectionWithTheSourceAndTheRewrites() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.clickGraph(driver.relation("leader", "tally"));
        QVERIFY(driver.tintedSource().startsWith("tally("));
        driver.clickGraph(driver.relation("leader", "unanimous"), Qt::ControlModifier);
        driver.waitForText("Your selection, 2 rules");
        driver.screenshot("selection");
    }

    void pansZoomsAndFits() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QPoint fitted = driver.relation("leader", "tally");
        const double scale = driver.graph().camera().scale();
        QTest::mousePress(&driver.graph(), Qt::LeftButton, {}, {5, 5});
        QTest::mouseMove(&driver.graph(), {45, 35});
        QTest::mouseRelease(&driver.graph(), Qt::LeftButton, {}, {45, 35});
        QCOMPARE(driver.relation("leader", "tally"), fitted + QPoint(40, 30));
        driver.click("Zoom in");
        QVERIFY(driver.graph().camera().scale() > scale);
        driver.click("Fit the graph");
        QCOMPARE(driver.relation("leader", "tally"), fitted);
    }

    void foldsComponentsToBoxesWithNamedMessages() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.click("Fold all components");
        QCOMPARE(driver.graph().diagram()->nodes.size(), 3);
        QCOMPARE(labelBetween(driver, "", "leader"), "command");
        QCOMPARE(labelBetween(driver, "leader", "participant"), "ask");
        QCOMPARE(labelBetween(driver, "participant", "leader"), "vote");
        QCOMPARE(labelBetween(driver, "leader", ""), "decided");
        driver.clickGraph(driver.foldedBox("participant"));
        driver.find("Partition by id");
    }

    void reportsAHelperThatDoesNotAnswer() {
        const QTemporaryDir empty;
        for (const QString& program :
             {empty.filePath("perdix-layout"), qEnvironmentVariable("PERDIX_BIN_DIR") + "/perdix"}) {
            LayoutProcess layout(program);
            const QSignalSpy failures(&layout, &LayoutProcess::failed);
            layout.start({});
            waitUntil("a failure", [&] { return !layout.running(); });
            QCOMPARE(failures.count(), 1);
        }
    }

    void refusesMalformedRequests() {
        const LayoutRequest request{{100, 100}, {QSizeF(0, 0)}, {{0, {10, 10}}}, {{0, 0, false}}};
        QVERIFY(decodeRequest(encode(request)));
        QVERIFY(!decodeRequest(encode(request).chopped(1)));
        QVERIFY(!decodeRequest(encode(LayoutRequest{{100, 100}, {}, request.boxes, {}})));
        QVERIFY(!decodeLayout(encode(Layout{}), request));
    }
};

const Suite<GraphTest> suite("graph_test");

}  // namespace perdix::test::graph_test

#include "graph_test.moc"
