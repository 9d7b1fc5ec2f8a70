// What is offered with a refusal, and that it works.
#include "core/rewrite/remedies.h"

#include "core/language/files.h"
#include "core/language/printer.h"
#include "core/rewrite/apply.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::remedies_test {
namespace {

/// Its counter can tell two requests in one tick from two in a row, and its answer leaves out the value.
constexpr const char* counting = R"(.component a  # the only one
.input put(id, v)
.output ok(id)
.output many(n)
many@c(count<id>) :~ put(id, _), client(c)
ok@c(id) :~ put(id, _), client(c)
.workload put@a[0]($id, $key(9)) until ok($id)
.send put@a[0](1, 5)
.send put@a[0](2, 5)
)";

Step stepOf(const std::string& text) {
    return recipeOf(text).front();
}

std::string refusalOf(const std::string& program, const std::string& step) {
    const StepResult result = applyStep(Variant(load(program)), stepOf(step));
    return result.refused ? render(result.diagnostics) : "";
}

}  // namespace

class RemediesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aSplitAndAClaimAreOfferedAndWork() {
        const Variant original(load(counting));
        const std::vector<rewrite::Remedy> remedies =
            rewrite::remediesFor(original, stepOf("decouple a into b using functional: ok"));
        QCOMPARE(remedies.size(), 2U);
        const Variant split = applyRecipe(original, remedies.front().steps).variant.value();
        COMPARE_TEXT(toString(split.steps().front()), "split a ok as okReady");
        QCOMPARE(verify(original.expanded(), split.expanded(), {}).value.value().verdict, Verdict::Equivalent);

        const std::string text = rewrite::textWithClaim(remedies.back());
        VERIFY_CONTAINS(text, "# the only one\n.assume unique put.id\n.input");
        const Variant claimed = applyRecipe(Variant(load(text)), remedies.back().steps).variant.value();
        COMPARE_TEXT(claimed.assumptions().back().at(0).claim, "no two facts of `put` have the same `id`");
        QCOMPARE(compared(text, printProgram(*claimed.expanded(), Notation::Compact)).verdict, Verdict::Equivalent);
    }

    void theRefusalSpellsThemOut() {
        const std::string refusal = refusalOf(counting, "decouple a into b using functional: ok");
        VERIFY_CONTAINS(refusal, "`split a ok as okReady`, then `decouple a into b: ok`");
        VERIFY_CONTAINS(refusal, "say so with `.assume unique put.id`");
    }

    void aClaimThatIsNotNeededIsNotAssumed() {
        const Variant variant =
            applyStep(Variant(load(answering(
                          ".assume unique go2.k\n.input go2(k)\nout@c(k) :~ go2(k), client(c)\nseen(k) :- go2(k)"))),
                      stepOf("decouple a into b using functional: out"))
                .variant.value();
        QVERIFY(variant.assumptions().back().empty());
    }

    void aClaimNamesAnAttribute() {
        const auto errorsOf = [](const std::string& claim) {
            return render(loadProgram(makeSource("claim.ded", counting + claim)).diagnostics);
        };
        VERIFY_CONTAINS(errorsOf(".assume unique put.idd"), "`put` has no attribute `idd`");
        VERIFY_CONTAINS(errorsOf(".assume unique put"), "as in `.assume unique put.id`");
    }

    void garbageCollectionIsOfferedOnceOnly() {
        const std::string collecting = answering(R"(.input vote(k)
.input drop(k)
votes(k) :- vote(k)
votes(k) :+ votes(k), !drop(k)
out@c(k) :~ votes(k), client(c))");
        const std::string all = "decouple a into b using monotonic: votes out";
        VERIFY_CONTAINS(refusalOf(collecting, all), "say so with `.assume forgettable votes`");
        const std::string again =
            refusalOf(collecting + ".assume forgettable votes", "decouple a into b using monotonic: out");
        QVERIFY2(!again.empty() && again.find("forgettable") == std::string::npos, again.c_str());
    }

    void nothingIsOfferedThatWouldNotHelp() {
        const Variant clock(load(answering("out@c(t) :~ go(), tickNumber(t), client(c)\nseen() :- go()")));
        QVERIFY(rewrite::remediesFor(clock, stepOf("decouple a into b: out")).empty());
    }

    void aCountBesideItsFactsIsCalledASeal() {
        const std::string text =
            language::readSource(sourcePath("tests/cases/natural/counted_snapshot.ded")).value.value()->text;
        VERIFY_CONTAINS(refusalOf(text, "partition store 2 using partial on put.k"),
                        "with `seal<kept>` in the head of `entry`");
    }
};

const Suite<RemediesTest> suite("remedies_test");

}  // namespace perdix::test::remedies_test

#include "remedies_test.moc"
