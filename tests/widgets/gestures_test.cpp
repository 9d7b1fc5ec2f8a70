// Finding one's way in the graph, and working in it by dragging.
#include <QApplication>
#include <QPlainTextEdit>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/theme/theme.h"

namespace perdix::test::gestures_test {

using namespace widgets;

namespace {

void startDrag(const Driver& driver, QPoint from, QPoint to, Qt::KeyboardModifiers modifiers = {}) {
    QTest::mousePress(&driver.graph(), Qt::LeftButton, modifiers, from);
    QTest::mouseMove(&driver.graph(), to);
}

void drag(const Driver& driver, QPoint from, QPoint to, Qt::KeyboardModifiers modifiers = {}) {
    startDrag(driver, from, to, modifiers);
    QTest::mouseRelease(&driver.graph(), Qt::LeftButton, modifiers, to);
    driver.settle();
}

void encircle(const Driver& driver, const QStringList& relations, Qt::KeyboardModifiers modifiers) {
    QRect band;
    for (const QString& name : relations) band |= QRect(driver.relation("leader", name), QSize(1, 1));
    drag(driver, band.topLeft() - QPoint(6, 6), band.bottomRight() + QPoint(6, 6), modifiers);
}

QString recipeOf(const Driver& driver) {
    return QString::fromStdString(printRecipe(driver.document().snapshot()->current.steps()));
}

QPointF positionOf(const Diagram& diagram, const QString& relation, const QTransform& transform) {
    return transform.map(std::ranges::find(diagram.nodes, relation, &DiagramNode::label)->bounds.center());
}

constexpr QPoint outside(2, 2);

}  // namespace

class GesturesTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { applyMagnification(1); }

    void selectsByRubberBandAndDecouplesByDragging() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        encircle(driver, {"votes"}, Qt::ShiftModifier);
        driver.waitForText("Your selection, 2 rules");
        for (const char* name : {"tally", "unanimous", "decided"}) encircle(driver, {name}, Qt::ControlModifier);
        driver.waitForText("Your selection, 5 rules");
        encircle(driver, {"tally", "unanimous"}, Qt::ShiftModifier);
        VERIFY_SHOWS(driver.tintedSource(), "unanimous(client, id, payload) :- tally");
        QVERIFY(!driver.tintedSource().contains("decided@client"));
        for (const char* name : {"votes", "decided"}) encircle(driver, {name}, Qt::ControlModifier);

        drag(driver, driver.relation("leader", "tally"), driver.relation("leader", "decided"));
        QCOMPARE(recipeOf(driver), "");
        startDrag(driver, driver.relation("leader", "tally"), outside);
        QTest::keyClick(&driver.graph(), Qt::Key_Escape);
        QTest::mouseRelease(&driver.graph(), Qt::LeftButton, {}, outside);
        driver.settle();
        QCOMPARE(recipeOf(driver), "");

