// The dataflow graph: its layout, and what the mouse and the keys do to it.
#include <QSignalSpy>
#include <QTest>

#include "tests/support/programs.h"
#include "tests/widgets/driver.h"
#include "widgets/common/text.h"
#include "widgets/graph/graph_view.h"
#include "widgets/layout/layout_process.h"

using namespace perdix;
using namespace perdix::test;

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
            const Diagram& diagram = *driver.graph().diagram();
            QVERIFY2(!anyOverlap(diagram.frames) && !anyOverlap(diagram.nodes) && !anyOverlap(diagram.badges),
                     path.c_str());
            for (const DiagramNode& node : diagram.nodes) {
                QVERIFY2(diagram.frames[node.frame].bounds.contains(node.bounds), path.c_str());
            }
            for (const DiagramEdge& edge : diagram.edges) {
                QVERIFY2(touches(diagram.nodes[edge.from].bounds, edge.path.pointAtPercent(0)), path.c_str());
                QVERIFY2(touches(diagram.nodes[edge.to].bounds, edge.path.currentPosition()), path.c_str());
            }
        }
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

    void foldsComponentsToTheirMessages() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.click("Fold all components");
        QVERIFY(!driver.relation("leader", "vote").isNull());
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, driver.relation("leader", "tally"));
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

QTEST_MAIN(GraphTest)
#include "graph_test.moc"
