// The manual in the window, the glossary behind its words, and the fixes that Problems offers.
#include <QLabel>
#include <QPlainTextEdit>
#include <QScrollBar>
#include <QTest>
#include <QTextBlock>

#include "tests/support/suite.h"
#include "tests/widgets/deeds.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/help/help_window.h"
#include "widgets/help/manual_view.h"

namespace perdix::test::help_test {

using namespace widgets;

namespace {

QString lineAtTop(const ManualView& view) {
    return view.cursorForPosition({40, 24}).block().text();
}

QString pressF1In(Driver& driver, QWidget* widget) {
    widget->window()->activateWindow();
    waitUntil("an active window", [&] { return widget->isActiveWindow(); });
    widget->setFocus();
    QTest::keyClick(widget, Qt::Key_F1);
    const auto* view = driver.find<ManualView>("Manual", widget->window());
    QString line = lineAtTop(*view);
    view->window()->close();
    return line;
}

}  // namespace

class HelpTest : public QObject {
    Q_OBJECT

private slots:
    void f1ExplainsWhatHasTheFocus() {
        Driver driver;
        driver.pickFromButton("Samples", "Voting");
        QCOMPARE(pressF1In(driver, driver.find("Source")), "Syntax card");
        QCOMPARE(pressF1In(driver, driver.find("Steps")), "Rewrites and Steps");
        driver.pickFromMenu("Run", "Run settings");
        QCOMPARE(pressF1In(driver, driver.find("CPU share")), "Performance");
    }

    void everyPageThatF1NamesIsThere() {
        Driver driver;
        driver.pickFromMenu("Learn", "Grade answers");
        std::set<QString> places;
        for (const QWidget* widget : driver.window().findChildren<QWidget*>()) places.insert(helpPageOf(widget));
        QVERIFY(places.size() > 15);
        for (const QString& place : places) {
            const std::optional<QString> page = readManualPage(place.section('#', 0, 0));
            QVERIFY2(page, qPrintable(place));
            const auto isItsHeading = [&](const QString& line) {
                return line.startsWith('#') && anchorOf(line.section(' ', 1)) == place.section('#', 1);
            };
            QVERIFY2(!place.contains('#') || std::ranges::any_of(page->split('\n'), isItsHeading), qPrintable(place));
        }
    }

    void searchesAndFollowsLinks() {
        Driver driver;
        driver.pickFromMenu("Help", "Syntax card");
        auto* view = driver.find<ManualView>("Manual");
        driver.screenshot("help");
        emit view->anchorClicked(QUrl("reference/language.md#aggregates"));
        QCOMPARE(lineAtTop(*view), "Aggregates");
        emit view->anchorClicked(QUrl("../../samples/voting.ded"));
        driver.waitForText("not a page of the manual");
        driver.click("Back", view->window());
        QCOMPARE(view->page(), "syntax.md");
        driver.enter("Search the manual", "bundles seals");
        QCOMPARE(lineAtTop(*view), "Seals and bundles");
        driver.screenshot("help-search");
        driver.enter("Search the manual", "xyzzy");
        driver.waitForText("No section");
    }

    void explainsTheTermUnderThePointer() {
        const Driver driver;
        const auto tipOf = [](const QString& text) {
            const std::unique_ptr<QLabel> label(makeLabel(TextRole::Body, markup(text)));
            label->resize(400, 100);
            label->show();
            QHelpEvent help(QEvent::ToolTip, {12, 50}, {});
            QCoreApplication::sendEvent(label.get(), &help);
            return help.isAccepted() ? toolTipAt(label.get(), help.pos()) : QString();
        };
        VERIFY_SHOWS(tipOf("Proof trees are drawn here"), "the rule that derived it");
        VERIFY_SHOWS(tipOf("Dependencies"), "A functional dependency");
        QCOMPARE(tipOf("Point at a card"), "");
        QCOMPARE(tipOf("`relay` is my own name"), "");
    }

    void aFixIsOneEditThatCanBeUndone() {
        Driver driver;
        const QString text =
            ".component a\n.input put(x)\n.output got(x)\nkept(x) :- put(x)\n"
            "got@c(x) :~ keptt(x), client(c)\n";
        driver.open(driver.write("typo.ded", text));
        driver.waitForRow("Problems", "Fix: ");
        driver.screenshot("fixes");
        deeds::fix("Fix: ")(driver);
        QCOMPARE(driver.document().text(), QString(text).replace("keptt", "kept"));
        QVERIFY(driver.document().diagnostics().empty());
        driver.click("Undo");
        QCOMPARE(driver.document().text(), text);
    }
};

const Suite<HelpTest> suite("help_test");

}  // namespace perdix::test::help_test

#include "help_test.moc"
