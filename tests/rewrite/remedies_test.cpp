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

/// The count is in the head of its message, and is of some of the facts only.
constexpr const char* countingFrom = R"(.component store
.input put(k)
kept(k) :- put(k)
.persist kept
total@d(lo, count<k>) :~ dump(d, lo), kept(k), k >= lo
.component reader
.input go(lo)
.output has(lo, n)
dump@s(me, lo) :~ go(lo), store(s), self(me)
has@c(lo, n) :~ total(lo, n), client(c)
.send put@store[0](1)
.send put@store[0](2)
.send go@reader[0](1)
.send go@reader[0](2)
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

        const std::string text = rewrite::editedText(remedies.back());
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

    void aSealTakesThePlaceOfACountAndKeepsTheBehaviour() {
        const std::string promising =
            language::readSource(sourcePath("tests/cases/natural/counted_promise.ded")).value.value()->text;
        for (const auto& [text, step] : {std::pair{promising, "partition acceptor 2 using partial on accept.slot"},
                                         {countingFrom, "partition store 2 using partial on put.k"}}) {
            const std::vector<rewrite::Remedy> remedies = rewrite::remediesFor(Variant(load(text)), stepOf(step));
            QCOMPARE(remedies.size(), 1U);
            const std::string edited = rewrite::editedText(remedies.front());
            QVERIFY2(edited.find("Bundle2") == std::string::npos, edited.c_str());
            const Variant sealed = applyRecipe(Variant(load(edited)), remedies.front().steps).variant.value();
            QCOMPARE(compared(text, printProgram(*sealed.expanded(), Notation::Compact)).verdict, Verdict::Equivalent);
        }
    }

    void aSealKeepsCommentsAndTakesNoNameOfTheProgram() {
        std::string text = countingFrom;
        text.replace(text.find(" kept(k), k >= lo"), 0, " # Why.\n");
        text.replace(text.find(".component reader"), 0, "self(1)\nkeptBundleSealed(2)\n");
        const std::string edited = rewrite::sealInPlaceOfCounts(Analyses(load(text)), ComponentId(0)).value().text;
        VERIFY_CONTAINS(edited, "# Why.\nkeptBundle2@d(seal<kept>");
        VERIFY_CONTAINS(edited, "$self(from)");
        QCOMPARE(compared(text, edited).verdict, Verdict::Equivalent);
    }

    void noSealIsOfferedForACountThatTheReceiverCouldNotRedo() {
        for (const auto& [old, other] :
             {std::pair{"count<k>) :~ dump(d, lo), kept(k)", "count<k>) :~ dump(d, lo), kept(k), !put(k)"},
              {"total@d(lo, count", "total@d(0, count"},
              {"total@d(lo, count", "total@d(lo / 10, count"},
              {".component reader", "total@d(lo, 1) :~ dump(d, lo)\n.component reader"},
              {"total@d(lo, count<k>) :~ dump(d, lo), kept(k), k >= lo",
               "size(count<k>) :- kept(k)\ntotal@d(0, n) :~ dump(d, lo), size(n), n > lo"},
              {".persist kept", "kept(k) :+ kept(k), !put(k + 1)"}}) {
            std::string text = countingFrom;
            text.replace(text.find(old), std::string_view(old).size(), other);
            QVERIFY2(!rewrite::sealInPlaceOfCounts(Analyses(load(text)), ComponentId(0)), other);
        }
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
