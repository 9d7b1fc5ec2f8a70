// Every lesson is played to its end through the real window, by doing what it says.
#include <QTest>

#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/teaching/lesson_files.h"

namespace perdix::test::lessons_test {

using namespace widgets;

namespace {

using Deed = std::function<void(Driver&)>;

Deed pick(const QString& component, const QString& relation) {
    return [=](const Driver& driver) { driver.clickGraph(driver.relation(component, relation)); };
}

Deed press(const QString& button) {
    return [=](const Driver& driver) { driver.click(button); };
}

Deed apply(const QString& component, const QString& card) {
    return [=](const Driver& driver) {
        driver.choose("Component", component + " (");
        driver.click("Apply", driver.find(card));
    };
}

Deed goTo(const QString& step) {
    return [=](const Driver& driver) { driver.clickRow(driver.find<QAbstractItemView>("Steps"), step); };
}

Deed typeOver(const QString& old, const QString& text) {
    return [=](const Driver& driver) { driver.typeOver(old, text); };
}

void selectTheFlagAndItsReaders(const Driver& driver) {
    driver.clickGraph(driver.relation("register", "flag"));
    driver.clickGraph(driver.relation("register", "answer"), Qt::ControlModifier);
    driver.waitForText("Your selection, 4 rules");
}

Deed pressOnSelection(const QString& button) {
    return [=](const Driver& driver) { driver.click(button, driver.find("Decouple 4 rules")); };
}

void shortenRuns(const Driver& driver) {
    driver.setUpRun("8", "0.2");
}

/// For each lesson, what to do in each task.
const std::map<QString, std::vector<std::vector<Deed>>>& solutions() {
    static const std::map<QString, std::vector<std::vector<Deed>>> all{
        {"Reading Dedalus",
         {{pick("leader", "ask")},
          {pick("leader", "votes")},
          {pick("leader", "tally")},
          {press("Simulate")},
          {typeOver(R"("cake"))", R"("cake"); .send command@leader[0](client[0], 3, "jam"))")},
          {}}},
        {"The rewrites, one by one",
         {{apply("leader", "Decouple 5 rules")},
          {apply("leader", "Decouple store")},
          {goTo("Original"), apply("leader", "Decouple inconsistent")},
          {goTo("Original"), apply("leader", "Decouple 4 rules")},
          {apply("storage", "Decouple stored")},
          {goTo("Original"), apply("leader", "Partition by id")},
          {apply("storage", "Partition by f(value)")},
          {goTo("1. Partition leader"), press("Verify")},
          {goTo("Original"), typeOver("storage 3", "storage 3; .input closed(); .persist closed"),
           typeOver("leader(from)", "leader(from), !closed()")},
          {apply("storage", "Partition by value")},
          {goTo("Original"), typeOver(".component leader", ".component leader; .input shut(); .persist shut"),
           typeOver("signature), storage(s)", "signature), storage(s), !shut()"), apply("leader", "Split store"),
           apply("leader", "Decouple store")}}},
        {"Breaking a precondition",
         {{selectTheFlagAndItsReaders},
          {press("mutual"), pressOnSelection("Apply anyway")},
          {press("Find the counterexample")},
          {},
          {goTo("Original"), selectTheFlagAndItsReaders, press("state-machine"), pressOnSelection("Apply")},
          {press("Verify")}}},
        {"Scaling two-phase commit",
         {{shortenRuns, press("Run")},
          {apply("coordinator", "Decouple 11 rules"), apply("coordinator", "Decouple 5 rules")},
          {press("Verify")},
          {apply("voteCollector", "Partition by id"), apply("ackCollector", "Partition by id")},
          {press("Run")},
          {}}},
    };
    return all;
}

}  // namespace

class LessonsTest : public QObject {
    Q_OBJECT

private slots:
    void playsToTheEnd_data() {
        QTest::addColumn<QString>("title");
        for (const BuiltInSample& lesson : builtInLessons()) QTest::newRow(qPrintable(lesson.title)) << lesson.title;
    }
    void playsToTheEnd() {
        QFETCH(const QString, title);
        Driver driver;
        driver.screenshot("start");
        driver.clickRow(driver.find<QAbstractItemView>("Lessons"), title);
        const QWidget* bar = driver.find("Lesson");
        const std::vector<std::vector<Deed>>& tasks = solutions().at(title);
        for (std::size_t task = 1; const std::vector<Deed>& deeds : tasks) {
            VERIFY_SHOWS(textIn(bar), QString("%1 of %2").arg(task).arg(tasks.size()));
            QVERIFY2(!textIn(bar).contains("\nDone"), qPrintable(textIn(bar)));
            for (const Deed& deed : deeds) deed(driver);
            if (!deeds.empty()) waitUntil("the end of " + textIn(bar), [&] { return textIn(bar).contains("\nDone"); });
            if (task == tasks.size() - 1) driver.screenshot("lesson-" + title.section(' ', 0, 0));
            driver.click(task++ < tasks.size() ? "Next" : "Finish", bar);
        }
        QVERIFY(!driver.shows("Lesson"));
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
        driver.waitForText("Done");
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
