#include <algorithm>

#include "core/language/files.h"
#include "core/language/printer.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/candidates.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::rewrite_test {

using namespace language;

namespace {

ProgramPtr voting() {
    return loadFile(sourcePath("samples/voting.ded"));
}

Recipe votingRecipe() {
    return recipeOf((*readSource(sourcePath("samples/voting.recipe")).value)->text);
}

StepResult tryOn(const std::string& file, const std::string& steps, Force force = Force::No) {
    return applyRecipe(Variant(loadFile(sourcePath(file))), recipeOf(steps), force);
}

std::string printed(const Variant& variant) {
    return printProgram(*variant.expanded(), Notation::Compact);
}

}  // namespace

class RewriteTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void recipesRoundTrip() {
        const std::string text =
            "split a r/2 as s\ndecouple a into b using mutual: p q/1\ndecouple a into c: p\n"
            "partition b 3 using cohash on r.k\npartition c 2\n";
        COMPARE_TEXT(printRecipe(recipeOf("# Comment.\n\n" + text)), text);
    }

    void recipeErrorsComeAtOnce() {
        const std::string errors = render(
            parseRecipe(makeSource("r", "decuple a\npartition a 0\ndecouple a into b using mutul: p")).diagnostics);
        VERIFY_CONTAINS(errors, "r:1:1: error: `decuple` is no step, did you mean `decouple`?");
        VERIFY_CONTAINS(errors, "r:2:13: error: the number of partitions must be from 1");
        VERIFY_CONTAINS(errors, "did you mean `mutual`?");
    }

    void aWrongNameIsAnErrorAndNoRefusal_data() {
        QTest::addColumn<QString>("complaint");
        QTest::newRow("partition leeder 2") << "did you mean `leader`?";
        QTest::newRow("partition leader 2 on command.idd") << "has no attribute `idd`";
        QTest::newRow("partition leader 2 on everyone.value") << "reads no relation `everyone`";
        QTest::newRow("partition participant 9999") << "at most 10000 nodes";
        QTest::newRow("decouple leader into x: taly") << "did you mean `tally`?";
        QTest::newRow("decouple leader into x: vote") << "`participant` has";
        QTest::newRow("decouple leader into x: votes/3") << "has only 2 rules for `votes`";
        QTest::newRow("decouple leader into participant: ask") << "the name `participant` is taken";
        QTest::newRow("split leader ask as tally") << "the name `tally` is taken";
    }

    void aWrongNameIsAnErrorAndNoRefusal() {
        QFETCH(const QString, complaint);
        const StepResult result = tryOn("samples/voting.ded", QTest::currentDataTag());
        QVERIFY(!result.variant && !result.refused);
        VERIFY_CONTAINS(render(result.diagnostics), complaint.toStdString());
    }

    void aRefusalSaysWhy_data() {
        QTest::addColumn<QString>("file");
        QTest::addColumn<QString>("reason");
        const auto row = [](const char* file, const char* step, const char* reason) {
            QTest::newRow(step) << QString("tests/cases/%1.ded").arg(file) << reason;
        };
        row("decouple/stale_read", "decouple register into r using mutual: flag answer",
            "reads `set`, but `acknowledged` also reads it");
        row("decouple/quorum", "decouple chair into t using mutual: tally", "move the second rule for `ballots` too");
        row("decouple/quorum", "decouple chair into t using mutual: decided",
            "`using functional` holds for these rules");
        row("decouple/quorum", "decouple chair into t using functional: tally passed decided", "`tally` aggregates");
        row("decouple/same_tick_join", "decouple host into m using functional: met", "joins `left` and `right`");
        row("decouple/projection", "decouple hall into c using functional: heard",
            "several facts of `voice` in one tick");
        row("decouple/same_head", "decouple host into a using functional: ok/2",
            "the first rule for `ok` and the second rule for `ok` can give the same message");
        row("decouple/split_seal", "decouple store into b using mutual: loaded",
            "`copy` and `copySealed` arrive as one bundle");
        row("decouple/log_before_answer", "decouple vault into s using functional: journal",
            "`saved` could leave before `journal` is on disk");
        row("decouple/tick_counter", "partition worker 2", "the second rule for `age` counts ticks for ever");
        row("decouple/quorum", "split chair tally as t", "`tally` sends no message");
        row("partition/global_count", "partition club 2 using cohash",
            "global_count.ded:12:1: note: `total` aggregates over all its facts");
        row("partition/two_keys", "partition table 2 using cohash", "no one key serves `byLeft` and `byRight`");
        row("partition/by_key", "partition table 2 using cohash on put.value", "`on put.key` would work");
        row("partition/absence", "partition roll 2 using cohash", "`call`, which has no attribute");
    }

    void aRefusalSaysWhy() {
        QFETCH(const QString, file);
        QFETCH(const QString, reason);
        const StepResult result = tryOn(file.toStdString(), QTest::currentDataTag());
        QVERIFY(result.refused);
        VERIFY_CONTAINS(render(result.diagnostics), reason.toStdString());
    }

    void clocksAreRefused() {
        const auto refusal = [](const std::string& rules) {
            const ProgramPtr program = load(
                ".component b\nbeat@d() :~ a(d)\n.component a\n.input ping(n)\n.output pong(n)\n"
                "pong@c(n) :~ ping(n), client(c)\n" +
                rules);
            return render(applyRecipe(Variant(program), recipeOf("decouple a into e: pong")).diagnostics);
        };
        VERIFY_CONTAINS(refusal("at(t) :- tickNumber(t)"), "reads the tick number");
        VERIFY_CONTAINS(refusal("on() :+ !on()"), "flips at every tick");
        VERIFY_CONTAINS(refusal("n(0); n(k + 1) :+ n(k), beat()"), "counts the repeats of `beat`");
        COMPARE_TEXT(refusal("n(3); n(k - 1) :+ n(k), k > 0"), "");
    }

    void theVotingRecipeHoldsInAnyOrder() {
        const Recipe recipe = votingRecipe();
        std::vector<std::size_t> order = {0, 1, 2, 3, 4};
        int applied = 0;
        do {
            Recipe shuffled;
            for (const std::size_t index : order) shuffled.push_back(recipe[index]);
            const StepResult result = applyRecipe(Variant(voting()), shuffled);
            QVERIFY(!result.refused);
            if (!result.variant) continue;
            ++applied;
            QCOMPARE(result.variant->expanded()->nodeCount(), 26);
            COMPARE_TEXT(outputsOf(result.variant->expanded(), applied), outputsOf(voting()));
        } while (std::ranges::next_permutation(order).found);
        // The others partition a component before it exists.
        QCOMPARE(applied, 30);
    }

    void aDecoupledHalfKeepsItsPartitions() {
        const Variant variant = rewritten(voting(), "partition leader 2\ndecouple leader into b using mutual: ask");
        QCOMPARE(variant.expanded()->nodeCount(), 1 + 2 + 2 + 3);
        COMPARE_TEXT(outputsOf(variant.expanded()), outputsOf(voting()));
    }

    void theResultKeepsCommentsAndClients() {
        const std::string text = printed(*applyRecipe(Variant(voting()), votingRecipe()).variant);
        VERIFY_CONTAINS(text, "# Ask every participant.\nask@");
        VERIFY_CONTAINS(text, ".component participant 3 partitions 5");
        VERIFY_CONTAINS(text, ".workload command@leader[0]($client, $id, $payload) until decided($id, $payload)");
    }

    void aReloadedPartitioningIsNotRewrittenBlindly() {
        const ProgramPtr reloaded = load(printed(rewritten(voting(), "partition participant 2")));
        QVERIFY(applyRecipe(Variant(reloaded), recipeOf("partition participant 3")).refused);
        COMPARE_TEXT(outputsOf(rewritten(reloaded, "decouple leader into b: ask").expanded()), outputsOf(voting()));
    }

    void aForcedStepIsMarked() {
        const StepResult result =
            tryOn("tests/cases/partition/global_count.ded", "partition club 2 using cohash", Force::Yes);
        VERIFY_CONTAINS(printed(*result.variant), ".assume forced \"partition club 2 using cohash\"");
        VERIFY_CONTAINS(complaintsAbout(printed(*result.variant)), "warning: this program may be unsafe");
        QVERIFY(tryOn("tests/cases/partition/global_count.ded", "partition club 2", Force::Yes).refused);
    }

    void theSurveyFindsTheCutsAndKeysOfVoting() {
        Recipe steps;
        for (const Candidate& candidate : survey(Variant(voting())).candidates) steps.push_back(candidate.step);
        VERIFY_CONTAINS(printRecipe(steps), "using mutual: votes tally unanimous decided\n");
        VERIFY_CONTAINS(printRecipe(steps), "partition participant 3 using cohash on ask.id\n");
        const Variant collected = rewritten(voting(), "decouple leader into c: votes tally unanimous decided");
        VERIFY_CONTAINS(toString(survey(collected).candidates.front().step), ": ask");
    }

    void noCutIsOfferedThatLeavesOnlyWhatAPropertyReads() {
        const std::string echo = ".component a\n.input go()\n.output out()\nout@c() :~ go(), client(c)\n";
        const Variant variant(load(echo + "woke() :- restarted()\n.persist woke\n"));
        for (const Candidate& candidate : survey(variant).candidates)
            QVERIFY2(!std::holds_alternative<DecoupleStep>(candidate.step), toString(candidate.step).c_str());
    }

    void everyCandidateAppliesAndLoadsAgain() {
        int applied = 0;
        for (const std::filesystem::path& path : allPrograms()) {
            const Variant original(loadFile(path));
            for (const Candidate& candidate : survey(original).candidates) {
                const StepResult result = applyRecipe(original, recipeOf(toString(candidate.step)));
                QVERIFY2(result.variant, (path.string() + "\n" + render(result.diagnostics)).c_str());
                QCOMPARE(load(printed(*result.variant))->nodeCount(), result.variant->expanded()->nodeCount());
                ++applied;
            }
        }
        QVERIFY(applied > 100);
    }

    void theGraphFollowsAddressesThatAreData() {
        const Variant variant = rewritten(voting(), "decouple leader into collector: votes tally unanimous decided");
        const Dataflow& graph = variant.analyses().dataflow();
        std::set<std::string> messages;
        const auto owner = [&](VertexId id) {
            const std::optional<ComponentId> component = graph.vertices[id].component;
            return component ? variant.folded().component(*component).name : "clients";
        };
        for (const Edge& edge : graph.edges) {
            if (edge.kind == EdgeKind::Message) messages.insert(owner(edge.from) + ">" + owner(edge.to));
        }
        QCOMPARE(messages, (std::set<std::string>{"clients>leader", "leader>participant", "participant>collector",
                                                  "collector>clients"}));
    }
};

const Suite<RewriteTest> suite("rewrite_test");

}  // namespace perdix::test::rewrite_test

#include "rewrite_test.moc"
