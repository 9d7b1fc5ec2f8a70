// What beginners do, what they are told, and what the fix makes of it.
#include "core/editing/pitfalls.h"

#include "core/analysis/analyses.h"
#include "core/editing/tried_fixes.h"
#include "core/language/load.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::pitfalls_test {

using namespace editing;

namespace {

Diagnostics problemsOf(const SourcePtr& source) {
    Outcome<ProgramPtr> loaded = loadProgram(source);
    if (loaded.value) warnOfPitfalls(Analyses(*loaded.value), loaded.diagnostics);
    return loaded.diagnostics;
}

std::string complaintsOf(const std::string& text) {
    return render(problemsOf(makeSource("test.ded", text)));
}

std::vector<Fix> fixesOfFirstProblem(const std::string& text) {
    const SourcePtr source = makeSource("test.ded", text);
    return findFixes(source, problemsOf(source)).at(0);
}

std::string vote(const std::string& chair,
                 const std::string& member = "vote@c(me, id) :~ ask(id), chair(c), self(me)") {
    return ".component chair\n.input motion(id)\n.output passed(id)\nask@m(id) :~ motion(id), member(m)\n" + chair +
           "\n.component member 3\n" + member + "\n.send motion@chair[0](1)\n";
}

const std::string counting = "tally(id, count<m>) :- vote(m, id)\npassed@c(id) :~ tally(id, 3), client(c)";
const std::string sound = counting + "\nvote(m, id) :+ vote(m, id), !tally(id, 3)";

}  // namespace

class PitfallsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void warnsAndMends_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("complaint");
        QTest::addColumn<QString>("mended");
        const auto add = [](const char* name, const std::string& text, const char* complaint, const char* mended) {
            QTest::newRow(name) << QString::fromStdString(text) << complaint << mended;
        };
        add("fleeting count", vote(counting), "counts only the `vote` facts that arrive in the same tick",
            ".persist vote");
        add("kept for one tick",
            vote("votes(m, id) :+ vote(m, id)\ntally(id, count<m>) :- votes(m, id)\npassed@c(id) :~ tally(id, 3), "
                 "client(c)"),
            "nothing keeps `votes`", ".persist votes");
        add("growing state", vote(".persist vote\n" + counting), "memory only grows", ":+ vote(");
        add("endless output", vote(counting + "\n.persist vote"), "is sent again in every tick", "!passedSent(c, id)");
        add("unbound me", vote(sound, "vote@c(me, id) :~ ask(id), chair(c)"), "`me`", "chair(c), self(me)");
        add("another me", vote(sound, "vote@c(me, id) :~ ask(id), chair(c), member(me)"), "without `self(me)`",
            "member(me), self(me)");
        add("misspelt body", vote(sound, "vote@c(me, id) :~ ask(id), chiar(c), self(me)"), "did you mean `chair`",
            "ask(id), chair(c)");
        add("misspelt head", vote(sound + "\ntaly(id, 3) :- motion(id), id < 0"), "did you mean `tally`",
            "tally(id, 3) :- motion");
        add("misspelt variable", vote(sound, "vote@c(me, item) :~ ask(item), ask(itme), chair(c), self(me)"),
            "`itme` occurs only once", "ask(item), ask(item)");
        add("unread message", vote(sound + "\nnote@m(id) :~ motion(id), member(m)"), "where no rule reads it",
            "!tally(id, 3)\n\n");
    }
    void warnsAndMends() {
        QFETCH(const QString, text);
        QFETCH(const QString, complaint);
        QFETCH(const QString, mended);
        VERIFY_CONTAINS(complaintsOf(text.toStdString()), complaint.toStdString());
        const std::string fixed = fixedText(fixesOfFirstProblem(text.toStdString()).at(0));
        VERIFY_CONTAINS(fixed, mended.toStdString());
        QVERIFY2(complaintsOf(fixed).find(complaint.toStdString()) == std::string::npos, complaintsOf(fixed).c_str());
        QVERIFY(load(fixed) != nullptr);
    }

    void fixesLeadToAProgramThatWorks() {
        std::string text = vote(counting, "vote@c(me, id) :~ ask(id), chair(c)");
        for (int fixes = 0; fixes < 3; ++fixes) {
            const std::vector<Fix> offered = [&] {
                const SourcePtr source = makeSource("test.ded", text);
                std::vector<Fix> all;
                for (const std::vector<Fix>& some : findFixes(source, problemsOf(source))) all.push_back(some.at(0));
                return all;
            }();
            text = fixedText(offered.at(0));
        }
        COMPARE_TEXT(complaintsOf(text), "");
        for (std::uint64_t seed = 0; seed < 5; ++seed) COMPARE_TEXT(outputsOf(load(text), seed), "passed(1)");
    }

    void aCommentSilencesJustItsOwnWarning() {
        const std::string text = vote(".persist vote\n" + counting);
        const Fix silence = fixesOfFirstProblem(text).back();
        QVERIFY(silence.onlySilences);
        const std::string left = complaintsOf(fixedText(silence));
        VERIFY_CONTAINS(left, "is sent again in every tick");
        QVERIFY(left.find("only grows") == std::string::npos);
    }

    void offersNoFixThatWouldStopAResend() {
        const std::string text = vote(
            "open(id) :- motion(id)\n.persist open\nheard(m, id) :- vote(m, id)\n.persist heard\n"
            "ask@m(id) :~ open(id), member(m), !heard(m, id)");
        VERIFY_CONTAINS(complaintsOf(text), "`open` gains facts");
        QVERIFY(fixesOfFirstProblem(text).at(0).onlySilences);
    }

    void warnsOfOutputsThatAreTakenForFacts() {
        VERIFY_CONTAINS(complaintsOf(vote(counting + "\nvote(m, id) :+ vote(m, id), !passed(id)")),
                        "`chair` only sends `passed`");
        VERIFY_CONTAINS(complaintsOf(".component a\n.input put(k)\n.output ok(k)\nok(k) :- put(k)"),
                        "does not send it");
    }

    void leavesSoundProgramsAlone() {
        COMPARE_TEXT(
            complaintsOf(".component a\n.input op(kind, k)\n.output got(k)\nkept(k) :- op(\"put\", k)\n.persist kept\n"
                         "got@c(k) :~ op(\"get\", k), kept(k), client(c)"),
            "");
        COMPARE_TEXT(
            complaintsOf(
                ".component a\n.input put(vote, voter)\n.output got(k)\ngot@c(vote) :~ put(vote, voter), client(c)"),
            "");
        COMPARE_TEXT(complaintsOf(vote(sound)), "");
        // One tick's count is added to a total, and a store is meant to keep what it is given.
        COMPARE_TEXT(complaintsOf(R"(.component a
.input put(key)
.input get(key)
.output found(key, total)
fresh(count<k>) :- put(k)
total(0) :- !later()
later() :+ total(_)
total(t + n) :+ total(t), fresh(n)
total(t) :+ total(t), !fresh(_)
kept(k) :- put(k)
.persist kept
found@c(k, t) :~ get(k), kept(k), total(t), client(c)
)"),
                     "");
        for (const char* folder : {"samples", "resources/templates"}) {
            for (const auto& entry : std::filesystem::directory_iterator(sourcePath(folder))) {
                if (entry.path().extension() == ".ded")
                    QVERIFY2(findPitfalls(Analyses(loadFile(entry.path()))).empty(), entry.path().c_str());
            }
        }
    }
};

const Suite<PitfallsTest> suite("pitfalls_test");

}  // namespace perdix::test::pitfalls_test

#include "pitfalls_test.moc"
