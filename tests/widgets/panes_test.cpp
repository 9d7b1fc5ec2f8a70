// Docking, closing, floating and maximising panes, the three layouts, and presentation mode.
#include <QApplication>
#include <QContextMenuEvent>
#include <QDockWidget>
#include <QMenuBar>
#include <QSettings>
#include <QTest>
#include <QToolBar>
#include <QToolButton>

#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/graph/graph_view.h"

namespace perdix::test::panes_test {

using namespace widgets;

namespace {

QDockWidget* dockOf(Driver& driver, const QString& title) {
    return driver.window().findChild<QDockWidget*>(title);
}

/// In alphabetical order.
QString openPanes(Driver& driver) {
    driver.settle();
    QStringList titles;
    for (const QDockWidget* dock : driver.window().findChildren<QDockWidget*>()) {
        if (dock->isVisible()) titles << dock->windowTitle();
    }
    titles.sort();
    return titles.join(", ");
}

QRect placeOf(Driver& driver, const QWidget* widget) {
    driver.settle();
    return {widget->mapTo(&driver.window(), QPoint()), widget->size()};
}

QRect placeOf(Driver& driver, const QString& title) {
    return placeOf(driver, dockOf(driver, title));
}

QRect placeOfGraph(Driver& driver) {
    return placeOf(driver, driver.graph().parentWidget());
}

void clickPaneButton(Driver& driver, const QString& title, Qt::KeyboardModifiers modifiers = {}) {
    for (const QToolButton* button : driver.find("Panes")->findChildren<QToolButton*>()) {
        if (button->text() != title) continue;
        QTest::mouseClick(driver.window().windowHandle(), Qt::LeftButton, modifiers, placeOf(driver, button).center());
        return driver.settle();
    }
    QFAIL(qPrintable("no button for " + title));
}

void pickFromTitle(const Driver& driver, const QString& title, const QString& entry) {
    QWidget* bar = driver.find("Title of " + title);
    QContextMenuEvent request(QContextMenuEvent::Mouse, {5, 5}, bar->mapToGlobal(QPoint(5, 5)));
    QCoreApplication::sendEvent(bar, &request);
    driver.pickFromPopup(entry);
}

void press(Driver& driver, Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
    driver.window().activateWindow();
    waitUntil("an active window", [&] { return driver.window().isActiveWindow(); });
    QTest::keyClick(driver.window().windowHandle(), key, modifiers);
    driver.settle();
}

/// Drags the border between the source and the graph.
void widenSource(Driver& driver, int by) {
    const QRect source = placeOf(driver, "Source");
    const QPoint border(source.right() + 1, source.center().y());
    QWindow* window = driver.window().windowHandle();
    QTest::mouseMove(window, border);
    QTest::mousePress(window, Qt::LeftButton, {}, border);
    QTest::mouseMove(window, border + QPoint(by, 0));
    waitUntil("a wider source", [&] { return dockOf(driver, "Source")->width() == source.width() + by; });
    QTest::mouseRelease(window, Qt::LeftButton, {}, border + QPoint(by, 0));
}

const QString rewriting = "Rewrites, Source, Steps, Why";

}  // namespace

class PanesTest : public QObject {
    Q_OBJECT

private slots:
    void theGraphIsTheCentreAndEmptyPanesTakeNoRoom() {
        Driver driver;
        QCOMPARE(openPanes(driver), "Source");
        driver.screenshot("panes-start");
        driver.openCopyOf("samples/voting.ded");
        QCOMPARE(openPanes(driver), rewriting);
        const QRect graph = placeOfGraph(driver);
        QVERIFY(graph.width() > 0.45 * driver.window().width());
        QVERIFY(graph.height() > 0.85 * driver.window().height());
        QVERIFY(placeOf(driver, "Why").height() > 1.5 * placeOf(driver, "Rewrites").height());
        driver.screenshot("panes-rewriting");

        driver.typeOver(", everyone(n)", ", everyon(n)");
        QCOMPARE(openPanes(driver), "Problems, " + rewriting);
        QCOMPARE(placeOfGraph(driver), graph);
        driver.screenshot("panes-problems");
        driver.typeOver(", everyon(n)", ", everyone(n)");
        QCOMPARE(openPanes(driver), rewriting);
    }

