// Every lesson is played to its end through the real window, with wrong turns, by doing what it says.
#include <QPlainTextEdit>
#include <QPushButton>
#include <QRegularExpression>
#include <QScrollArea>
#include <QScrollBar>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/widgets/deeds.h"
#include "widgets/common/glossary.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/graph/graph_view.h"
#include "widgets/teaching/lesson_files.h"
#include "widgets/teaching/lesson_text.h"

namespace perdix::test::lessons_test {

using namespace widgets;
using namespace deeds;

namespace {

Deed partitionInto(const QString& count, const QString& component, const QString& card) {
    return [=](const Driver& driver) {
        driver.choose("Component", component + " (");
        driver.fillIn("Number of partitions", count, driver.find(card));
        driver.click("Apply", driver.find(card));
    };
}

Deed openPane(const QString& title) {
    return [=](const Driver& driver) { driver.pickTab(title); };
}

Deed seeRingAround(const QString& control) {
    return [=](const Driver& driver) { driver.find("Ring around " + control); };
}

Deed seeVerdict(const QString& text) {
    return [=](const Driver& driver) { driver.waitForText(text); };
}

std::vector<Deeds> languageLesson(int number) {
    switch (number) {
    case 1:
        return {
            {},
            {seeRingAround("Simulate"), press("Simulate")},
            {typeAtEnd("happy(person) :- likes(person, item), stock(thing)"), takeWayBack("Bob is happy too"),
             typeAtEnd("happy(person) :- likes(person, item), stock(item)")},
            {typeAtEnd("waiting(person) :- likes(person, item) !stock(item)"), beTold("The source has an error"),
             press("Start over"), typeAtEnd("waiting(person) :- likes(person, item), !stock(item)")},
            {typeAtEnd("fans(item, count<person>) :- likes(person, item)")},
            {typeAtEnd("unwanted(item) :- stock(item)"), takeWayBack("Tea comes out as unwanted"), press("Hint"),
             press("Hint"), beTold("Type unwanted(item)"), typeAtEnd("unwanted(item) :- stock(item), !liked(item)")},
            {}};
    case 2:
        return {{seeRingAround("ticket"), typeOver("\"red\"", "\"blue\""), takeWayBack("The source has changed"),
                 pick("desk", "ticket")},
                {press("Simulate"), seeRingAround("Play"), press("Play")},
                {typeBelow("stored(coat) :- leave", {"stored(coat) :+ stored(coat)"})},
                {press("Check my work"), beTold("A coat that was handed back is gone"), press("Show the run"),
                 seeVerdict("Counterexample to"), typeOver(":+ stored(coat)", ":+ stored(coat), !fetch(coat)"),
                 beTold("of your earlier work"), press("Check my work")},
                {},
                {press("Simulate"), fillIn("Fact to explain", "back(red)"), beTold("You have asked about back(red)"),
                 fillIn("Fact to explain", "back(\"red\")")},
                {}};
    case 3:
        return {{typeBelow("The chair's rules", {"ask@m(id) :~ motion(id), member(m)"})},
                {typeBelow("The members' rules", {"vote@c(me, id) :~ ask(id), chair(c)"}),
                 beTold("The source has an error"), fix("Fix: ")},
                {typeAtEnd("tally(id, count<m>) :- vote(m, id)"), takeWayBack("so they belong to the members"),
                 typeBelow("ask@m", {"tally(id, count<m>) :- vote(m, id)", "passed@c(id) :~ tally(id, 3), client(c)"})},
                {press("Check my work"), beTold("Every motion passes in the end"), fix("Fix: Keep `vote` with"),
                 press("Check my work")},
                {fix("Fix: Forget a command's `vote`")},
                {typeAtEnd(".send motion@chair[0](2)"), press("Simulate")},
                {}};
    case 4:
        return {{typeAtEnd(".never now holder(a), holder(b), a != b"), press("Verify")},
                {},
                {typeOver("chosen(who) :-", "chosen(min<who>) :-"), press("Verify")},
                {typeAtEnd(".never finally acquire(who), !granted(who)"), press("Verify")},
                {typeOver(":- acquire(who), !holder", ":- waiting(who), !holder"),
                 typeBelow("chosen(min", {"waiting(who) :- acquire(who)"}), press("Verify"),
                 seeVerdict("Counterexample."), beTold("A queue"),
                 typeBelow("chosen(min", {"waiting(who) :+ waiting(who), !chosen(who)"}), press("Verify")},
                {},
                {}};
    default:
        return {{press("Verify"), beTold("Set Lost messages to 1"), fillIn("Lost messages", "1"), press("Verify")},
                {typeBelow("saved@c",
                           {".timer beat 100ms", "pending(key) :+ put(key)", "pending(key) :+ pending(key), !ack(key)",
                            "write@s(key) :~ beat(), pending(key), store(s)"}),
                 press("Verify")},
                {fillIn("Restarts", "1"), press("Verify")},
                {typeBelow(".persist kept", {".log kept"}), press("Verify")},
                {typeBelow(".timer", {".log pending"}), press("Verify")},
                {},
                {}};
    }
}

std::vector<Deeds> scalingLesson(int number) {
    switch (number) {
    case 6:
        return {{apply("chair", "Decouple ask"), takeWayBack("it is not one that this task asks for"),
                 seeRingAround("Decouple 4 rules"), apply("chair", "Decouple 4 rules")},
                {},
                {goTo("Original"), takeWayBack("some of them are no longer applied"), apply("chair", "Decouple ask")},
                {},
                {apply("voteCollector", "Decouple 2 rules")},
                {press("Verify")},
                {}};
    case 7:
        return {{apply("participant", "Partition by id")},
                {apply("leader", "Partition by id"), takeWayBack("makes 3 partitions, and the task asks for 2"),
                 partitionInto("2", "leader", "Partition by id")},
                {},
                {},
                {press("Verify")},
                {}};
    case 8:
        return {{},
                {seeRingAround("Dependencies"), openPane("Dependencies")},
                {apply("hotel", "Partition by f(room)")},
                {},
                {goTo("Original"), typeBelow(".input checkIn", {".input close()", ".persist close"}),
                 beTold("State that has no key"), typeOver("100, other)", "100, other), !close()")},
                {apply("hotel", "Partition by f(room)")},
                {}};
    case 9:
        return {{pick("register", "done"), beTold("is to stay"), selectTheFlagAndItsReaders},
                {press("state-machine"), pressOnSelection("Apply"), takeWayBack("the task asks for mutual"),
                 selectTheFlagAndItsReaders, press("mutual"), pressOnSelection("Apply anyway")},
                {press("Find the counterexample")},
                {},
                {goTo("Original"), selectTheFlagAndItsReaders, press("state-machine"), pressOnSelection("Apply")},
                {goTo("1. Decouple"), takeWayBack("no longer applied"), press("Verify")},
                {}};
    case 10:
        return {{},
                {shortenRuns, press("Run")},
                {apply("participant", "Partition by id")},
                {beTold("may have at most 8"), goTo("Original"), beTold("The simulated speedup is 1"),
                 apply("leader", "Partition by id")},
                {press("Run")},
                {}};
    default:
        return {{},
                {apply("proposer", "Split p2a")},
                {apply("proposer", "Decouple p2a")},
                {apply("proposer", "Decouple 8 rules")},
                {apply("p2aBroadcaster", "Partition by s"), partitionInto("2", "p2bCollector", "Partition by s"),
                 takeWayBack("makes 2 partitions"), apply("p2bCollector", "Partition by s")},
                {apply("acceptor", "Partition by s")},
                {[](const Driver&) {}},
                {}};
    }
}

/// A question gets a wrong answer first. A prediction, which is not marked until later, is wrong in every other task.
void answer(Driver& driver, const teaching::LessonTask& task, bool predictsWrongly) {
    const QWidget* bar = driver.find("Lesson");
    const auto choose = [&](bool isRight) {
        const auto choice = std::ranges::find(task.question->choices, isRight, &teaching::Choice::isRight);
        driver.click(withoutBackticks(toQString(choice->text)), bar);
    };
    if (task.asksForWork()) return choose(!predictsWrongly);
    choose(false);
    beTold("Not quite.")(driver);
    choose(true);
}

bool needsScrolling(const QWidget* bar) {
    return std::ranges::any_of(bar->findChildren<QScrollArea*>(),
                               [](const QScrollArea* column) { return column->verticalScrollBar()->maximum() > 0; });
}

void startLesson(const Driver& driver, int number) {
    driver.pickFromMenu("Learn", builtInLessons().at(number - 1).title);
}

}  // namespace

class LessonsTest : public QObject {
    Q_OBJECT

private slots:
    void playsToTheEnd_data() {
        QTest::addColumn<int>("number");
        for (int number = 1; std::cmp_less_equal(number, builtInLessons().size()); ++number)
            QTest::addRow("%d", number) << number;
    }
    void playsToTheEnd() {
        QFETCH(const int, number);
        Driver driver;
        const BuiltInSample& entry = builtInLessons().at(number - 1);
        const teaching::Lesson lesson = readLesson(entry.path).value.value();
        const std::vector<Deeds> tasks = number <= 5 ? languageLesson(number) : scalingLesson(number);
        QCOMPARE(tasks.size(), lesson.tasks.size());
        driver.clickRow(driver.find<QAbstractItemView>("Lessons"), entry.title);
        const QWidget* bar = driver.find("Lesson");
        for (std::size_t index = 0; index < tasks.size(); ++index) {
            const teaching::LessonTask& task = lesson.tasks[index];
            const QString name = QString("lesson-%1-%2").arg(number).arg(index + 1);
            VERIFY_SHOWS(textIn(bar), QString("task %1 of %2").arg(index + 1).arg(tasks.size()));
            QCOMPARE(driver.window().size(), QSize(1366, 768));
            QTRY_VERIFY2(!needsScrolling(bar), qPrintable(textIn(bar)));
            QVERIFY2(!showsDone(driver), qPrintable(textIn(bar)));
            driver.screenshot(name + "-a");
            if (task.question) answer(driver, task, index % 2 == 0);
            QCOMPARE(tasks[index].empty(), !task.asksForWork());
            for (const Deed& deed : tasks[index]) deed(driver);
            if (task.question || task.asksForWork()) waitUntilDone(driver);
            if (task.question && task.asksForWork())
                VERIFY_SHOWS(textIn(bar), index % 2 == 0 ? "The answer is: " : "Right: ");
            driver.screenshot(name + "-b");
            driver.click(index + 1 < tasks.size() ? "Next" : "Finish", bar);
        }
        QCOMPARE(lesson.tasks.back().title, "Recap");
        QVERIFY(!driver.shows("Lesson"));
    }

