// Paxos under seeded schedules with loss, crashes and duelling proposers. PERDIX_EFFORT=10 tries ten times as many.
#include <fmt/format.h>

#include <algorithm>

#include "core/simulate/run_properties.h"
#include "core/simulate/schedule.h"
#include "tests/samples/paxos_support.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"

namespace perdix::test::paxos_schedules_test {

using namespace simulate;

namespace {

/// With the sample's two, enough for holes in the log, and for leaders to disagree on a slot.
constexpr const char* moreRequests = R"(
.send request@proposer((client[0], 3, "jam"))
.send request@proposer((client[0], 4, "toast"))
)";

/// What has held of one relation, on any node.
std::set<Fact> factsOf(const Trace& trace, const std::string& relation) {
    std::set<Fact> facts;
    for (const NodeTrace& node : trace.nodes) {
        for (auto it = node.spans.lower_bound({relation, {}}); it != node.spans.end(); ++it) {
            if (it->first.relation != relation) break;
            facts.insert(it->first);
        }
    }
    return facts;
}

/// The scenario's requests whose command no replica has executed.
std::vector<ScenarioInput> unexecuted(const Trace& trace) {
    std::set<Value> executed;
    for (const Fact& fact : factsOf(trace, "execute")) executed.insert(fact.values[1]);
    std::vector<ScenarioInput> requests = scenarioInputs(*trace.executable);
    std::erase_if(requests, [&](const ScenarioInput& one) { return executed.contains(*one.pattern.values[0]); });
    return requests;
}

ExecutablePtr compiled(Version version, const std::string& text) {
    return compileForSimulation(programOf(version, text + moreRequests), 0);
}

/// A rough time, and then a calm one until the work is done. In that, the client now and then asks again.
Simulation played(const ExecutablePtr& executable, std::uint64_t seed) {
    constexpr int roundsBeforeRetry = 10;
    Simulation simulation(Trace{executable}, 0);
    playRoughly(simulation, seed);
    const int rounds = lostForGood(simulation.trace()) ? 5 : 100;
    for (int round = 1; round <= rounds; ++round) {
        playCalmRound(simulation);
        const std::vector<ScenarioInput> open = unexecuted(simulation.trace());
        if (open.empty()) break;
        if (round % roundsBeforeRetry != 0) continue;
        for (const ScenarioInput& request : open) simulation.apply(SendEvent{*request.to, *request.pattern.fact()});
    }
    return simulation;
}

/// The first relation of the `.never` line that the run breaks, or nothing.
std::string brokenIn(const Trace& trace) {
    const PropertyCheck check(trace.executable, propertiesOf(trace.executable->program(), PropertyKind::Never));
    for (const RunVerdict& verdict : judgeRun(check, trace)) {
        if (verdict.isFlaw()) return atomsOf(verdict.property->body).front()->name;
    }
    return {};
}

/// In how many runs each thing happened. Safety means little unless they do.
struct Coverage {
    int decisions = 0;
    int newLeaders = 0;
    /// Both proposers won an election.
    int duels = 0;
    /// One slot was chosen in two ballots.
    int recoveries = 0;
    int holes = 0;
    int losses = 0;
    int crashes = 0;

    void add(const Trace& trace) {
        const auto number = [](const Fact& fact, std::size_t at) {
            return std::get<std::int64_t>(fact.values[at].data);
        };
        const std::set<Fact> chosen = factsOf(trace, "chosen");
        std::set<std::int64_t> decided;
        for (const Fact& fact : chosen) decided.insert(number(fact, 1));
        std::set<std::int64_t> winners;
        for (const Fact& fact : factsOf(trace, "elected")) winners.insert(number(fact, 0) % 2);
        const auto isNoop = [](const Fact& fact) { return toString(fact.values[2]) == R"((proposer[0], 0, ""))"; };
        const auto count = [](int& runs, bool happened) { runs += happened ? 1 : 0; };
        count(decisions, !chosen.empty());
        count(newLeaders, std::ranges::any_of(chosen, [&](const Fact& fact) { return number(fact, 0) > 0; }));
        count(duels, winners.size() == 2);
        count(recoveries, decided.size() < chosen.size());
        count(holes, std::ranges::any_of(chosen, isNoop));
        count(losses, std::ranges::count(trace.messages, Fate::Dropped, &Message::fate) > 0);
        count(crashes,
              std::ranges::any_of(trace.nodes, [](const NodeTrace& one) { return one.stoppedStep.has_value(); }));
    }
};

std::string describe(const Trace& trace, const std::string& complaint) {
    return fmt::format("{}, with this schedule:\n{}", complaint, printSchedule(trace));
}

}  // namespace

class PaxosSchedulesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void itIsSafeAndGoesOn_data() {
        QTest::addColumn<Version>("version");
        for (const auto& [version, name] : versions) QTest::newRow(name) << version;
    }

    void itIsSafeAndGoesOn() {
        QFETCH(const Version, version);
        const int schedules = 2000 * std::max(1, qEnvironmentVariableIntValue("PERDIX_EFFORT"));
        const ExecutablePtr executable = compiled(version, textOf(version));
        Coverage seen;
        for (int seed = 0; seed < schedules; ++seed) {
            const Simulation simulation = played(executable, seed);
            const Trace& trace = simulation.trace();
            COMPARE_TEXT(render(trace.failures), "");
            if (const std::string broken = brokenIn(trace); !broken.empty())
                QFAIL(describe(trace, fmt::format("the `.never` on `{}` is broken", broken)).c_str());
            if (!lostForGood(trace) && !unexecuted(trace).empty())
                QFAIL(describe(trace, "a command is never executed").c_str());
            seen.add(trace);
        }
        qInfo("Of %d runs: decisions %d, by a new leader %d, duels %d, recoveries %d, holes %d, losses %d, crashes %d",
              schedules, seen.decisions, seen.newLeaders, seen.duels, seen.recoveries, seen.holes, seen.losses,
              seen.crashes);
        QVERIFY(seen.decisions > schedules * 9 / 10);
        QVERIFY(seen.newLeaders > schedules / 2);
        QVERIFY(std::min({seen.duels, seen.recoveries, seen.losses, seen.crashes}) > schedules / 5);
        QVERIFY(seen.holes > schedules / 100);
    }

    void aBrokenProtocolIsCaught_data() {
        QTest::addColumn<Version>("version");
        QTest::addColumn<QString>("right");
        QTest::addColumn<QString>("wrong");
        QTest::addColumn<QString>("property");
        for (const auto& [version, name] : versions) {
            const auto row = [version, name](const char* fault) -> QTestData& {
                return QTest::addRow("%s: %s", name, fault) << version;
            };
            row("promises are forgotten") << ".persist promised" << "" << "chosen";
            row("logs are forgotten") << ".persist log" << "" << "chosen";
            row("recovery ignores the logs")
                << "p1b(s, earlier, command, _, b, b)" << "p1b(s, earlier, command, _, b, -1)" << "chosen";
            row("recovery takes the oldest") << "max<earlier>" << "min<earlier>" << "chosen";
            row("replicas mistake the slot") << "execute(s, command) :- ready(s), waiting(s, command)"
                                             << "execute(s, command) :- ready(s), waiting(_, command)" << "execute";
            if (version == Version::Compartmentalized) {
                row("rows are columns") << "row(i / n, a)" << "row(i % n, a)" << "chosen";
                row("one vote chooses") << "tally(b, s, _, n), side(n)" << "tally(b, s, _, _)" << "chosen";
            } else {
                row("one promise elects") << "n >= q, !won(b)" << "n >= q - 1, !won(b)" << "chosen";
                row("one vote chooses") << "command, n), majority(q), n >= q" << "command, n), n >= 1" << "chosen";
                row("refusals count as votes") << "b >= highest, !due" << "!due" << "chosen";
            }
        }
    }

    void aBrokenProtocolIsCaught() {
        QFETCH(const Version, version);
        QFETCH(const QString, right);
        QFETCH(const QString, wrong);
        QFETCH(const QString, property);
        const ExecutablePtr executable =
            compiled(version, replaced(textOf(version), right.toStdString(), wrong.toStdString()));
        for (int seed = 0; seed < 2000; ++seed) {
            if (brokenIn(played(executable, seed).trace()) != property.toStdString()) continue;
            qInfo("Caught by schedule %d", seed);
            return;
        }
        QFAIL("no schedule shows the fault");
    }
};

const Suite<PaxosSchedulesTest> suite("paxos_schedules_test");

}  // namespace perdix::test::paxos_schedules_test

#include "paxos_schedules_test.moc"
