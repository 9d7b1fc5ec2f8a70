// Parameters, functions, observers, the kinds of property, and what scenarios and workloads can say.
#include <fmt/format.h>

#include "core/language/load.h"
#include "core/language/parameters.h"
#include "core/language/printer.h"
#include "core/language/terms.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/programs.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::forms_test {
namespace {

const std::string opening = ".component a 2\n.input in(n)\n.output out(n)\n.output no(n)\np(x) :- in(x), x > 0\n";

std::filesystem::path everyForm() {
    return sourcePath("tests/language/every_form.ded");
}

Outcome<ProgramPtr> everyFormWith(const ParameterSettings& settings) {
    return loadProgramFile(everyForm(), defaultLimits(), settings);
}

std::string withValuesOnly(CheckedProgram program) {
    language::fixParameters(program.syntax);
    return printProgram(program, Notation::Compact);
}

}  // namespace

class FormsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aMistakeGetsAdvice_data() {
        QTest::addColumn<QString>("lines");
        QTest::addColumn<QString>("complaint");
        const auto row = [](const char* lines, const char* complaint) { QTest::newRow(lines) << lines << complaint; };
        row(".param $n = 3", "write `.param n = …`");
        row(".param n = three", "for a string, write `\"three\"`");
        row(".param n = 1.5s", "6:12: error: there are no fractions");
        row(".param n = 2min", "expected `s`, `ms` or `us`");
        row(".param n = 1 / 0", "cannot be calculated");
        row(".param id = 1", "`$id` is a workload placeholder");
        row(".param n = 1\n.param n = 2", "already a parameter `n`, on line 6");
        row("q($n)\n.param n = 3", "6:3: error: no `.param` line above defines `$n`");
        row(".param most = 3\nq($mots)", "did you mean `$most`?");
        row(".param most = 3\nq(x) :- in(x), x < most", "for the parameter, write `$most`");
        row(".param most = 3\nq() :- p(most)", "warning: `most` is a variable, so it matches any value; write `$most`");
        row(".param n = 3\n.component b $n + 1", "give the result a `.param` of its own");
        row(".param n = 0\n.component b $n", "but `$n` is `0`");
        row(".param t = 3ms\n.timer tock $t * 2", "a period cannot be calculated with");
        row(".param t = 3ms\nq($t)", "only a `.timer` can use it");
        row(".timer tock 3ms..2ms", "must begin with the shorter one");
        row(".timer tock 2ms-3ms", "with two dots");
        row("q(min(x, 1, 2)) :- in(x)", "`min` takes 2 arguments, not 3");
        row("q(abs(x)) :- in(x)", "there is no function `abs`; the functions are `min`");
        row("q(h) :- in(x), h = hash(x)", "`hash` is a relation");
        row("q(y) :- in(x), min(x, 1, y)", "for the function, write `x = min(…)`");
        row("q(min(x, \"a\")) :- p(x)", "wrong type");
        row("q(size(x)) :- p(x)", "`size` needs a set");
        row("q(concat(x, \"a\")) :- p(x)", "`concat` needs a string");
        row(".never now", "expected the facts that the property is about");
        row(".never always p(1)", "a property begins with `.never`, `.never now`");
        row(".always p(1)", "write `.never now`");
        row(".eventually p(1)", "write `.never finally`");
        row(".never p@a(1)", "warning: `a` is a variable, so it matches any value; write `a[0]`");
        row(".never now crashed()", "the built-in `crashed` takes 1 argument, not 0");
        row(".never now a@n(n)", "takes no `@`");
        row("q(x) :- restarted(x)", "the built-in `restarted` takes 0 arguments, not 1");
        row("q(x) :- p@n(x), a(n)", "a node can read only its own facts");
        row("q(n) :- crashed(n)", "only properties and the observer can read `crashed`");
        row(".observer\no(x) :+ p(x)", "neither keep state nor send");
        row(".observer\np(1)", "the protocol already has a `p`");
        row(".observer\no(x) :- p(x)\n.component b\nr(x) :- o(x)", "only properties and the observer can read `o`");
        row(".send in@a[0](x) after out(y)", "`x`, which no output after `after` binds");
        row(".send in@a[0](1) after out(1) and no(1)", "expected `,` and a further output");
        row(".send in@a[0](x) after out(x), x > 1", "waits only for outputs");
        row(".send in@a[0](1) until out(1)", "expected `after`");
        row(".send in@a[0](1 / 0)", "`1 / 0` cannot be calculated");
        row(".workload in@a[0]($id) until out($id) weight 0.5", "there are no fractions");
        row(".workload in@a[0]($id) until out($id) weight 0", "every workload has the weight 0");
        row(".workload in@a[0]($id) until out($id) weight 2 else no($id)", "the weight comes last");
        row(".workload in@a[0]($id) until out($id) or no($id)", "expected `else`, `weight`");
        row(".workload in@a[0]($id) until out($id) else out($id)", "never refuses a command");
        row(".workload in@a[0]($id % 10) until out(_)", "can calculate only the index");
        row(".workload in@a[$payload]($id) until out($id)", "must be an integer");
        row(".workload in@a[$key(3)]($id) until out($id)", "goes to `a[2]` when `$key(3)` is 2, but `a` has 2");
        row(".workload in@a[$id % 3]($id) until out($id)", "goes to `a[2]`");
        row(".workload in@a[$key(2) - $key(2)]($id) until out($id)", "goes to `a[-1]`");
        row(".workload in@a[1 / $key(2)]($id) until out($id)", "divides by zero when `$key(2)` is 0");
    }
    void aMistakeGetsAdvice() {
        QFETCH(const QString, lines);
        QFETCH(const QString, complaint);
        const Diagnostics found = loadProgram(makeSource("test.ded", opening + lines.toStdString())).diagnostics;
        VERIFY_CONTAINS(render(found), complaint.toStdString());
        QVERIFY2(found.size() == 1, render(found).c_str());
    }

    void aUnitMustBeOnTheLineOfItsNumber() {
        const ProgramPtr program = load(".param n = 3\ns($n)\n.component a");
        QVERIFY(std::holds_alternative<Value>(program->syntax.parameters.at(0).value));
    }

    void anIndexThatStaysInRangeIsAccepted() {
        for (const std::string index : {"$id - $id / 2 * 2", "$key(9) - $key(9)", "min($key(9), 1)", "-$key(2) + 1"})
            COMPARE_TEXT(complaintsAbout(fmt::format("{}.workload in@a[{}]($key(9)) until out(_)", opening, index)),
                         "");
    }

    void everyFormSurvivesBothNotations() {
        const ProgramPtr program = loadFile(everyForm());
        const std::string compact = printProgram(*program, Notation::Compact);
        for (const char* part :
             {"# How many hold a copy.\n.param copies = 3", "$copies / 2 + 1  # of the copies",
              ".component store $copies", ".timer election $patience", ".timer gossip 10ms..20ms", "note@$home(",
              "# It counts the copies.\n.observer", "rows@n(k), !crashed(n)", ".never finally stored",
              ".sometimes found", "else missing($id) weight 9", "after stored(id, k), stored(2, k)"})
            VERIFY_CONTAINS(compact, part);
        const ProgramPtr again = load(printProgram(*program, Notation::Explicit));
        QVERIFY(again->syntax.notation == Notation::Explicit);
        COMPARE_TEXT(printProgram(*again, Notation::Explicit), printProgram(*program, Notation::Explicit));
        COMPARE_TEXT(printProgram(*load(compact), Notation::Compact), compact);
    }

    void fixedParametersLeaveAProgramThatSaysTheSame() {
        const std::string text = withValuesOnly(*loadFile(everyForm()));
        for (const char* part : {".component store 3", ".timer election 50ms..300ms", "note@store[0](", "size(s) < 2",
                                 "store[$id % 3]", "element({(-2, \"b\"), (1, \"a\")}, s)"})
            VERIFY_CONTAINS(text, part);
        const ProgramPtr again = load(text);
        COMPARE_TEXT(printProgram(*again, Notation::Compact), text);
        QVERIFY(again->syntax.properties.at(2).kind == PropertyKind::NeverNow);
    }

    void aSettingChangesWhatFollowsFromIt() {
        const ProgramPtr program = everyFormWith({{"copies", "5"}, {"beat", "1ms"}, {"first", "2"}}).value.value();
        QCOMPARE(program->nodeCount(), 5);
        const std::string text = withValuesOnly(*program);
        for (const char* part : {"size(s) < 3", ".timer election 1ms..300ms", "note@store[2](", ".send put@store[2]"})
            VERIFY_CONTAINS(text, part);
        // Nodes get the printed text.
        COMPARE_TEXT(withValuesOnly(*load(printProgram(*program, Notation::Compact))), text);
    }

    void aSettingMustBeOfItsParametersKind() {
        const auto complaint = [](const char* name, const char* value) {
            return render(everyFormWith({{name, value}}).diagnostics);
        };
        VERIFY_CONTAINS(complaint("copies", "many"), "`copies` cannot be set to `many`: it must be an integer\n");
        VERIFY_CONTAINS(complaint("copies", "2.5"), "there are no fractions");
        VERIFY_CONTAINS(complaint("copies", "3\n.component b"), "cannot be set");
        VERIFY_CONTAINS(complaint("beat", "5"), "it must be a duration");
        VERIFY_CONTAINS(complaint("beat", "1s"), "must begin with the shorter one");
    }

    void aSettingAppliesToEachProgramThatHasIt() {
        const Scratch folder;
        const auto write = [&](const std::string& name, const std::string& parameter, const std::string& answer) {
            const std::string text = parameter + "\n.component a\n.input in()\n.output out(n)\nout@c(" + answer +
                                     ") :~ in(), client(c)\n.send in@a[0]()\n";
            return QString::fromStdString(folder.write(name, text).string());
        };
        const QString plain = write("plain.ded", "", "2");
        const QString other = write("other.ded", ".param answer = 1", "$answer");
        QCOMPARE(perdixSays({"verify", plain, other}).status, 1);
        QCOMPARE(perdixSays({"verify", plain, other, "--set", "answer=2"}).status, 0);
        QCOMPARE(perdixSays({"verify", other, other, "--set", "answer=2"}).status, 0);
        VERIFY_CONTAINS(perdixSays({"verify", plain, other, "--set", "anwser=2"}).errors, "did you mean `answer`?");
    }

    void aBodyMayBeginWithAWordThatIsAlsoAKind() {
        const ProgramPtr program = loadFile(sourcePath("tests/cases/meaning/new_words_as_names.ded"));
        for (const SafetyProperty& property : program->syntax.properties) QVERIFY(property.kind == PropertyKind::Never);
        QVERIFY(!program->restartSignalOf(ComponentId(0)));
        QVERIFY(std::ranges::none_of(program->relations, &Relation::listsCrashed));
    }
};

const Suite<FormsTest> suite("forms_test");

}  // namespace perdix::test::forms_test

#include "forms_test.moc"
