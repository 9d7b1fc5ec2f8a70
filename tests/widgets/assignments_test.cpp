// An assignment from both sides: the student who hands it in, and the teacher who grades it.
#include <QDir>
#include <QTest>
#include <QTreeWidget>

#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/widgets/deeds.h"
#include "widgets/common/text.h"

namespace perdix::test::assignments_test {

using namespace widgets;
using namespace deeds;

namespace {

QString solutionOf(const QString& name) {
    return toQString(sourcePath("resources/assignments/solutions").string()) + '/' + name + ".solution";
}

void handIn(const Driver& driver, const QString& name) {
    QDir(driver.path({})).mkpath("answers");
    driver.click("Hand in");
    driver.chooseFile(driver.path("answers/" + name));
    driver.waitForText("Give that file to your teacher");
    driver.click("OK");
}

void grade(Driver& driver, const QString& assignment) {
    driver.window().open(solutionOf(assignment));
    driver.fillIn("Answers", driver.path("answers"));
    driver.click("Grade");
}

}  // namespace

class AssignmentsTest : public QObject {
    Q_OBJECT

private slots:
    void isCheckedHandedInAndGraded() {
        Driver driver;
        driver.clickRow(driver.find<QAbstractItemView>("Assignments"), "1. ");
        driver.waitForText("One crashed member does not stop it");
        driver.screenshot("assignment");
        typeBelow("Write the chair's",
                  {"ask@m(id) :~ motion(id), member(m)", ".persist vote", "tally(id, count<m>) :- vote(m, id)",
                   "passed@c(id) :~ tally(id, 3), client(c)"})(driver);
        driver.click("Check my work");
        beTold("The motion passes unless the chair has crashed")(driver);
        driver.click("Show the run");
        driver.waitForText("Counterexample to “One crashed member");
        QVERIFY(!driver.window().playback().outdated());
        driver.screenshot("assignment-failed");
        handIn(driver, "ann.ded");

        driver.typeOver("tally(id, 3)", "tally(id, n), n >= 2");
        driver.click("Check my work");
        waitUntilDone(driver);
        handIn(driver, "bob.ded");
        driver.typeOver("n >= 2", "n >= 1");
        beTold("of your earlier work")(driver);
        driver.write("answers/cy.ded", "<b>nonsense");

        grade(driver, "1_majority");
        driver.waitForText("3 answers graded: 1 pass, 1 fail and 1 error.");
        auto* grades = driver.find<QTreeWidget>("Grades");
        QCOMPARE(rowsOf(grades), "ann.ded\nbob.ded\ncy.ded");
        driver.clickRow(grades, "ann.ded");
        driver.waitForText("Members who oppose a motion are heard (hidden)");
        driver.screenshot("grading");
        driver.click("Export CSV");
        driver.chooseFile(driver.path("answers/grades.csv"));
        VERIFY_SHOWS(readFile(driver.path("answers/grades.csv")), "\n\"bob.ded\",pass,5,5");
        driver.click("Show the run", driver.find("Grade answers"));
        driver.click("Discard");
        driver.waitForText("Counterexample to “One crashed member");
        VERIFY_SHOWS(driver.document().text(), "tally(id, 3)");
    }

    void handsInStepsWithTheProgram() {
        Driver driver;
        driver.pickFromMenu("Learn", "5. Scaling a notary");
        apply("notary", "Partition by id")(driver);
        apply("witness", "Partition by id")(driver);
        handIn(driver, "ann.ded");
        grade(driver, "5_scaling");
        driver.waitForText("1 answer graded: 1 pass.");
        driver.clickRow(driver.find<QTreeWidget>("Grades"), "ann.ded");
        driver.click("Open the answer");
        driver.click("Discard");
        QCOMPARE(driver.nodeCount(), 10);
        QVERIFY(!driver.shows("Lesson"));
    }

    void saysWhyNothingCanBeGraded() {
        Driver driver;
        grade(driver, "1_majority");
        driver.waitForText("is not a folder");
        QDir(driver.path({})).mkpath("answers");
        driver.click("Grade");
        driver.waitForText("has no .ded file");
        driver.fillIn("Assignment", driver.write("bad.solution", ".solution absent.lesson\n"));
        driver.click("Grade");
        driver.waitForText("absent.lesson");
    }
};

const Suite<AssignmentsTest> suite("assignments_test");

}  // namespace perdix::test::assignments_test

#include "assignments_test.moc"
