// Programs by people who know Prolog or Soufflé, or who paste from Markdown.
#include "core/language/load.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::foreign_habits_test {
namespace {

/// The rules start on line 5.
std::string programWith(const QString& rules) {
    return "colour(1, \"red\"); colour(2, \"blue\"); size(1, 10)\n.component a\n.input q(x)\n.input order(x, drink)\n" +
           rules.toStdString();
}

void addColumns() {
    QTest::addColumn<QString>("rules");
    QTest::addColumn<QString>("complaint");
}

void addCase(const char* rules, const char* complaint = "") {
    QTest::newRow(rules) << rules << complaint;
}

}  // namespace

class ForeignHabitsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void oneComplaintSaysWhatToWrite_data() {
        addColumns();
        const char* comment = "error: a comment starts with `#` or `//`, not with `%`";
        addCase("% a comment (with a bracket; and a comma,\np(x) :- q(x)", comment);
        addCase("p(x) :- q(x). % it's a comment", comment);
        addCase("p(x) :- q(x) % p(x) :- nothing(x)", comment);
        addCase("p(x) :- q(x), % the first\n    q(x + 1),\n    q(x + 2)", comment);
        addCase(".persist q %% kept", comment);
        const char* remainder = "`%` gives a remainder, and a comment starts with `#`";
        addCase("p(x) :- q(x), x > 0 % only the positive", remainder);
        addCase("p(x) :- q(x), x > 0 % positive", remainder);
        addCase("p(x) :- q(x), \\+ q(x + 1).", "5:15: error: negation is written with `!`, as in `!p(x)`");
        addCase("p(x) :- q(x), \\+(q(1)).", "negation is written with `!`");
        addCase("p(x) :- q(x), x \\= 1.", "write `!=`");
        addCase("p(x) :- q(x), not q(1)", "5:15: error: negation is written `!q(…)`");
        addCase("p(x) :- q(x), NOT q(1)", "negation is written `!q(…)`");
        addCase("p(x) :- q(x), not(q(1))", "negation is written `!q(…)`");
        addCase("p(x) :- q(x), not x = 1", "a comparison cannot be negated; write its opposite");
        addCase("p(x) :- q(x), not (x > 1)", "a comparison cannot be negated");
        addCase(".decl edge(from: number, to:symbol)\np(x) :- edge(x, _)", "write `.relation edge(from, to)`");
        addCase("```prolog\np(x) :- q(x)", "5:1: error: this is a Markdown code fence; delete it");
        addCase("p(x) :- q(x)\n~~~", "6:1: error: this is a Markdown code fence");
        addCase("p(x, green) :- q(x)", "`green` is unbound; if it is meant as a constant, write `\"green\"`");
        addCase("p(x) :- colour(x, c), c != blue", "write `\"blue\"`");

        const char* blue = "warning: `blue` is a variable, so it matches any value; write `\"blue\"`";
        addCase("p(X) :- q(X), colour(X, blue)", blue);
        addCase("p(x) :- q(x), !colour(x, blue)", blue);
        addCase("p(x) :- colour(x, c), c = blue", blue);
        addCase("seen(c) :- colour(_, c)\np() :- seen(blue)", blue);
        addCase("p(X, Y) :- colour(X, blue), colour(Y, blue)", blue);
        addCase(".never colour(_, blue)", blue);
        addCase("p(X) :- colour(X, green)", "warning: `green` is a variable");
        addCase("p(x) :- order(x, tea)\n.send order@a[0](1, \"tea\")", "5:18: warning: `tea` is a variable");
        addCase("p(x) :- order(x, true)", "warning: `true` is a variable");
    }

    void oneComplaintSaysWhatToWrite() {
        QFETCH(const QString, rules);
        QFETCH(const QString, complaint);
        const Diagnostics found = loadProgram(makeSource("test.ded", programWith(rules))).diagnostics;
        VERIFY_CONTAINS(render(found), complaint.toStdString());
        QVERIFY2(found.size() == 1, render(found).c_str());
    }

    void whatIsRightGetsNoComplaint_data() {
        addColumns();
        addCase("p(x % 2) :- q(x), x % 3 == 0");
        addCase("p(y) :- q(x), y = (x\n% 2)");
        addCase("not(x) :- q(x)\np(x) :- not(x), !not(x + 1)");
        addCase("p(not) :- q(not), not > 0, not % 2 = 1");
        addCase("decl(x) :- q(x) # ``` % \\+");
        addCase("p(x) :- colour(x, shade)");
        addCase("p(x, blue) :- colour(x, blue)");
        addCase("p(x) :- order(x, blue)");
        addCase("p(X) :- colour(X, Shade), colour(X, _shade), colour(X, s), size(X, amount)");
        addCase("p(X) :- order(X, drink)\n.send order@a[0](1, \"drink\")");
    }

    void whatIsRightGetsNoComplaint() {
        QFETCH(const QString, rules);
        COMPARE_TEXT(complaintsAbout(programWith(rules)), "");
    }

    void aRecipeGetsTheSameAdvice() {
        VERIFY_CONTAINS(render(parseRecipe(makeSource("recipe", "```\npartition a 2\n```\n")).diagnostics),
                        "code fence");
        VERIFY_CONTAINS(render(parseRecipe(makeSource("recipe", "partition a 2 % two\n")).diagnostics), "not with `%`");
    }

    void noSampleHasABareWord() {
        for (const std::filesystem::path& path : allPrograms()) {
            if (path.stem() == "bare_word") continue;
            const std::string complaints = render(loadProgramFile(path).diagnostics);
            QVERIFY2(complaints.find("is a variable") == std::string::npos, complaints.c_str());
        }
    }
};

const Suite<ForeignHabitsTest> suite("foreign_habits_test");

}  // namespace perdix::test::foreign_habits_test

#include "foreign_habits_test.moc"
