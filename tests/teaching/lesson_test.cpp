// Lesson files, as teachers write them and get them wrong.
#include "core/teaching/lesson/progress.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::lesson_test {

using namespace teaching;

namespace {

Outcome<Lesson> parse(const std::string& text) {
    return parseLesson(makeSource("a.lesson", text));
}

std::string withTask(const std::string& lines) {
    return ".lesson L\n.sample voting.ded\n.task T\n" + lines;
}

}  // namespace

class LessonTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void joinsLinesIntoParagraphs() {
        const Lesson lesson =
            parse(".lesson  A title \n.program my file.ded\n\n.task One\na\n# note\n\tb\n\n\nc\n.task Two")
                .value.value();
        COMPARE_TEXT(lesson.title, "A title");
        COMPARE_TEXT(lesson.program, "my file.ded");
        QCOMPARE(lesson.tasks.size(), 2U);
        COMPARE_TEXT(lesson.tasks.front().text, "a b\nc");
    }

    void saysWhatIsWrongAndWhere() {
        for (const auto& [text, complaint] : std::initializer_list<std::pair<std::string, std::string>>{
                 {"", "needs a line `.lesson TITLE`"},
                 {".lesson L\n.task T", "`.program FILE` or `.sample FILE`"},
                 {".lesson L\nprose", "2:1: error: this belongs below a `.task`"},
                 {withTask(".sample other.ded"), "4:1: error: a lesson has one title and one program"},
                 {withTask(".untill forced"), "found `.untill`"},
                 {withTask(".until"), "but the line ends"},
                 {withTask(".until forced twice"), "found `twice`"},
                 {withTask(".until step mutuel leader"), "did you mean `mutual`"},
                 {withTask(".until selected a(x)"), "expected a relation"},
                 {withTask(".until nodes 99999999999"), "a number from 1"},
                 {withTask(".question Why?\n.wrong A\n.wrong B"), "`.right`"},
                 {".solution a.lesson\n.until clean", "`.require`"},
                 {withTask(".right A"), "`.question`"},
                 {withTask(".panes Sauce"), "found `Sauce`"},
                 {withTask(".check C\n.scenario\n.send a"), "`.end`"},
                 {withTask(".until speedup fast"), "found `fast`"},
                 {withTask(".until verdict undecided"), "`equivalent` and `different`"}}) {
            const Outcome<Lesson> outcome = parse(text);
            QVERIFY(!outcome.value);
            VERIFY_CONTAINS(render(outcome.diagnostics), complaint);
        }
    }

    void countsOnlyTheStepsThatWereAskedFor() {
        const Variant original(loadSample("voting"));
        const Variant variant = rewritten(original.expanded(), "partition participant 2");
        const auto holds = [&](const std::string& goal) {
            const Lesson lesson = parse(withTask(".until " + goal)).value.value();
            return judge(lesson.tasks.front().goals.front(), {original, variant, original.expanded()}).met();
        };
        for (const char* goal : {"step cohash participant", "nodes 7", "nodes at most 7", "nodes exactly 7",
                                 "defined tally", "defined tally leader", "not forced", "unchanged", "unchanged leader",
                                 "clean", "applied partition participant 2 using cohash on ask.id"})
            QVERIFY2(holds(goal), goal);
        for (const char* goal :
             {"step cohash participant 2", "step cohash leader", "step partial participant", "nodes 8",
              "nodes at most 6", "nodes exactly 6", "original", "applied partition participant 3", "speedup 1",
              "not speedup 1", "unchanged absent", "not unchanged absent", "held", "defined absent",
              "defined tally participant", "forced", "measured", "verdict equivalent", "output decided(_, _)"})
            QVERIFY2(!holds(goal), goal);
    }

    void keepsProgressThroughChangesToTheLesson() {
        const Lesson lesson =
            parse(withTask(".question Q\n.right A\n.wrong B\n.until forced\n.hint H\n.task U")).value.value();
        const Checkpoint start{"# \"é\"\n", rewrite::choose(recipeOf("partition leader 2"), Force::Yes)};
        const LessonProgress progress{{{true, 1, 1, start, true}, {}}, true};
        QVERIFY(readProgress(lesson, toJson(progress)) == progress);

        const Lesson shorter = parse(withTask("")).value.value();
        QVERIFY(
            (readProgress(shorter, toJson(progress)) == LessonProgress{{{true, std::nullopt, 0, start, true}}, true}));
        for (const char* damaged : {"", "[]", R"({"aside": true, "tasks": [1]})", R"({"aside": 2, "tasks": []})"})
            QVERIFY((readProgress(lesson, damaged) == LessonProgress{{{}, {}}}));
    }
};

const Suite<LessonTest> suite("lesson_test");

}  // namespace perdix::test::lesson_test

#include "lesson_test.moc"
