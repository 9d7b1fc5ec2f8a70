// Simulated runs, and their schedules as text.
#include "core/simulate/schedule.h"

#include <fmt/format.h>

#include "core/simulate/random_schedule.h"
#include "tests/random/protocols.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::schedule_test {

using namespace simulate;

namespace {

/// All that a trace records, without the use of `printSchedule`.
std::string dump(const Trace& trace) {
    std::string text;
    for (const MessageId id : trace.messages.ids()) {
        const Message& message = trace.messages[id];
        text += fmt::format("{} {}>{} at {}/{}, fate {} at {}/{}\n", toString(trace.labelOf(id)), message.from.index,
                            message.to.index, message.sentStep, message.sentTick, static_cast<int>(message.fate),
                            message.endStep, message.receivedTick);
    }
    for (const NodeTrace& node : trace.nodes) {
        text += fmt::format("{} ticks, stopped at {}\n", node.ticks.size(), node.stoppedStep.value_or(0));
        for (const auto& [fact, spans] : node.spans) {
            for (const TickSpan span : spans) text += fmt::format("{} {}-{}\n", toString(fact), span.first, span.last);
        }
    }
    return text;
}

Outcome<Simulation> replay(const ProgramPtr& program, const std::string& schedule, SimulationOptions options = {}) {
    return replaySchedule(program, makeSource("test.schedule", schedule), options);
}

/// Returns the schedule. Throws if its replay is not the same run.
std::string playAndReplay(const ProgramPtr& program, SimulationOptions options, FaultBounds faults) {
    Simulation simulation(program, options);
    playScenario(simulation, {.maxTicks = 300, .faults = faults});
    std::string schedule = printSchedule(simulation.trace());
    const Outcome<Simulation> again = replay(program, schedule);
    if (!again.value) throw std::runtime_error(render(again.diagnostics));
    if (dump(again.value->trace()) != dump(simulation.trace())) throw std::runtime_error("another run:\n" + schedule);
    return schedule;
}

constexpr const char* relay = R"(.component front
.input ask(n)
.timer beat 1s
job@d(n) :~ ask(n), back(d)
.component back 2
.output done(n)
done@c(10 / n) :~ job(n), client(c)
.send ask@front[0](1)
.send ask@front[0](2)
)";

constexpr const char* awkward =
    ".component tick\n"
    ".input timer(n, text, pair, set)\n"
    ".output from(n, text, pair, set, signature)\n"
    "from@c(n, t, p, s, g) :~ timer(n, t, p, s), sign(n, g), client(c)\n"
    ".send timer@tick[0](-9223372036854775808, \"a \\\"b\\\"\\n# \\\\ \\x01 é\", (-1,), {})\n"
    ".send timer@tick[0](9223372036854775807, \"\", (0,), {tick[0], client[0]})\n";

}  // namespace

class ScheduleTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void schedulesOfTheCasesReplayExactly() {
        for (const std::filesystem::path& path : allPrograms()) {
            const ProgramPtr program = loadFile(path);
            VERIFY_CONTAINS(playAndReplay(program, {1, Pacing::Settling}, {}), "seed 1\n");
            VERIFY_CONTAINS(playAndReplay(program, {2, Pacing::AnyTick}, {2, 1}), "seed 2\nany-tick\n");
        }
    }

    void schedulesOfRandomProgramsReplayExactly() {
        std::string schedules;
        for (std::uint64_t seed = 0; seed < 200; ++seed) {
            Dice dice(seed);
            const ProgramPtr program = load(toString(randomProtocol(dice)));
            schedules += playAndReplay(program, {seed, dice.oneOf({Pacing::Settling, Pacing::AnyTick})}, {2, 1});
        }
        for (const char* word : {"\ndrop ", "\ncrash ", "timer ", "Sealed(", " copy 2", "[0]\ntick"})
            QVERIFY2(schedules.find(word) != std::string::npos, word);
    }

    void awkwardValuesAndNamesSurvive() {
        const ProgramPtr program = rewritten(load(awkward), "partition tick 2").expanded();
        const std::string schedule = playAndReplay(program, {std::numeric_limits<std::uint64_t>::max()}, {});
        VERIFY_CONTAINS(schedule, "receive from(-9223372036854775808, ");
        VERIFY_CONTAINS(schedule, "receive from(9223372036854775807, ");
    }

    void aScheduleByHandMayLeaveOutWhatIsPlain() {
        const Outcome<Simulation> run = replay(load(relay), R"(# Two equal inputs in one tick.
send ask@front[0](5); send ask@front[0](5)
tick front[0] takes ask(5), timer beat,
    ask(5)
drop job(5) to back[1]
tick back[0] takes job(5)
receive done(2)
)");
        QVERIFY2(run.value, render(run.diagnostics).c_str());
        COMPARE_TEXT(printSchedule(run.value->trace()), R"(seed 0
send ask@front[0](5)
send ask@front[0](5)
tick front[0] takes ask(5) from client[0], ask(5) from client[0] copy 2, timer beat
drop job(5) from front[0] to back[1]
tick back[0] takes job(5) from front[0]
receive done(2) from back[0]
)");
    }

    void aBadScheduleSaysWhereAndWhy_data() {
        QTest::addColumn<QString>("line");
        QTest::addColumn<QString>("error");
        const auto row = [](const char* line, const char* error) { QTest::newRow(line) << line << error; };
        row("deliver ask(1)", "3:1: error: expected `send`, `tick`, `receive`, `drop`, `crash` or `restart`");
        row("seed 4", "3:1: error: `seed` and `any-tick` must come before the first event");
        row("send ask(1)", "an input needs a node and all its values");
        row("send ask@front[0](_)", "an input needs a node and all its values");
        row("send aks@front[0](1)", "there is no relation `aks`, did you mean `ask`?");
        row("send ask@front[0](\"1\")", "these values do not fit `ask(n: ");
        row("send ask@client[0](1)", "client[0] cannot receive `ask(1)`");
        row("tick frnt[0]", "did you mean `front`?");
        row("tick back[2]", "3:6: error:");
        row("tick back[1]", "back[1] has stopped");
        row("crash back[1]", "back[1] has stopped");
        row("tick client[0]", "the client only sends and receives");
        row("tick back[0] takes timer beat", "back[0] has no timer `beat`");
        row("tick front[0] takes ask(2)", "3:21: error: no such message is in flight");
        row("tick front[0] takes ask(1), ask(1)", "3:29: error: no such message is in flight");
        row("tick front[0] takes ask(1) copy 2", "no such message is in flight");
        row("tick front[0] takes ask(n)", "expected a value");
        row("tick back[0] takes ask(1)", "no such message is in flight");
        row("receive ask(1)", "no such message is in flight");
    }

    void aBadScheduleSaysWhereAndWhy() {
        QFETCH(const QString, line);
        QFETCH(const QString, error);
        const Outcome<Simulation> run =
            replay(load(relay), "send ask@front[0](1)\ncrash back[1]\n" + line.toStdString());
        QVERIFY(!run.value);
        VERIFY_CONTAINS(render(run.diagnostics), error.toStdString());
    }

    void aSchedulesOwnOptionsWin() {
        const ProgramPtr program = load(relay);
        QCOMPARE(replay(program, "", {5}).value->trace().options.seed, 5U);
        const SimulationOptions own = replay(program, "any-tick\nseed 7", {5}).value->trace().options;
        QCOMPARE(own.seed, 7U);
        QCOMPARE(own.pacing, Pacing::AnyTick);
        VERIFY_CONTAINS(render(replay(program, "seed 18446744073709551616").diagnostics), "this seed is too large");
    }

    void aRunCanBeRewoundToAnyStep() {
        Simulation whole(load(relay), {3});
        playScenario(whole, {.faults = {1, 1}});
        const Trace& trace = whole.trace();
        for (std::size_t step = 0; step <= trace.events.size(); ++step) {
            Simulation part(trace, step);
            for (const MessageId id : trace.messages.ids())
                QCOMPARE(part.inFlight().contains(id), trace.messages[id].inFlightAt(step));
            for (const Event& event : std::span(trace.events).subspan(step)) part.apply(event);
            COMPARE_TEXT(dump(part.trace()), dump(trace));
        }
    }

    void aHeldMessageStaysInFlight() {
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            Simulation simulation = *replay(load(relay), "send ask@front[0](1)", {seed}).value;
            const std::set<MessageId> held = simulation.inFlight();
            QVERIFY(playScenario(simulation, {.faults = {seed % 2 == 0 ? 0 : 9, 0}, .held = held}));
            QCOMPARE(simulation.inFlight(), held);
            QVERIFY(!simulation.drained());
            if (seed % 2 == 0) QCOMPARE(simulation.outputs(), (std::set<Fact>{{"done", {{5}}}}));
        }
    }

    void faultsStayWithinTheirBounds() {
        std::set<std::pair<long, long>> seen;
        for (std::uint64_t seed = 0; seed < 400; ++seed) {
            Simulation simulation(loadSample("voting"), {seed});
            QVERIFY(playScenario(simulation, {.faults = {2, 1}}));
            const std::vector<Event>& events = simulation.trace().events;
            seen.emplace(std::ranges::count(events, Event(DropEvent()).index(), &Event::index),
                         std::ranges::count(events, Event(CrashEvent()).index(), &Event::index));
        }
        QCOMPARE(seen, (std::set<std::pair<long, long>>{{0, 0}, {0, 1}, {1, 0}, {1, 1}, {2, 0}, {2, 1}}));
    }

    void aMessageThatStaysTrueOutlastsItsLosses() {
        const ProgramPtr program = load(R"(.component a
.input go()
.persist go
ping@d() :~ go(), b(d)
.component b
.output pong()
pong@c() :~ ping(), client(c)
)");
        const std::string lost = "send go@a[0]()\ntick a[0] takes go()\ndrop ping()\ndrop ping()";
        Simulation simulation = *replay(program, lost).value;
        QVERIFY(simulation.drained());
        QVERIFY(playScenario(simulation, {}));
        QCOMPARE(simulation.outputs(), (std::set<Fact>{{"pong", {}}}));
    }

    void aRuleThatFailsStopsOnlyItsNode() {
        Simulation simulation =
            *replay(load(relay), "send ask@front[0](0)\ntick front[0] takes ask(0)\ntick back[0] takes job(0)").value;
        VERIFY_CONTAINS(render(simulation.trace().failures), "test.ded:7:");
        QCOMPARE(simulation.nodes().size(), 2U);
        const NodeId stopped = *simulation.executable().deployment().find({"back", 0});
        QVERIFY_THROWS_EXCEPTION(std::invalid_argument, simulation.apply(TickEvent{stopped, {}, {}}));
    }
};

const Suite<ScheduleTest> suite("schedule_test");

}  // namespace perdix::test::schedule_test

#include "schedule_test.moc"