    void skippingNeverStrandsTheStudent() {
        Driver driver;
        startLesson(driver, 3);
        typeOver(".component member", "nonsense (")(driver);
        for (int task = 1; task <= 3; ++task) driver.click("Skip");
        fix("Fix: Keep `vote` with")(driver);
        driver.click("Check my work");
        waitUntilDone(driver);

        startLesson(driver, 6);
        driver.click("Discard");
        for (int task = 1; task <= 5; ++task) driver.click("Skip");
        QCOMPARE(driver.nodeCount(), 7);
        driver.click("Verify");
        waitUntilDone(driver);
    }

    void keepsItsPlace() {
        const QTemporaryDir folder;
        const QString workspace = folder.filePath("course.perdix");
        {
            Driver driver;
            driver.window().openWorkspace(workspace);
            startLesson(driver, 1);
            driver.click("Three");
            driver.click("Next");
            driver.click("Skip");
            driver.click("Ann and Cy");
            typeAtEnd("happy(person) :- likes(person, _)")(driver);
            startLesson(driver, 6);
            driver.click("Skip");
        }
        Driver driver;
        driver.window().openWorkspace(workspace);
        driver.waitForText("task 2 of 7");
        QCOMPARE(driver.document().steps().size(), 1U);
        driver.click("Leave the lesson");
        driver.pickFromMenu("File", "New");
        const auto* lessons = driver.find<QAbstractItemView>("Lessons");
        QCOMPARE(lessons->model()->index(0, 1).data().toString(), "At task 3");
        driver.screenshot("start");
        startLesson(driver, 1);
        driver.waitForText("You predict: Ann and Cy");
        driver.click("Simulate");
        takeWayBack("Bob is happy too")(driver);
        QVERIFY(!driver.document().text().contains("happy"));
        driver.click("Back");
        driver.click("Back");
        QVERIFY(showsDone(driver));
        startLesson(driver, 6);
        driver.waitForText("task 2 of 7");
    }

