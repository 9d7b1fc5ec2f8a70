// The lessons of the first release still play to their ends.
#include <QTest>

#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/widgets/deeds.h"
#include "widgets/common/text.h"

namespace perdix::test::released_lessons_test {

using namespace widgets;
using namespace deeds;

namespace {

/// For each lesson, what to do in each task.
const std::map<QString, std::vector<Deeds>>& solutions() {
    static const std::map<QString, std::vector<Deeds>> all{
        {"1_reading",
         {{pick("leader", "ask")},
          {pick("leader", "votes")},
          {pick("leader", "tally")},
          {press("Simulate")},
          {typeOver(R"("cake"))", R"("cake"); .send command@leader[0](client[0], 3, "jam"))")},
          {}}},
        {"2_rewrites",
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
          {apply("storage", "Partition by f(value)")},
          {goTo("Original"), typeOver(".component leader", ".component leader; .input shut(); .persist shut"),
           typeOver("signature), storage(s)", "signature), storage(s), !shut()"), apply("leader", "Split store"),
           apply("leader", "Decouple store")}}},
        {"3_counterexample",
         {{selectTheFlagAndItsReaders},
          {press("mutual"), pressOnSelection("Apply anyway")},
          {press("Find the counterexample")},
          {},
          {goTo("Original"), selectTheFlagAndItsReaders, press("state-machine"), pressOnSelection("Apply")},
          {press("Verify")}}},
        {"4_two_phase_commit",
         {{shortenRuns, press("Run")},
          {apply("coordinator", "Decouple 11 rules"), apply("coordinator", "Decouple 5 rules")},
          {press("Verify")},
          {apply("voteCollector", "Partition by id"), apply("ackCollector", "Partition by id")},
          {press("Run")},
          {}}},
    };
    return all;
}

QString pathOf(const QString& name) {
    return toQString(sourcePath("tests/released/lessons").string()) + '/' + name + ".lesson";
}

}  // namespace

class ReleasedLessonsTest : public QObject {
    Q_OBJECT

private slots:
    void playsToTheEnd_data() {
        QTest::addColumn<QString>("name");
        for (const auto& [name, tasks] : solutions()) QTest::newRow(qPrintable(name)) << name;
    }
    void playsToTheEnd() {
        QFETCH(const QString, name);
        Driver driver;
        driver.open(pathOf(name));
        const QWidget* bar = driver.find("Lesson");
        const std::vector<Deeds>& tasks = solutions().at(name);
        for (std::size_t task = 1; const Deeds& deeds : tasks) {
            VERIFY_SHOWS(textIn(bar), QString("%1 of %2").arg(task).arg(tasks.size()));
            QVERIFY2(!showsDone(driver), qPrintable(textIn(bar)));
            for (const Deed& deed : deeds) deed(driver);
            if (!deeds.empty()) waitUntilDone(driver);
            if (task == 1) driver.screenshot("released-" + name);
            driver.click(task++ < tasks.size() ? "Next" : "Finish", bar);
        }
        QVERIFY(!driver.shows("Lesson"));
    }

    void noticesAStepOfTheWrongKind() {
        Driver driver;
        driver.open(pathOf("2_rewrites"));
        apply("leader", "Partition by id")(driver);
        takeWayBack("Step 1 is not of a kind that this task asks for.")(driver);
        QVERIFY(driver.document().steps().empty());
    }
};

const Suite<ReleasedLessonsTest> suite("released_lessons_test");

}  // namespace perdix::test::released_lessons_test

#include "released_lessons_test.moc"
