// Applying a tree of steps again.
#include "core/rewrite/replay.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::replay_test {

using namespace rewrite;

namespace {

constexpr const char* collector = "decouple leader into collector: votes tally unanimous decided\n";
constexpr const char* refusedCut = "decouple leader into counter using functional: tally unanimous decided\n";

Variant voting() {
    return Variant(loadFile(sourcePath("samples/voting.ded")));
}

StepId follow(StepTree& tree, const std::string& recipe, Force force = Force::No) {
    return tree.follow(StepTree::root, choose(recipeOf(recipe), force));
}

}  // namespace

class ReplayTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void goesOnAfterAStepThatDoesNotHold() {
        StepTree tree;
        tree.current = follow(tree, std::string(refusedCut) + "partition nobody 2\npartition participant 2");
        const Replay replay = replayTree(voting(), tree);
        QCOMPARE(replay.stages.size(), 3U);
        QVERIFY(replay.stages[0].refused && !replay.stages[0].variant);
        QVERIFY(!replay.stages[1].refused && !replay.stages[1].variant);
        VERIFY_CONTAINS(render(replay.stages[1].diagnostics), "there is no component `nobody`");
        QCOMPARE(replay.skippedSteps(), 2U);
        QVERIFY(replay.after(2).steps().empty());
        QCOMPARE(replay.current.expanded()->nodeCount(), 7);
        QVERIFY(replay.rewritten() && replay.compares());
    }

    void aForcedStepIsRefusedAndHasAVariant() {
        const Stage stage = replayStep(voting(), {recipeOf(refusedCut).front(), Force::Yes});
        QVERIFY(stage.refused && stage.variant);
        QVERIFY(!replayStep(voting(), {recipeOf(collector).front(), Force::Yes}).refused);
    }

    void appliesEachStepOnce() {
        StepTree tree;
        tree.current = follow(tree, std::string(collector) + "partition collector 2");
        tree.baseline = follow(tree, std::string(collector) + "partition participant 2");
        const StepId aside = follow(tree, "partition participant 3");
        const Replay replay = replayTree(voting(), tree);
        QVERIFY(replay.baselineStages.front().variant->expanded() == replay.stages.front().variant->expanded());

        const IdVector<StepId, Stage> stages = replayAllBranches(replay).value();
        QVERIFY(stages[tree.current].variant->expanded() == replay.current.expanded());
        QVERIFY(stages[tree.baseline].variant->expanded() == replay.baseline().expanded());
        QCOMPARE(stages[aside].variant->expanded()->nodeCount(), 10);
        QCOMPARE(replay.variantAt(aside).expanded()->nodeCount(), 10);
    }

    void stopsWhenAsked() {
        StepTree tree;
        tree.current = follow(tree, collector);
        const std::stop_source source;
        source.request_stop();
        QVERIFY(replayTree(voting(), tree, source.get_token()).stages.empty());
        QVERIFY(!replayAllBranches(replayTree(voting(), tree), source.get_token()));
    }
};

const Suite<ReplayTest> suite("replay_test");

}  // namespace perdix::test::replay_test

#include "replay_test.moc"