    void hidesAidsAndGivesTheWindowBack() {
        Driver driver;
        driver.pickTab("Changes");
        startLesson(driver, 1);
        QVERIFY(driver.graph().diagram()->badges.empty());
        QVERIFY(!driver.shows("Rewrites"));
        driver.window().open(":/lessons/07_partitioning.lesson");
        driver.settle();
        const auto offers = [&](const QString& text) {
            return std::ranges::any_of(driver.window().findChildren<QAbstractButton*>(),
                                       [&](const QAbstractButton* one) {
                                           return one->isVisible() && !one->isCheckable() && one->text().contains(text);
                                       });
        };
        QVERIFY(!offers("voting.recipe") && !offers("Optimize"));
        const QVariantMap duringLesson = driver.window().saveLayouts();
        driver.click("Leave the lesson");
        QVERIFY(offers("voting.recipe") && offers("Optimize"));
        QVERIFY(duringLesson["Rewriting"].toMap()["Changes"].toList().first().toBool());
        QVERIFY(driver.window().findChild<QWidget*>("Changes")->isVisible());
    }

    void everyTermIsInTheGlossary() {
        static const QRegularExpression term(R"((?<!\*)\*(\w[\w\s-]*)\*)");
        int terms = 0;
        for (const BuiltInSample& lesson : builtInLessons()) {
            const QString text = readFile(lesson.path);
            for (const QRegularExpressionMatch& match : term.globalMatch(text)) {
                QVERIFY2(lookUpTerm(match.captured(1).simplified()) != nullptr, qPrintable(match.captured(1)));
                ++terms;
            }
        }
        QVERIFY(terms > 40);
    }

