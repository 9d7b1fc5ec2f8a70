// Checklists, the graph's filter, and the Dependencies and Changes panes, through the real window.
#include <QAbstractButton>
#include <QPlainTextEdit>
#include <QTest>

#include "tests/widgets/driver.h"
#include "widgets/changes/line_diff.h"
#include "widgets/common/text.h"
#include "widgets/graph/graph_view.h"

using namespace perdix;
using namespace perdix::test;

namespace {

QString litHeads(const Driver& driver) {
    const Diagram& diagram = *driver.graph().diagram();
    QStringList heads;
    for (const RuleRef rule : *diagram.lit) heads << toQString(diagram.variant.folded().rule(rule).head.name);
    return heads.join(' ');
}

/// A character for each row: `=`, `!` for unmatched, `m` for moved, `_` for a gap and `f` for a fold.
QString shapeOf(const std::vector<DiffLine>& lines) {
    QString shape;
    for (const DiffLine& line : lines) shape += QString("=!m_f").at(static_cast<int>(line.change));
    return shape;
}

QString waitForCode(const Driver& driver, const QString& view, const QString& part) {
    const auto* code = driver.find<QPlainTextEdit>(view);
    waitUntil(part, [&] { return code->toPlainText().contains(part); });
    return code->toPlainText();
}

}  // namespace

class ReasonsTest : public QObject {
    Q_OBJECT

private slots:
    void judgesEveryKindAsTheSelectionGrows() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.clickGraph(driver.relation("leader", "tally"));
        driver.waitForText("Your selection, 1 rule");
        for (const RewriteKind kind : decouplingKinds) {
            driver.click(toQString(nameOf(kind)), driver.find("Decouple tally"));
            VERIFY_SHOWS(textIn(driver.find("Decouple tally")), toQString(describe(kind)));
        }
        driver.click("mutual");
        driver.waitForText("Not met: The halves read no common relation");
        driver.screenshot("checklist");

        for (const char* name : {"votes", "unanimous", "decided"})
            driver.clickGraph(driver.relation("leader", name), Qt::ControlModifier);
        driver.waitForText("Your selection, 5 rules");
        const QString shown = textIn(driver.find("Decouple 5 rules"));
        VERIFY_SHOWS(shown, "The halves read no common relation");
        QVERIFY(!shown.contains("Not met"));
        driver.screenshot("checklist-met");
    }

    void linksAReasonToItsRules() {
        Driver driver;
        driver.openCopyOf("tests/cases/partition/global_count.ded");
        QCOMPARE(driver.tintedSource(), "");
        driver.click("Show", driver.find("Partition"));
        VERIFY_SHOWS(driver.tintedSource(), "total(count<id>)");
        driver.screenshot("blame");
    }

    void partitionsOnAnotherKey() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.choose("Component", "participant");
        driver.choose("Key", "on ask.payload");
        driver.click("Apply", driver.find("Partition by payload"));
        driver.waitForRow("Steps", "Partition participant into 3 by payload");
    }

    void filtersTheGraphByPrecondition() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        QVERIFY(!driver.graph().diagram()->lit);
        driver.choose("Precondition", "Decoupling: functional");
        QCOMPARE(litHeads(driver), "ask decided");
        driver.screenshot("filter");
        driver.clickGraph(driver.badge("leader", "Decouple ask"));
        VERIFY_SHOWS(toQString(toString(driver.document().steps().front().step)), "using functional");
        driver.choose("Precondition", "Rules to split");
        driver.waitForText("No rewrite that was found holds as split.");
    }

    void showsWhatAStepChanges() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.pickTab("Changes");
        driver.click("Preview", driver.find("Decouple ask"));
        const QString after = waitForCode(driver, "After the step", "# Passes `command` on");
        const QString before = waitForCode(driver, "Before the step", "ask@p(");
        QVERIFY(!before.contains("# Passes"));
        QCOMPARE(before.count('\n'), after.count('\n'));
        QVERIFY(!after.contains(".workload"));
        driver.screenshot("changes");
        driver.click("Whole program");
        waitForCode(driver, "After the step", ".workload");

        driver.click("Apply voting.recipe");
        driver.choose("Step to compare", "4. ");
        VERIFY_SHOWS(waitForCode(driver, "After the step", ".component participant 3 partitions 5"), "broadcaster");
        VERIFY_SHOWS(waitForCode(driver, "Before the step", ".component participant 3\n"), "broadcaster");
    }

    void alignsLinesAndTellsMovesFromChanges() {
        const LineDiff diff = diffLines("a\nb\nc\nd\ne\nf\ng\nold", "b\nc\nd\ne\nf\ng\nnew\na");
        QCOMPARE(shapeOf(diff.before), "m======!_");
        QCOMPARE(shapeOf(diff.after), "_======!m");
        QCOMPARE(shapeOf(foldUnchanged(diff, "?").after), "_=f=!m");
        QCOMPARE(shapeOf(foldUnchanged(diff, "c").after), "_==f=!m");
    }
};

QTEST_MAIN(ReasonsTest)
#include "reasons_test.moc"
