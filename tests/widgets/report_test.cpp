// The HTML report, through the real window.
#include <QImage>
#include <QRegularExpression>
#include <QTest>
#include <QTextDocumentFragment>

#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/common/text.h"

namespace perdix::test::report_test {
namespace {

QString exportReport(const Driver& driver, const QString& name) {
    driver.pickFromMenu("Export", "Export a report");
    driver.chooseFile(driver.path(name));
    driver.waitForText("Exported " + name);
    return readFile(driver.path(name));
}

QString wordsOf(const QString& html) {
    return QTextDocumentFragment::fromHtml(html).toPlainText();
}

/// The pictures that are in the page itself, and can be decoded.
int picturesIn(const QString& html) {
    static const QRegularExpression picture("src=.data:image/png;base64,([A-Za-z0-9+/=]+)");
    int count = 0;
    for (const QRegularExpressionMatch& match : picture.globalMatch(html))
        count += QImage::fromData(QByteArray::fromBase64(match.captured(1).toLatin1())).isNull() ? 0 : 1;
    return count;
}

}  // namespace

class ReportTest : public QObject {
    Q_OBJECT

private slots:
    void hasOnlyWhatIsTrueOfTheVariant() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        driver.click("Verify");
        driver.waitForText("Equivalent");
        driver.setUpRun("8", "0.2");
        driver.click("Run");
        driver.waitForText("on 5 nodes against 4");
        const QString full = exportReport(driver, "full.html");
        QCOMPARE(picturesIn(full), 8);
        QCOMPARE(full.count("src="), 8);
        for (const char* part : {"From 4 nodes to 5", "Mutually independent decoupling.", "still meet on one node",
                                 "States explored", "on 5 nodes against 4", ".component participant"})
            VERIFY_SHOWS(wordsOf(full), part);

        driver.clickGraph(driver.badge("participant", "Partition by id"));
        const QString later = exportReport(driver, "later.html");
        QCOMPARE(picturesIn(later), 10);
        VERIFY_SHOWS(wordsOf(later), "The checker was not run on this program.");
        VERIFY_SHOWS(wordsOf(later), "This program was not measured.");
    }

    void hasTreesDependenciesAndATraceForEachStep() {
        const Driver driver;
        driver.openCopyOf("samples/paxos.ded");
        driver.click("Apply paxos.recipe");
        const QString html = exportReport(driver, "paxos.html");
        const QStringList steps = html.section("<h2>", 2, 2).split("<h3>").mid(1);
        QCOMPARE(steps.size(), 6);
        for (const QString& step : steps) {
            QVERIFY(picturesIn(step) >= 3);
            for (const char* caption : {"The proof of ", "dependencies of ", "A run of the scenario"})
                VERIFY_SHOWS(wordsOf(step), caption);
        }
    }

    void marksForcedAndSkippedStepsAndKeepsTextAsText() {
        const Driver driver;
        const QString program =
            readFile(widgets::toQString(sourcePath("tests/released/lessons/register.ded").string())) +
            "# </pre><script>alert(1)</script> %1\n";
        driver.open(driver.write("<i>.ded", program));
        driver.open(driver.write("bad.recipe", "decouple register into reader using mutual: flag answer\n"));
        VERIFY_SHOWS(wordsOf(exportReport(driver, "skipped.html")), "Skipped. ");
        driver.click("Apply anyway", driver.find("Steps")->parentWidget());
        const QString html = exportReport(driver, "forced.html");
        VERIFY_SHOWS(wordsOf(html), "<i>.ded: Rewritten (unsafe)");
        VERIFY_SHOWS(wordsOf(html), "Every reason");
        VERIFY_SHOWS(wordsOf(html), "<script>alert(1)</script> %1");
        QVERIFY(!html.contains("<script") && !html.contains("<i>"));
    }
};

const Suite<ReportTest> suite("report_test");

}  // namespace perdix::test::report_test

#include "report_test.moc"
