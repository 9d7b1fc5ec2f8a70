// Cards, the graph's filter, and the Dependencies and Changes panes, through the real window.

#include <QPlainTextEdit>
#include <QScrollArea>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/changes/changes_pane.h"
#include "widgets/common/text.h"
#include "widgets/dependencies/dependency_view.h"
#include "widgets/document/wording.h"
#include "widgets/graph/graph_view.h"
#include "widgets/rewrites/rewrite_card.h"

namespace perdix::test::reasons_test {

using namespace widgets;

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

QString footerOf(const DependencyView& view, const QString& relation) {
    const auto box = std::ranges::find(view.map().boxes, relation, &RelationBox::name);
    return box == view.map().boxes.end() ? "no such box" : box->footer;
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
            driver.waitForText(nameOfRewrite(kind) + " · ");
        }
        driver.click("mutual");
        driver.waitForText("Mutually independent decoupling · refused");
        driver.screenshot("checklist");

        for (const char* name : {"votes", "unanimous", "decided"})
            driver.clickGraph(driver.relation("leader", name), Qt::ControlModifier);
        driver.waitForText("Your selection, 5 rules");
        driver.waitForText("Mutually independent decoupling · not yet applied");
        driver.waitForText(withoutBackticks(asSentence(describe(Condition::NoCommonRelation))));
        driver.screenshot("checklist-met");
    }

    void linksAReasonToItsRules() {
        Driver driver;
        driver.openCopyOf("tests/cases/partition/global_count.ded");
        QCOMPARE(driver.tintedSource(), "");
        driver.click("Why not?", driver.find("Partition"));
        driver.click("Show", driver.find<QScrollArea>("Why"));
        VERIFY_SHOWS(driver.tintedSource(), "total(count<id>)");
        driver.screenshot("blame");
    }

    void partitionsOnAnotherKey() {
        const Driver driver;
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

    void drawsDependenciesWithTheirDerivationsAndKeys() {
        Driver driver;
        driver.openCopyOf("tests/cases/partition/derived_key.ded");
        driver.pickTab("Dependencies");
        driver.waitForText("with the keys that dependencies would use");
        auto* view = driver.find<DependencyView>("Attributes and their dependencies");
        QCOMPARE(footerOf(*view, "put"), "key: value % 10");

        const int row =
            static_cast<int>(rowsOf(driver.find<QAbstractItemView>("Dependencies")).split('\n').indexOf("kept: v → b"));
        QVERIFY(row >= 0);
        QTest::mouseClick(view, Qt::LeftButton, {}, view->map().arrows[row].heads.front().center().toPoint());
        driver.waitForText("b is v % 10");
        VERIFY_SHOWS(driver.tintedSource(), "b = v % 10");
        driver.screenshot("dependencies");

        driver.click("Apply", driver.find("Partition by f(value)"));
        driver.waitForText("with the keys that it is partitioned by");
        QCOMPARE(footerOf(*view, "put"), "key: value % 10");
    }

    void showsReplicatedInputsAndConflictingRules() {
        Driver driver;
        driver.pickTab("Dependencies");
        driver.openCopyOf("tests/cases/partition/epoch.ded");
        driver.waitForText("with the keys that partial would use");
        QCOMPARE(footerOf(*driver.find<DependencyView>("Attributes and their dependencies"), "raise"), "replicated");
        driver.screenshot("replicated");

        driver.open(driver.write("mirror.ded", R"(.component mirror
.input put(left, right)
.output stored(left)
.output crossed(left)
.output straight(left)
row(a, b) :+ put(a, b)
stored@c(a) :~ put(a, _), client(c)
straight@c(a) :~ put(a, b), row(a, b), client(c)
crossed@c(a) :~ put(a, b), row(b, a), client(c)
)"));
        driver.waitForText("What stands in the way of partitioning mirror");
        driver.click("More reasons");
        auto* list = driver.find<QAbstractItemView>("Dependencies");
        VERIFY_SHOWS(rowsOf(list), "crossed@c(a)");
        QVERIFY(!rowsOf(list).contains("stored@c"));
        driver.clickRow(list, "");
        VERIFY_SHOWS(driver.tintedSource(), "row(b, a)");
        driver.screenshot("conflict");
    }

    void saysWhereverAStepRestsOnAnAssumption() {
        Driver driver;
        driver.open(driver.write("tally.ded", R"(.component poll
.input vote(id, voter)
.output passed(id)
.assume forgettable votes
ballot(id, voter) :- vote(id, voter)
votes(id, voter) :- ballot(id, voter)
votes(id, voter) :+ votes(id, voter), !won(id)
tally(id, count<voter>) :- votes(id, voter)
won(id) :- tally(id, n), n >= 2
passed@c(id) :~ won(id), client(c)
)"));
        driver.clickGraph(driver.relation("poll", "votes"));
        for (const char* name : {"tally", "won", "passed"})
            driver.clickGraph(driver.relation("poll", name), Qt::ControlModifier);
        driver.waitForText("Your selection, 5 rules");
        driver.click("monotonic");
        const QWidget* card = driver.find("Decouple 5 rules");
        VERIFY_SHOWS(textIn(card), "Assumes that ");
        driver.click("Preview", card);
        driver.waitForText("Preview, not applied");
        VERIFY_SHOWS(textIn(driver.graph().parentWidget()), "Assumes that ");
        driver.screenshot("assumption");
        driver.click("Apply the previewed step");
        driver.waitForRow("Steps", "Assumes that ");
        driver.pickTab("Changes");
        VERIFY_SHOWS(textIn(driver.window().findChild<ChangesPane*>()), "Assumes that ");
        driver.screenshot("assumed");
        driver.click("Save");
        driver.chooseFile(driver.path("tally.recipe"));
        VERIFY_SHOWS(readFile(driver.path("tally.recipe")), "# Assumes that ");
        QVERIFY(!driver.window().isWindowModified());
    }

    void offersManyRewritesAFewAtATime() {
        Driver driver;
        QString source = ".component hub\n";
        for (int n = 0; n < 14; ++n)
            source += QString(".input in%1(x)\n.output out%1(x)\nout%1@c(x) :~ in%1(x), client(c)\n").arg(n);
        driver.open(driver.write("hub.ded", source));
        const auto cards = [&] {
            return std::ranges::count_if(driver.window().findChildren<RewriteCard*>(), &QWidget::isVisible);
        };
        QCOMPARE(cards(), 10);
        driver.click("Show more rewrites");
        QVERIFY(cards() > 10);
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

const Suite<ReasonsTest> suite("reasons_test");

}  // namespace perdix::test::reasons_test

#include "reasons_test.moc"
