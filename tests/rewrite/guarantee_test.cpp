// The parts of the guarantee that a client's history does not show: names, logs, progress, and what a step says of
// itself.
#include <fmt/format.h>

#include <algorithm>

#include "core/language/files.h"
#include "core/language/printer.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/candidates.h"
#include "core/rewrite/cautions.h"
#include "core/verify/verify.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::guarantee_test {
namespace {

std::string caseText(const std::string& name) {
    return (*language::readSource(sourcePath("tests/cases/" + name + ".ded")).value)->text;
}

std::string saved(const std::string& program, const std::string& steps) {
    return printProgram(*rewritten(load(program), steps).expanded(), Notation::Compact);
}

Verdict verdictOn(const std::string& program) {
    return verify(load(program), nullptr, {}).value.value().verdict;
}

/// Empty if the steps apply, and what they save refines the program.
std::string flawOf(const std::string& program, const std::string& steps, Pacing pacing = Pacing::Settling) {
    const Verification found =
        verify(load(program), load(saved(program, steps)), {.simulation = {.pacing = pacing}}).value.value();
    return found.verdict == Verdict::Equivalent ? "" : found.summary;
}

Judgement judged(const ProgramPtr& program, const std::string& step) {
    return judgeStep(Variant(program), recipeOf(step).front()).value.value().front();
}

std::string warningsOf(const std::string& program, const std::string& steps) {
    const StepResult result = applyRecipe(Variant(load(program)), recipeOf(steps));
    if (!result.variant) throw std::runtime_error(render(result.diagnostics));
    return render(result.diagnostics);
}

bool ticks(const Judgement& judgement, Condition condition) {
    return std::ranges::count(judgement.conditions, condition) > 0 && judgement.meets(condition);
}

/// `hub` gets a bundle from `src`, and `get` from the client.
std::string withBundle(const std::string& rules, const std::string& scenario) {
    return ".component src\n.input go(id)\nitem(1)\ncopy@h(seal<item>, id) :~ item(_), go(id), hub(h)\n"
           ".component hub\n.input get(id)\n.output ok(id)\n.output mine(id)\n" +
           rules + "\n.send go@src[0](1)\n" + scenario;
}

/// `hub` receives `write`, derives it too, and keeps it.
const char* const receivedAndDerived = R"(
.component hub
.input write(k)
.input twice(k)
.input raise(e)
.input get(k)
.output w(k, e)
.output has(k)
write(k * 2) :- twice(k)
.persist write
es(e) :- raise(e)
.persist es
asked(k) :- twice(k), write(k * 2)
w@c(k, e) :~ asked(k), es(e), client(c)
has@c(k) :~ get(k), write(k), client(c)
.send twice@hub[0](4)
.send raise@hub[0](1)
)";

}  // namespace

class GuaranteeTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aMarkerAndItsNamesakeStayApart_data() {
        QTest::addColumn<QString>("steps");
        for (const char* steps :
             {"decouple hub into z using state-machine: ok mine", "decouple hub into z using state-machine: ok",
              "decouple hub into z using functional: mine", "decouple hub into z using mutual: ok",
              "decouple hub into z using asymmetric: copySealed ok", "partition hub 2",
              "partition hub 2\ndecouple hub into z using state-machine: ok mine"})
            QTest::newRow(steps) << steps;
    }

    void aMarkerAndItsNamesakeStayApart() {
        QFETCH(const QString, steps);
        const std::string program = withBundle(
            "copySealed(id, 0) :- get(id)\nok@c(id) :~ $copySealed(id), client(c)\n"
            "mine@c(id) :~ copySealed(id, _), client(c)",
            ".send get@hub[0](2)");
        COMPARE_TEXT(flawOf(program, steps.toStdString()), "");
    }

    void aMarkerFromTheClientJoinsThoseOfBundles_data() {
        QTest::addColumn<QString>("steps");
        for (const char* steps :
             {"decouple hub into z using state-machine: ok", "decouple hub into z using asymmetric: seen ok",
              "partition hub 2", "partition hub 2 using partial",
              "decouple hub into z using mutual: seen ok mine\npartition z 2 on copySealed.id"})
            QTest::newRow(steps) << steps;
    }

    void aMarkerFromTheClientJoinsThoseOfBundles() {
        QFETCH(const QString, steps);
        const std::string program = withBundle(
            "seen(id) :- copySealed(id)\nok@c(id) :~ copySealed(id), client(c)\n"
            "mine@c(id) :~ seen(id), copySealed(id), client(c)",
            ".send copySealed@hub[0](2)");
        COMPARE_TEXT(flawOf(program, steps.toStdString()), "");
    }

    void nothingPointsIntoGeneratedText() {
        const ProgramPtr original = loadSample("paxos");
        const Variant variant =
            rewritten(original, (*language::readSource(sourcePath("samples/paxos.recipe")).value)->text);
        const SourcePtr file = original->syntax.components.front().range.file;
        const auto isWritten = [&](const SourceRange& range) { return !range.known() || range.file == file; };
        for (const Relation& relation : variant.expanded()->relations)
            QVERIFY2(isWritten(relation.range), relation.name.c_str());
        for (const Component& component : variant.expanded()->syntax.components) {
            for (const Rule& rule : component.rules) {
                bool written = isWritten(rule.range);
                forEachTerm(rule, [&](const Term& term) { written = written && isWritten(term.range); });
                QVERIFY2(written, rule.head.name.c_str());
            }
        }
    }

    void derivedFactsKeepTheirNameForPropertiesAndLogs_data() {
        QTest::addColumn<QString>("steps");
        for (const char* steps :
             {"partition hub 2 using partial on get.k", "decouple hub into z using asymmetric: write asked"})
            QTest::newRow(steps) << steps;
    }

    void derivedFactsKeepTheirNameForPropertiesAndLogs() {
        QFETCH(const QString, steps);
        const std::string program = receivedAndDerived;
        QCOMPARE(verdictOn(saved(program + ".never write(8)", steps.toStdString())), Verdict::Different);
        COMPARE_TEXT(flawOf(program + ".never w(k, _), !write(k * 2)", steps.toStdString()), "");
        VERIFY_CONTAINS(saved(program + ".log write", steps.toStdString()), ".log write\n");
        COMPARE_TEXT(flawOf(program + ".log write", steps.toStdString()), "");
    }

    void aSplitTakesNoNameThatAPropertyReads() {
        const std::string program = R"(
            .component hub
            .input put(k)
            pass@p(k) :~ put(k), peer(p)
            .component peer
            .output ok(k)
            ready(k) :- pass(k), k > 5
            ok@c(k) :~ pass(k), !ready(k), client(c)
            .send put@hub[0](1)
            .never ready(k))";
        COMPARE_TEXT(flawOf(program, "split hub pass as ready"), "");
        // Later steps know it by the name that was asked for.
        COMPARE_TEXT(
            flawOf(program, "split hub pass as ready\ndecouple hub into z: ready pass\npartition z 2 on ready.k"), "");
    }

    void aSavedProgramHasTheValuesOfItsParameters() {
        const std::string program =
            ".param period = 50ms\n.param mark = 7\n.component a\n.input x(n)\n.output y(n)\n.output ping(n)\n"
            ".timer beat $period\ny@c(n) :~ x(n), client(c)\nping@c($mark) :~ beat(), client(c)\n";
        const std::string text = saved(program, "decouple a into b: ping");
        VERIFY_CONTAINS(text, ".timer beat 50ms");
        VERIFY_CONTAINS(text, "ping@c(7)");
        COMPARE_TEXT(complaintsAbout(text), "");
    }

    void aStepSaysWhichPropertiesItMayBreak() {
        const std::string store =
            ".component hub\n.input put(k)\n.output ok(k)\nkept(k) :- put(k)\n.persist kept\n"
            "ok@c(k) :~ put(k), client(c)\n.send put@hub[0](1)\n";
        const std::string late = store + ".never put(k), !kept(k)";
        const std::string step = "decouple hub into z using monotonic: kept";
        QCOMPARE(verdictOn(late), Verdict::Equivalent);
        QCOMPARE(verdictOn(saved(late, step)), Verdict::Different);
        VERIFY_CONTAINS(warningsOf(late, step),
                        "may break the `.never` on line 8, since `kept` can now get its facts later");
        COMPARE_TEXT(warningsOf(store + ".never kept(k), k > 1", step), "");
        VERIFY_CONTAINS(warningsOf(store + ".observer\nlags() :- put(k), !kept@hub[0](k)\n.never lags()", step),
                        "`kept` can now get its facts later");
        VERIFY_CONTAINS(warningsOf(store + ".never now ok(k), !kept(k)", step), "may break the `.never now`");
        COMPARE_TEXT(warningsOf(store + ".never finally ok(k), !kept(k)", step), "");
        COMPARE_TEXT(warningsOf(store + ".sometimes kept(1)", step), "");

        const std::string skipped = caseText("decouple/threshold") + "\n.never tally(_, 1)";
        const std::string counting = "decouple hall into counter using monotonic: tally enough";
        QCOMPARE(verdictOn(skipped), Verdict::Equivalent);
        QCOMPARE(verdictOn(saved(skipped, counting)), Verdict::Different);
        VERIFY_CONTAINS(warningsOf(skipped, counting), "`tally` can now pass through facts that it used to skip");
    }

    void aStepSaysThatItsChannelsAreNotAuthenticated() {
        for (const char* sample : {"kvs", "pbft", "voting"}) {
            const Variant original(loadSample(sample));
            for (const Candidate& candidate : survey(original).candidates) {
                const Variant after = applyStep(original, candidate.step).variant.value();
                const bool warns = std::ranges::any_of(rewrite::cautionsAbout(after), [](const std::string& sentence) {
                    return sentence.find("not safe among Byzantine nodes") != std::string::npos;
                });
                QCOMPARE(warns, sample != std::string("voting") && candidate.judgement.kind != RewriteKind::Split);
            }
        }
    }

    void partitionsWaitForEachOthersLogsOnlyWhereTheyMust() {
        const std::string program = caseText("wrong/log_overtaken_in_partial");
        VERIFY_CONTAINS(saved(program, "partition hub 2"), "hubCoordinatorThaw");
        COMPARE_TEXT(flawOf(program, "partition hub 2", Pacing::AnyTick), "");
        QVERIFY(saved(caseText("partition/epoch") + "\n.log used", "partition log 2").find("Thaw") ==
                std::string::npos);
    }

    void aLateLogHoldsBackOnlyLateMessages() {
        const std::string program = caseText("wrong/log_late_by_negation");
        QVERIFY(!judged(load(program), "decouple hub into z using functional: late saved")
                     .meets(Condition::LogBeforeMessages));
        COMPARE_TEXT(flawOf(".component hub\n.input put(k)\n.output saved(k)\n.log journal\nkept(k) :- put(k)\n"
                            ".persist kept\njournal(k) :- kept(k), !put(_)\nsaved@c(k) :~ put(k), client(c)\n"
                            ".send put@hub[0](1)",
                            "decouple hub into z using functional: saved", Pacing::AnyTick),
                     "");
    }

    void aRecursionAcrossTheCutEnds() {
        const std::string program =
            ".component hub\n.input a(k)\n.output x(k)\nr(k) :- a(k)\nr(k) :- t(k)\nt(k) :- r(k)\n"
            "s(k) :- t(k)\n.persist s\nx@c(k) :~ s(k), client(c)\n.send a@hub[0](1)";
        const std::string step = "decouple hub into z using asymmetric: t";
        VERIFY_CONTAINS(saved(program, step), "!tSent(");
        COMPARE_TEXT(flawOf(program, step), "");
    }

    void aChecklistTicksOnlyWhatIsTrue() {
        const ProgramPtr program = load(
            ".component a\n.input put(k)\n.input get(k)\n.output out(k)\n.output size(n)\n"
            "row(k) :- put(k)\n.persist row\nout@c(k) :~ get(k), !put(k), client(c)\n"
            "total(sum<k>) :- row(k)\nsize@c(n) :~ get(_), total(n), client(c)");
        const Judgement negating = judged(program, "decouple a into b using monotonic: out");
        QVERIFY(!negating.meets(Condition::NoNegation) && !negating.meets(Condition::OnlyGrows));
        QVERIFY(ticks(negating, Condition::OnlyThresholds));
        QVERIFY(!ticks(judged(program, "decouple a into b using monotonic: size"), Condition::OnlyThresholds));
        QVERIFY(!ticks(judged(program, "decouple a into b using functional: out"), Condition::OneAtom));
        const Judgement keyless =
            judged(load(".component a\n.input put(k)\n.output size(n)\nrow(k) :- put(k)\n.persist row\n"
                        "total(sum<k>) :- row(k)\nsize@c(n) :~ put(_), total(n), client(c)"),
                   "partition a 2 using partial");
        QVERIFY(!keyless.meets(Condition::KeysAgree));
        QVERIFY(!ticks(keyless, Condition::SomeInputKeyed) && !ticks(keyless, Condition::MessagesKeepKey));
    }

    void adviceNamesOnlyKindsThatHold() {
        for (const std::filesystem::path& path : allPrograms()) {
            const Variant original(loadFile(path));
            for (const Candidate& candidate : survey(original).candidates) {
                const auto* offered = std::get_if<DecoupleStep>(&candidate.step);
                if (!offered) continue;
                DecoupleStep anyKind = *offered;
                anyKind.kind.reset();
                const std::vector<Judgement> all = judgeStep(original, anyKind).value.value();
                std::string advice;
                for (const Judgement& judgement : all) {
                    for (const Objection& objection : judgement.objections) advice += objection.advice + '\n';
                }
                for (const Judgement& judgement : all) {
                    const bool isAdvised =
                        advice.find(fmt::format("`{}`", nameOf(judgement.kind))) != std::string::npos;
                    QVERIFY2(judgement.holds() || !isAdvised, (toString(candidate.step) + '\n' + advice).c_str());
                }
            }
        }
    }
};

const Suite<GuaranteeTest> suite("guarantee_test");

}  // namespace perdix::test::guarantee_test

#include "guarantee_test.moc"