        drag(driver, driver.relation("leader", "tally"), outside);
        VERIFY_SHOWS(recipeOf(driver), "using mutual: votes tally unanimous decided");
        QCOMPARE(driver.nodeCount(), 5);
    }

    void saysWhyDraggedRulesStay() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        drag(driver, driver.relation("leader", "tally"), outside);
        driver.waitForText("These rules cannot be decoupled. ");
        driver.waitForText("Your selection, 1 rule");
        QCOMPARE(recipeOf(driver), "");
        driver.screenshot("drag-refused");
    }

    void movesRelationsFromWhereTheyWere() {
        // It outlives the window, whose transition stops as it goes.
        int starts = 0;
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const GraphView& graph = driver.graph();
        const Diagram before = *graph.diagram();
        const QTransform transformBefore = graph.camera().transform();
        connect(&graph.transition(), &QAbstractAnimation::stateChanged, &graph,
                [&](QAbstractAnimation::State state) { starts += state == QAbstractAnimation::Running ? 1 : 0; });
        driver.typeOver("Voting.", "Polling.");
        QCOMPARE(starts, 0);
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        QVERIFY(starts > 0);

        const QTransform transform = graph.camera().transform();
        Transition transition;
        transition.startIfRearranged(before, *graph.diagram(), transformBefore);
        const auto tallyAt = [&](int time) {
            transition.setCurrentTime(time);
            return positionOf(transition.onTheWayTo(*graph.diagram(), transform), "tally", transform);
        };
        const QPointF from = positionOf(before, "tally", transformBefore);
        const QPointF to = positionOf(*graph.diagram(), "tally", transform);
        QVERIFY(from != to);
        QVERIFY(QLineF(tallyAt(0), from).length() < 0.01);
        QVERIFY(QLineF(tallyAt(transition.duration() / 2), (from + to) / 2).length() < 0.01);
        QVERIFY(QLineF(tallyAt(transition.duration()), to).length() < 0.01);
    }

    void searchUnfoldsTheComponentOfWhatItFinds() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.click("Fold all components");
        driver.click("Search the graph");
        driver.fillIn("Search the graph", "nowhere");
        driver.waitForText("Nothing found");
        driver.fillIn("Search the graph", "UNANI");
        driver.waitForText("1 found");
        driver.click("Next in the graph");
        QVERIFY(driver.graph().rect().contains(driver.relation("leader", "unanimous")));
        VERIFY_SHOWS(driver.tintedSource(), "unanimous(client, id, payload) :- tally");

        // `vote` as it arrives and as it leaves, and only then `votes`.
        driver.enter("Search the graph", "vote");
        driver.waitForText("1 of 3");
        driver.screenshot("search");
        driver.click("Previous in the graph");
        driver.waitForText("3 of 3");
        VERIFY_SHOWS(driver.tintedSource(), "votes(p, client, id, payload) :+");
    }

    void theMinimapShowsWhileSomethingIsOutOfSight() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        QVERIFY(!driver.shows("Minimap"));
        for (int times = 0; times < 5; ++times) driver.click("Zoom in");
        QWidget* map = driver.find("Minimap");
        driver.screenshot("minimap");
        const QSizeF size = driver.graph().diagram()->size;
        QTest::mouseClick(map, Qt::LeftButton, {}, {5, 5});
        QVERIFY(driver.graph().camera().visible().contains(QPointF(0, 0)));
        QTest::mouseClick(map, Qt::LeftButton, {}, map->rect().bottomRight() - QPoint(5, 5));
        QVERIFY(driver.graph().camera().visible().contains(QPointF(size.width(), size.height())));
        QVERIFY(!driver.graph().camera().visible().contains(QPointF(0, 0)));
        driver.click("Fit the graph");
        QVERIFY(!driver.shows("Minimap"));
    }

    void largeTextEnlargesEverythingAndGoesBack() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const auto sizes = [&] {
            driver.settle();
            return QList<double>{QFontMetricsF(driver.find<QPlainTextEdit>("Source")->font()).height(),
                                 1.0 * driver.find<QAbstractItemView>("Steps")
                                           ->visualRect(driver.find<QAbstractItemView>("Steps")->model()->index(0, 0))
                                           .height(),
                                 1.0 * driver.find("Precondition")->parentWidget()->height(),
                                 driver.graph().diagram()->frames.back().titleRow().height(),
                                 driver.graph().diagram()->frames.back().header.height()};
        };
        const QList<double> usual = sizes();
        driver.pickFromMenu("View", "Large text");
        const QList<double> enlarged = sizes();
        for (const QWidget* widget : driver.window().findChildren<QWidget*>()) {
            QStringList path;
            for (const QWidget* part = widget; part; part = part->parentWidget())
                path.prepend(QString("%1 %2pt").arg(part->metaObject()->className()).arg(part->font().pointSizeF()));
            QVERIFY2(!widget->isVisible() || widget->font().pointSizeF() >= QApplication::font().pointSizeF() - 0.5,
                     qPrintable(path.join(" > ")));
        }
        for (qsizetype index = 0; index < usual.size(); ++index)
            QVERIFY2(enlarged[index] > 1.1 * usual[index], qPrintable(QString::number(index)));
        QCOMPARE(driver.window().size(), QSize(1366, 768));
        driver.screenshot("presentation");
        driver.pickFromMenu("View", "Large text");
        QCOMPARE(sizes(), usual);
    }
};

const Suite<GesturesTest> suite("gestures_test");

}  // namespace perdix::test::gestures_test

#include "gestures_test.moc"
