// Proof trees, through the real window.
#include <QClipboard>
#include <QGuiApplication>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/proof/tree_view.h"

namespace perdix::test::why_test {

using namespace widgets;

namespace {

void simulateVoting(const Driver& driver) {
    driver.openCopyOf("samples/voting.ded");
    driver.click("Simulate");
}

}  // namespace

class WhyTest : public QObject {
    Q_OBJECT

private slots:
    void explainsASelectedRelationWithoutARun() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.pickTab("Proof tree");
        driver.clickGraph(driver.relation("leader", "tally"));
        driver.waitForRow("Proof tree", "command(client, id, payload)");
        QVERIFY(!driver.window().playback().recording());
        VERIFY_SHOWS(driver.tintedSource(), "vote@from");
        QVERIFY(!driver.tintedSource().contains("decided@"));
        driver.screenshot("schematic");
        driver.pickTab("Changes");
        QVERIFY(!driver.tintedSource().contains("vote@from"));
    }

    void showsAnOutputsTreeBeforeAndAfterAStep() {
        Driver driver;
        simulateVoting(driver);
        driver.pickTab("Proof tree");
        driver.choose("Fact to explain", "decided(2");
        driver.waitForRow("Proof tree", R"(unanimous(client[0], 2, "cake"))");
        driver.clickRow(driver.find<QAbstractItemView>("Proof tree"), "unanimous(");
        driver.waitForText("n = 3");
        driver.screenshot("proof");

        driver.click("Apply voting.recipe");
        const teaching::Figure& drawn = driver.find<TreeView>("Drawn proof tree")->figure();
        waitUntil("both trees", [&] { return drawn.compares; });
        const teaching::AlignedTree premise = drawn.trees.at(0).root.premises.at(0);
        QCOMPARE(premise.before->fullText, R"(unanimous(client[0], 2, "cake"))");
        QVERIFY(premise.moved());
        driver.screenshot("proofs-drawn");
        driver.click("Outline");
        for (const char* tree : {"Proof tree before the steps", "Proof tree"})
            driver.waitForRow(tree, "tally(client[0], 2");
        const auto placeOfTally = [&](const QString& tree) {
            auto* view = driver.find<QAbstractItemView>(tree);
            driver.clickRow(view, "tally(");
            return view->currentIndex().siblingAtColumn(1).data().toString();
        };
        VERIFY_SHOWS(placeOfTally("Proof tree before the steps"), "on leader[0]");
        VERIFY_SHOWS(placeOfTally("Proof tree"), "on collector[0][");
        driver.screenshot("proofs");
        driver.pickTab("Trace");
        driver.screenshot("trace-wide");
    }

    void saysWhyAFactIsMissingAndUnfoldsOnDemand() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.pickTab("Proof tree");
        driver.enter("Fact to explain", "decided(3, _)");
        driver.waitForRow("Proof tree", "unanimous(");
        driver.screenshot("missing");

        driver.openCopyOf("tests/cases/decouple/stale_read.ded");
        QGuiApplication::clipboard()->setText(
            "send get@register[0]()\ntick register[0] takes get()\nreceive answer(0)\n");
        driver.pickTab("Trace");
        driver.pickFromButton("Schedule", "Paste and replay");
        driver.pickTab("Proof tree");
        driver.waitForRow("Proof tree", "!flag()");
        auto* tree = driver.find<QAbstractItemView>("Proof tree");
        driver.clickRow(tree, "!flag()");
        QCOMPARE(tree->model()->rowCount(tree->currentIndex()), 0);
        QTest::keyClick(tree, Qt::Key_Right);
        waitUntil("the reason for the absence", [&] { return tree->model()->rowCount(tree->currentIndex()) == 1; });
    }
};

const Suite<WhyTest> suite("why_test");

}  // namespace perdix::test::why_test

#include "why_test.moc"