    void aPaneComesForwardWithNewsAndGivesItsRoomBack() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QRect graph = placeOfGraph(driver);
        driver.click("Simulate");
        QCOMPARE(openPanes(driver), "Facts, Rewrites, Source, Steps, Trace, Why");
        QVERIFY(placeOfGraph(driver).height() < graph.height());
        driver.screenshot("panes-trace");
        driver.click("Verify");
        QCOMPARE(openPanes(driver), "Rewrites, Source, Steps, Verdict, Why");
        driver.click("Close Verdict");
        QCOMPARE(placeOfGraph(driver), graph);

        press(driver, Qt::Key_4, Qt::AltModifier);
        QVERIFY(driver.shows("Space-time diagram"));
        driver.openCopyOf("samples/kvs.ded");
        QCOMPARE(openPanes(driver), rewriting);
        QCOMPARE(placeOfGraph(driver), graph);
    }

    void panesCloseReopenAndSitSideBySide() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QRect source = placeOf(driver, "Source");
        clickPaneButton(driver, "Source");
        driver.click("Close Steps");
        QCOMPARE(placeOfGraph(driver).left(), 0);
        press(driver, Qt::Key_F, Qt::ControlModifier);
        clickPaneButton(driver, "Steps");
        QCOMPARE(placeOf(driver, "Source"), source);

        clickPaneButton(driver, "Dependencies");
        QCOMPARE(placeOf(driver, "Why").bottom(), placeOf(driver, "Dependencies").bottom());
        driver.screenshot("panes-dependencies");
        clickPaneButton(driver, "Changes", Qt::ShiftModifier);
        QCOMPARE(openPanes(driver), "Changes, Dependencies, " + rewriting);
        QCOMPARE(placeOf(driver, "Changes").top(), placeOf(driver, "Dependencies").top());
        QVERIFY(placeOf(driver, "Changes").left() > placeOf(driver, "Dependencies").right());

