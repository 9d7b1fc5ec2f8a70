#include <random>

#include "core/language/load.h"
#include "core/language/printer.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::language_test {
namespace {

std::string compact(const std::string& text) {
    return printProgram(*load(text), Notation::Compact);
}

}  // namespace

class LanguageTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void errorsHavePlaceAndCause_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("complaint");
        const auto row = [](const char* body, const char* complaint) {
            QTest::newRow(body) << QString(".component a 2\n.input in(n)\n") + body << complaint;
        };
        row("p(x) :- in(x", "3:13: error: expected `,` or `)`, but the file ends");
        row("p(x) :- in(x) in(x)", "3:15: error: expected `,` or the end of the rule");
        row("p(\"x) :- in(x)", "3:3: error: this string has no closing");
        row("/* p(1)", "3:1: error: this comment has no closing");
        row("p(x) → in(x)", "found `→`, which is not an ASCII character");
        row("p(9223372036854775808)", "an integer must be from");
        row(".inptu q(x)", "`inptu` is no directive, did you mean `input`?");
        row("p(cuont<x>) :- in(x)", "did you mean `count`?");
        row("p(count(x)) :- in(x)", "angle brackets");
        row("p(x) :~ in(x)", "a message needs a destination");
        row("p@d(x) :- in(x), a(d)", "needs `:~`");
        row("p(_) :- in(_)", "3:3: error: `_` has no value");
        row("p(y) :- in(x), y == x + 1000", "`==` only compares");
        row("p(x) :- in(x), !in(y), !p(y)", "`y` is unbound");
        row("p(h) :- in(x), hash(value, h)", "3:21: error: `value` is unbound");
        row("p(x) :- in(x), hash(x)", "the built-in `hash` takes 2 arguments, not 1");
        row("p(x + 1) :- in(x), x == \"a\"", "wrong type: `x` is a string, but arithmetic needs an integer");
        row("p(1); p(\"a\")", "3:9: error: wrong type");
        row("p((x, 1)) :- p(x)", "one of its own parts");
        row("p@x(1) :~ in(x), x > 0", "a destination must be an address");
        row("p(a[2])", "there is no `a[2]`: `a` has 2 instances");
        row("p(count<x>) :- p(x)", "`p` depends on itself through an aggregate over `p`");
        row("p(x) :- in(count<x>)", "an aggregate can only be an argument of a rule's head");
        row("p@d(seal<in>, x) :~ in(x), a(d)", "`x` must be bound without `in`");
        row("p@d(seal<q>) :~ in(x), a(d)", "must read the relation `q` exactly once");
        row(".persist inn", "`inn` is never derived, sent or declared, did you mean `in`?");
        row(".log nothing", "`nothing` is never derived");
        row("p(1)\n.component b\nq(x) :- p(x)", "`p` belongs to `a`, and is never sent here");
        row(".component a", "there is already a component `a`, on line 1");
        row(".component client", "`client` is built in");
        row(".component b 3 for a", "as many instances");
        row(".timer tock 5", "expected `s`, `ms` or `us`");
        row("p(1)\n.send p@a[0](1)", "`a` does not receive `p`");
        row(".send in@b[0](1)", "there is no component `b`");
        row(".send in@a[0]($id)", "only in `.workload`");
        row(".send in@a[0](1) after in(1)", "`in` is not an `.output`");
        row(".output out(n)\n.workload in@a($id) until out($payload)", "is not in the command");
        row(".never in(x), x < other", "`other` is unbound");
        row("p@c(x) :~ in(x), client(c)", "warning: `p` is sent to clients, but no `.output` declares it");
        row("p(x,l,t') :- in(x,l,t), t'=t+1\nq(x) :+ in(x)", "`:+` is compact notation");
        row(".notation explicit\np(x,k,t) :- in(x,l,t), a(k)", "a head at another location is a message");
        row(".notation explicit\np(x,l,t) :- in(x,l,t), in(x,l,u)", "this time is `u`");
    }

    void errorsHavePlaceAndCause() {
        QFETCH(const QString, text);
        QFETCH(const QString, complaint);
        VERIFY_CONTAINS(complaintsAbout(text.toStdString()), complaint.toStdString());
    }

    void anErrorShowsItsLineWithACaret() {
        COMPARE_TEXT(complaintsAbout(".component a\n.input é(total)\n\tp(totl) :- é(total)"),
                     "test.ded:3:4: error: `totl` is unbound, did you mean `total`?\n"
                     "    \tp(totl) :- é(total)\n"
                     "    \t  ^~~~\n");
    }

    void allErrorsComeAtOnceAndNoneTwice() {
        const Diagnostics errors = loadProgram(makeSource("test.ded",
                                                          ".component a\n.input in(n)\n"
                                                          "broken(x :- in(x)\n"
                                                          "open(x) :- in(x,\n"
                                                          "fine(x) :- broken(x), open(x)\n"
                                                          "wrong(y) :- fine(x)\n"
                                                          "other(x) :- missing(x)\n"))
                                       .diagnostics;
        QList<int> lines;
        for (const Diagnostic& error : errors) lines << error.range.start().line;
        QCOMPARE(lines, QList({3, 5, 6, 7}));
    }

    void theFirstArgumentOfDelayBindsNothing() {
        VERIFY_CONTAINS(complaintsAbout(".component a\n.input proofs(p)\n"
                                        "done(cer,l',t') :- proofs(ce,l,t), client(l'), delay((cer,l,t,l'),t')"),
                        "`cer` is unbound, did you mean `ce`");
    }

    void staticRulesAreTheSameEverywhere() {
        VERIFY_CONTAINS(complaintsAbout("me(a) :- self(a)\n.component a"), "cannot read `self`");
        VERIFY_CONTAINS(complaintsAbout("p(1)\n.component a\np(2)"), "`p` is static");
    }

    void bothNotationsGiveOneTree() {
        COMPARE_TEXT(compact(".component a\n.input in(n)\n"
                             "p(x,l,t) :- in(x,l,t).\n"
                             "p(x,l,t') :- p(x,l,t), !in(x,l,t), t'=t+1\n"
                             "q(l,t,l',t') :- p(_,l,t), a(l'), delay((l,t,l'),t')\n"
                             "r(x,l,t') :- p(x,l,t), delay(x,t')\n"
                             "s(1,l,t)"),
                     ".component a\n.input in(n)\n"
                     "p(x) :- in(x)\n"
                     "p(x) :+ p(x), !in(x)\n"
                     "q@l'(l, t) :~ p(_), a(l'), self(l), tickNumber(t)\n"
                     "r@l(x) :~ p(x), self(l)\n"
                     "s(1)\n");
    }

    void printingKeepsCommentsAndPrecedence() {
        const std::string text =
            "# About.\n\n/* one */\np((1 - (2 - 3)) * -4, -(5), (6,), \"\\\"\\n\")  // two\n\n"
            ".component a 2 partitions 3\n.timer t 1500ms\n\n# three\n.persist t\n\n# last\n";
        COMPARE_TEXT(compact(text), text);
    }

    void printingRoundTrips() {
        for (const std::filesystem::path& path : allPrograms()) {
            const ProgramPtr program = loadFile(path);
            const std::string plain = printProgram(*program, Notation::Compact);
            const std::string placed = printProgram(*program, Notation::Explicit);
            COMPARE_TEXT(compact(plain), plain);
            COMPARE_TEXT(printProgram(*load(placed), Notation::Explicit), placed);
            COMPARE_TEXT(outputsOf(load(placed)), outputsOf(program));
        }
    }

    void aRelationMayBeCalledDelay() {
        const ProgramPtr program =
            load(".notation compact\n.component a\n.output out(n)\ndelay(1)\nout@c(n) :~ delay(n), client(c)");
        for (const Notation notation : {Notation::Compact, Notation::Explicit}) {
            COMPARE_TEXT(outputsOf(load(printProgram(*program, notation))), "out(1)");
        }
    }

    void typesAreInferredAcrossComponents() {
        const ProgramPtr program =
            load(".component a\nm@d(cert<(n, d)>) :~ b(d), range(0, 2, n)\n.component b\nkept(s) :- m(s)");
        const RelationId kept = *program->findRelation(ComponentId(1), "kept");
        COMPARE_TEXT(toString(program->relations[kept].attributes.front().type), "{(integer, address)}");
    }

    void includesAreRelativeAndMayNotLoop() {
        const Scratch folder;
        folder.write("lib/facts.ded", "n(1)\n.include \"more.ded\"");
        folder.write("lib/more.ded", "n(2)");
        const auto main = folder.write(
            "main.ded", ".include \"lib/facts.ded\"\n.component a\n.output o(n)\no@c(x) :~ n(x), client(c)");
        COMPARE_TEXT(outputsOf(loadFile(main)), "o(1) o(2)");
        folder.write("lib/more.ded", ".include \"facts.ded\"");
        VERIFY_CONTAINS(render(loadProgramFile(main).diagnostics), "more.ded:1:10: error:");
    }

    void damagedProgramsGetErrorsOrRoundTrip() {
        std::mt19937 random(1);
        int accepted = 0;
        for (const std::filesystem::path& path : allPrograms()) {
            const std::string whole =
                printProgram(*loadFile(path), random() % 2 == 0 ? Notation::Compact : Notation::Explicit);
            for (int round = 0; round < 60; ++round) {
                std::string text = whole;
                const std::string piece = whole.substr(random() % whole.size(), random() % 6);
                text.replace(random() % text.size(), random() % 6, piece);
                const Outcome<ProgramPtr> outcome = loadProgram(makeSource("test.ded", text));
                QCOMPARE(outcome.value.has_value(), !hasErrors(outcome.diagnostics));
                if (!outcome.value) continue;
                ++accepted;
                const std::string printed = printProgram(**outcome.value, Notation::Compact);
                COMPARE_TEXT(compact(printed), printed);
            }
        }
        QVERIFY(accepted > 100);
    }
};

const Suite<LanguageTest> suite("language_test");

}  // namespace perdix::test::language_test

#include "language_test.moc"
