// Properties on one run, in the simulator and on real processes.
#include "core/simulate/run_properties.h"

#include <QJsonArray>

#include "core/simulate/random_schedule.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::run_properties_test {

using namespace simulate;

namespace {

constexpr const char* relay = R"(.component front
.input ask(n)
job@b(n) :~ ask(n), back(b)
.component back
.output done(n)
work(n) :- job(n)
done@c(n) :~ work(n), client(c)
.send ask@front[0](0)
)";

std::uint64_t stepThatBreaks(const std::string& property) {
    Simulation simulation(load(relay + property), {});
    playScenario(simulation, {});
    return judgeRun(simulation.trace()).at(0).step;
}

}  // namespace

class RunPropertiesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aFlawHasTheStepAtWhichItFirstShows() {
        QCOMPARE(stepThatBreaks(".never ask(0)"), 2U);
        QCOMPARE(stepThatBreaks(".never work(0)"), 3U);
        QCOMPARE(stepThatBreaks(".never done(0)"), 3U);
    }

    void everyWayOfPlayingGivesTheSameVerdict_data() {
        QTest::addColumn<QString>("property");
        QTest::addColumn<QString>("flaw");
        QTest::newRow("holds") << ".never done(1)" << "";
        QTest::newRow("an output") << ".never done(0)" << "never";
        QTest::newRow("facts on two nodes") << ".never ask(n), work(n)" << "never";
        QTest::newRow("the cause came first") << ".never work(n), !ask(n)" << "";
        QTest::newRow("the effect came later") << ".never ask(n), !work(n)" << "never";
        QTest::newRow("a division by zero") << ".never work(n), 1 / n > 5" << "failure";
    }

    void everyWayOfPlayingGivesTheSameVerdict() {
        QFETCH(const QString, property);
        QFETCH(const QString, flaw);
        const Scratch folder;
        const QString file = QString::fromStdString(folder.write("relay.ded", relay + property.toStdString()).string());
        for (const QStringList& command : QList<QStringList>{{"simulate"}, {"run", "--scenario"}, {"verify"}}) {
            const Answer answer = perdixSays(command + QStringList{file, "--json"});
            QCOMPARE(answer.status, flaw.isEmpty() ? 0 : 1);
            QCOMPARE(answer.json["flaw"].toString(), flaw);
            QCOMPARE(answer.json["properties"][0]["verdict"].toString(), flaw.isEmpty() ? "held" : "broken");
        }
    }
};

const Suite<RunPropertiesTest> suite("run_properties_test");

}  // namespace perdix::test::run_properties_test

#include "run_properties_test.moc"
