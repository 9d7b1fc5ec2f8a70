// The window keeps the user's text, whatever it holds and whichever limit it passes.
#include <QLabel>

#include "core/language/limits.h"
#include "tests/support/checks.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"

namespace perdix::test::saved_text_test {

class SavedTextTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() {
        for (const LimitInfo& info : allLimits()) setLimit(info.limit, info.usual);
    }

    void savingChangesOnlyWhatWasEdited_data() {
        QTest::addColumn<QByteArray>("before");
        QTest::newRow("Windows-1252") << QByteArray("# caf\xE9 5\xA0\x80\r\n.component a\r\np(1)");
        QTest::newRow("pasted") << QByteArray(
            "\uFEFF.component\u00A0a\n# one\u2028two\u2029three\n\tq(x′) ← p(x′), “ﬁ” ≠ \"\"\np(1)\n");
    }

    void savingChangesOnlyWhatWasEdited() {
        QFETCH(const QByteArray, before);
        const Driver driver;
        const Scratch folder;
        const std::filesystem::path path = folder.write("mes données/é.ded", before.toStdString());
        driver.open(QString::fromStdString(path));
        if (before.startsWith('#')) {
            driver.waitForText("is read as Windows-1252");
            driver.click("OK");
        }
        driver.typeOver("p(1)", "p(2)");
        driver.settle();
        QVERIFY(driver.document().current());
        driver.click("Save");
        driver.waitForText("Saved é.ded");
        QCOMPARE(QByteArray::fromStdString(bytesOf(path)), QByteArray(before).replace("p(1)", "p(2)"));
    }

    void aLimitIsShownAndCanBeRaised() {
        Driver driver;
        const QString text = ".component a\np(" + QString(300, '(') + '1' + QString(301, ')');
        driver.open(driver.write("deep.ded", text));
        driver.waitForRow("Problems", "the limit");
        driver.pickFromMenu("Edit", "Limits");
        driver.fillIn("nesting", "400");
        driver.screenshot("limits");
        driver.click("OK");
        waitUntil("no errors", [&] { return driver.document().current(); });
        QCOMPARE(driver.document().text(), text);
    }

    void aRunawayRuleLeavesTheWindowAsItWas() {
        setLimit(Limit::Facts, 10'000);
        const Driver driver;
        const QString text =
            ".component a 3\n.output o(n)\np(0)\np(n + 1) :- p(n)\no@c(n) :~ p(n), client(c)\n.never p(-1)\n";
        driver.open(driver.write("runaway.ded", text));
        driver.click("Simulate");
        driver.waitForText("gives more than 10000 facts in one tick");
        driver.click("Verify");
        driver.waitForText("runaway.ded:4, where the rule");
        QCOMPARE(driver.document().text(), text);
    }

    void aUsersTextIsNeverMarkup() {
        Driver driver;
        const QString tag = "<img src=x>";
        driver.open(driver.write(tag + " & %1.ded", QString(R"(# %1
            .component a
            .input go(s)
            .output o(s)
            o@c(s) :~ go(s), client(c), s != "`%1"
            .send go@a("%1")
            .never o("%1"))")
                                                        .arg(tag)));
        driver.click("Simulate");
        waitUntil("a trace", [&] { return driver.window().playback().trace() != nullptr; });
        driver.click("Verify");
        driver.waitForText("matches o(\"" + tag);
        driver.pickFromMenu("Export", "Export in compact notation");
        driver.chooseFile(driver.path(tag + ".ded"));
        driver.waitForText("Exported " + tag + ".ded");
        for (const QWidget* widget : driver.window().findChildren<QWidget*>()) {
            const auto* label = qobject_cast<const QLabel*>(widget);
            if (label && label->textFormat() != Qt::PlainText)
                QVERIFY2(!label->text().contains(tag), qPrintable(label->text()));
            QVERIFY2(!widget->toolTip().contains(tag), qPrintable(widget->toolTip()));
        }
    }
};

const Suite<SavedTextTest> suite("saved_text_test");

}  // namespace perdix::test::saved_text_test

#include "saved_text_test.moc"