        pickFromTitle(driver, "Steps", "Move to the right");
        QCOMPARE(placeOf(driver, "Steps").left(), placeOf(driver, "Why").left());
    }

    void aPaneFloatsAndDocksAgain() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QRect why = placeOf(driver, "Why");
        pickFromTitle(driver, "Why", "Float");
        QVERIFY(dockOf(driver, "Why")->isWindow());
        QCOMPARE(placeOf(driver, "Rewrites").bottom(), why.bottom());
        driver.click("Maximise the graph");
        QCOMPARE(openPanes(driver), "");
        driver.click("Back (Esc)");
        driver.click("Maximise Why");
        QCOMPARE(placeOf(driver, "Why").width(), driver.window().width());
        driver.click("Bring the other panes back");
        QVERIFY(dockOf(driver, "Why")->isWindow());
        pickFromTitle(driver, "Why", "Dock");
        QVERIFY(!dockOf(driver, "Why")->isWindow());
        QCOMPARE(placeOf(driver, "Why").left(), why.left());
    }

    void anyViewTakesTheWindowUntilEscape() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QRect graph = placeOfGraph(driver);
        driver.click("Maximise Source");
        QCOMPARE(openPanes(driver), "Source");
        QCOMPARE(placeOf(driver, "Source").size(), QSize(driver.window().width(), graph.height()));
        press(driver, Qt::Key_F, Qt::ControlModifier);
        press(driver, Qt::Key_Escape);
        QCOMPARE(openPanes(driver), "Source");
        press(driver, Qt::Key_Escape);
        QCOMPARE(placeOfGraph(driver), graph);

        driver.click("Maximise the graph");
        QCOMPARE(placeOfGraph(driver).width(), driver.window().width());
        clickPaneButton(driver, "Changes");
        QCOMPARE(placeOf(driver, "Changes").size(), QSize(driver.window().width(), graph.height()));
        press(driver, Qt::Key_M, Qt::ControlModifier);
        QCOMPARE(openPanes(driver), rewriting);
        QCOMPARE(placeOfGraph(driver), graph);
    }

    void aPresentationGivesOneViewTheScreen() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QRect graph = placeOfGraph(driver);
        const double usual = QApplication::font().pointSizeF();
        for (const Qt::Key leave : {Qt::Key_Escape, Qt::Key_F11}) {
            press(driver, Qt::Key_F11);
            QVERIFY(driver.window().isFullScreen());
            QCOMPARE(openPanes(driver), "");
            QCOMPARE(placeOfGraph(driver).topLeft(), QPoint());
            QVERIFY(QApplication::font().pointSizeF() > 1.2 * usual);
            press(driver, Qt::Key_F6);
            QVERIFY(driver.window().playback().recording() && driver.graph().isVisible());
            press(driver, Qt::Key_4, Qt::AltModifier);
            QCOMPARE(openPanes(driver), "Trace");
            press(driver, leave);
            QVERIFY(!driver.window().isFullScreen());
            QCOMPARE(QApplication::font().pointSizeF(), usual);
            QCOMPARE(openPanes(driver), rewriting);
            QCOMPARE(placeOfGraph(driver), graph);
        }
    }

    void eachLayoutKeepsTheUsersChangesAcrossStartsUntilItIsReset() {
        const QTemporaryDir folder;
        const QString file = folder.filePath("settings.ini");
        int usualWidth = 0;
        {
            Driver driver;
            driver.openCopyOf("samples/voting.ded");
            usualWidth = placeOf(driver, "Source").width();
            widenSource(driver, 100);
            driver.click("Close Rewrites");
            driver.click("Debugging");
            QCOMPARE(openPanes(driver), "Facts, Trace");
            QVERIFY(placeOf(driver, "Facts").left() > placeOfGraph(driver).right());
            driver.screenshot("panes-debugging");
            driver.click("Measuring");
            QCOMPARE(openPanes(driver), "Performance, Rewrites, Steps");
            driver.screenshot("panes-measuring");
            pickFromTitle(driver, "Steps", "Float");
            QSettings(file, QSettings::IniFormat).setValue("layouts", driver.window().saveLayouts());
        }
        Driver driver;
        driver.window().restoreLayouts(QSettings(file, QSettings::IniFormat).value("layouts").toMap());
        driver.openCopyOf("samples/voting.ded");
        QCOMPARE(openPanes(driver), "Rewrites, Steps");
        QVERIFY(dockOf(driver, "Steps")->isWindow());
        driver.click("Rewriting");
        QCOMPARE(openPanes(driver), "Source, Steps, Why");
        QVERIFY(!dockOf(driver, "Steps")->isWindow());
        QCOMPARE(placeOf(driver, "Source").width(), usualWidth + 100);
        driver.pickTab("Changes");
        driver.pickTab("History");
        QCOMPARE(openPanes(driver), "History, Source, Steps, Why");
        driver.pickFromMenu("View", "Reset this layout");
        QCOMPARE(openPanes(driver), rewriting);
        QCOMPARE(placeOf(driver, "Source").width(), usualWidth);
    }

    void damagedLayoutsGiveTheDefault() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QRect graph = placeOfGraph(driver);
        const QVariantMap good = driver.window().saveLayouts().value("Rewriting").toMap();
        for (const char* damaged : {"docks", "Source"}) {
            QVariantMap layout = good;
            layout[damaged] = "nonsense";
            driver.click("Close Why");
            driver.window().restoreLayouts({{"current", 7}, {"Rewriting", layout}});
            QCOMPARE(openPanes(driver), rewriting);
            QCOMPARE(placeOfGraph(driver), graph);
        }
    }

    void theFirstWindowFitsTheScreen() {
        Driver driver;
        driver.openCopyOf("samples/paxos.ded");
        for (const QSize screen : {QSize(800, 600), QSize(1024, 600), QSize(1366, 768), QSize(1920, 1080)}) {
            driver.window().fitInto(screen);
            for (const Qt::Key pane : {Qt::Key_7, Qt::Key_4}) {
                press(driver, pane, Qt::AltModifier);
                QVERIFY(QRect({}, screen).contains(driver.window().rect(), false));
                QVERIFY(driver.window().width() > 0.8 * screen.width());
                QVERIFY(placeOfGraph(driver).width() > 0.33 * screen.width());
            }
            driver.screenshot(QString("panes-%1").arg(screen.width()));
        }
    }
};

const Suite<PanesTest> suite("panes_test");

}  // namespace perdix::test::panes_test

#include "panes_test.moc"
