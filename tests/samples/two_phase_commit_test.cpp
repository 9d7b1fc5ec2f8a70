// Two-phase commit on seeded schedules in which messages are lost and nodes die.
#include <algorithm>

#include "core/language/files.h"
#include "core/simulate/random_schedule.h"
#include "core/simulate/run_properties.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::two_phase_commit_test {

using namespace language;
using namespace simulate;

namespace {

/// How many schedules had each thing happen.
struct Census {
    int commits = 0;
    int aborts = 0;
    int losses = 0;
    int crashes = 0;
    /// A `.never` line was broken.
    int violations = 0;
    /// That line is one of those which forbid both outcomes for one transaction.
    int splitOutcomes = 0;
};

QString textOf(const std::string& file) {
    return QString::fromStdString(readSource(sourcePath("samples/" + file)).value.value()->text);
}

ProgramPtr programOfRow(const QString& text) {
    QFETCH(const QString, recipe);
    return rewritten(load(text.toStdString()), recipe.toStdString()).expanded();
}

template <class Kind>
int oneIfAny(const std::vector<Event>& events) {
    return std::ranges::any_of(events, [](const Event& event) { return std::holds_alternative<Kind>(event); }) ? 1 : 0;
}

int oneIfAny(const std::set<Fact>& facts, const std::string& relation) {
    return std::ranges::count(facts, relation, &Fact::relation) > 0 ? 1 : 0;
}

bool restsOnAnAbort(const PropertyResult& violation) {
    return std::ranges::any_of(violation.match.facts, [](const std::optional<Fact>& fact) {
        return fact && (fact->relation == "rolledBack" || fact->relation == "aborted");
    });
}

Census play(const ProgramPtr& program, int schedules) {
    Census census;
    const PropertyCheck check(compileForSimulation(program, 0), propertiesOf(*program, PropertyKind::Never));
    for (int seed = 0; seed < schedules; ++seed) {
        Simulation simulation(program, {.seed = static_cast<std::uint64_t>(seed)});
        playScenario(simulation, {.faults = {.drops = seed % 3, .crashes = seed / 3 % 3}});
        census.commits += oneIfAny(simulation.outputs(), "committed");
        census.aborts += oneIfAny(simulation.outputs(), "aborted");
        census.losses += oneIfAny<DropEvent>(simulation.trace().events);
        census.crashes += oneIfAny<CrashEvent>(simulation.trace().events);

        const std::vector<RunVerdict> verdicts = judgeRun(check, simulation.trace());
        if (const auto violation = std::ranges::find_if(verdicts, &RunVerdict::isFlaw); violation != verdicts.end()) {
            ++census.violations;
            census.splitOutcomes += restsOnAnAbort(*violation) ? 1 : 0;
        }
    }
    return census;
}

void addBothVersions() {
    QTest::addColumn<QString>("recipe");
    QTest::newRow("original") << "";
    QTest::newRow("rewritten") << textOf("two_phase_commit.recipe");
}

}  // namespace

class TwoPhaseCommitTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void neverBothCommitsAndAborts_data() { addBothVersions(); }

    void neverBothCommitsAndAborts() {
        constexpr int schedules = 2000;
        const Census census = play(programOfRow(textOf("two_phase_commit.ded")), schedules);
        QCOMPARE(census.violations, 0);
        // Each of these happens often, and not always.
        for (const int count : {census.commits, census.aborts, census.losses, census.crashes}) {
            QVERIFY2(count > schedules / 10 && count < schedules, std::to_string(count).c_str());
        }
    }

    void aMajorityIsNotEnough_data() { addBothVersions(); }

    void aMajorityIsNotEnough() {
        constexpr int schedules = 200;
        QString hasty = textOf("two_phase_commit.ded");
        hasty.replace("turnout(client, id, payload, n), everyone(n)", "turnout(client, id, payload, n), n >= 2");
        const Census census = play(programOfRow(hasty), schedules);
        // It goes wrong only where the no comes last.
        QVERIFY(census.splitOutcomes > 0);
        QVERIFY(census.violations < schedules);
    }
};

const Suite<TwoPhaseCommitTest> suite("two_phase_commit_test");

}  // namespace perdix::test::two_phase_commit_test

#include "two_phase_commit_test.moc"