    void takesNothingElseForMarkup() {
        const auto plain = [](std::string_view text) {
            QTextDocument document;
            document.setHtml(lessonMarkup(text));
            return document.toPlainText();
        };
        QCOMPARE(plain("2 * 3 * 4, a*b*c, `count<*>` and <b>"), "2 * 3 * 4, a*b*c, count<*> and <b>");
        QCOMPARE(plain("*one* **two** [[three|a/b]] [[it's]] member[0][1]"), "one two three it's member[0][1]");
        QVERIFY((controlsNamedIn("[[x|a/b/c]] `[[y]]`") == std::vector<ControlName>{{"a", "b/c"}}));
    }

    void playsATeachersLessonOnACopyOfItsProgram() {
        const Driver driver;
        driver.write("ours.ded", ".component a\n");
        driver.open(driver.write("bad.lesson", ".lesson L\n.program ours.ded\n.task T\n.until never\n"));
        driver.waitForText("Line 4: ");
        driver.click("OK");
        driver.open(driver.write("lost.lesson", ".lesson L\n.program absent.ded\n.task T\n"));
        driver.waitForText("absent.ded");
        driver.click("OK");
        QVERIFY(!driver.shows("Lesson"));

        driver.open(
            driver.write("good.lesson", ".lesson L\n.program ours.ded\n.task <b>One\n.until nodes 2\n.task Two"));
        driver.waitForText("<b>One");
        driver.click("Skip");
        driver.click("Back");
        driver.typeOver("component a", "component a 2");
        waitUntilDone(driver);
        driver.click("Save");
        driver.chooseFile(driver.path("mine.ded"));
        QCOMPARE(readFile(driver.path("ours.ded")), ".component a\n");
        driver.pickFromButton("Samples", "Voting");
        QVERIFY(!driver.shows("Lesson"));
    }
};

const Suite<LessonsTest> suite("lessons_test");

}  // namespace perdix::test::lessons_test

#include "lessons_test.moc"
