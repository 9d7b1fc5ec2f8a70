// Benchmarks and scenarios on real processes. Nothing here depends on how fast they go.
#include <sys/wait.h>

#include <QTemporaryDir>
#include <future>

#include "core/deploy/shipped_program.h"
#include "core/language/files.h"
#include "core/language/printer.h"
#include "core/measure/benchmark.h"
#include "core/measure/repeats.h"
#include "core/measure/report.h"
#include "core/measure/scenario_run.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::run_test {

using namespace deploy;
using namespace language;
using namespace measure;

namespace {

LaunchSettings launch() {
    return {std::filesystem::path(qgetenv("PERDIX_BIN_DIR").toStdString()) / "perdix"};
}

BenchmarkSettings briefly(std::vector<int> clients) {
    return {.launch = launch(), .clients = std::move(clients), .duration = Seconds(0.5), .warmup = Seconds(0)};
}

/// The limit is far away, since these scenarios go quiet.
RunResult<ScenarioOutcome> play(const std::string& text, LaunchSettings settings = launch()) {
    return runScenario(load(text), {std::move(settings), Seconds(120)});
}

ProgramPtr serverThat(const std::string& rules, const std::string& until = "done($id, $payload)") {
    return load(".component server\n.input ask(client, id, payload)\n.output done(id, payload)\n" + rules +
                "\n.workload ask@server[0]($client, $id, $payload) until " + until);
}

constexpr const char* echoes = "done@c(id, p) :~ ask(c, id, p)";

/// Ends by the count of answers, however slow the host is.
BenchmarkSettings forCommands(std::uint64_t commands, int clients) {
    return {.launch = launch(),
            .clients = {clients},
            .duration = Seconds(120),
            .warmup = Seconds(0),
            .measuredCommands = commands};
}

constexpr const char* oneOfEach = "(-9223372036854775807, \"\", \"a\\\"b\\n\", a[0], (1, \"x\"), {2, 3})";

constexpr const char* replicas = R"(
.component replica 3
.input ask(client, id)
.output done(id)
done@c(id) :~ ask(c, id)
.workload ask@replica($client, $id) until done($id)
)";

constexpr const char* ledger = R"(
.component ledger
.input put(n, text)
.output kept(n)
entry(n, text) :- put(n, text)
.persist entry
.log entry
kept@c(n) :~ entry(n, _), client(c)
.send put@ledger[0](1, "tea")
.send put@ledger[0](2, "cake") after kept(1)
)";

}  // namespace

class RunTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    /// However a run ends, it leaves no process, not even one that waits to be reaped.
    void cleanup() { QCOMPARE(waitpid(-1, nullptr, WNOHANG), -1); }

    void aComparisonMeasuresBothProgramsAtOneShare() {
        const ProgramPtr voting = loadFile(sourcePath("samples/voting.ded"));
        const Variant scaled = rewritten(voting, "partition participant 2 using cohash on ask.id");
        BenchmarkSettings settings = briefly({1, 64});
        settings.cpuShare = 0.2;
        settings.peakRepeats = 1;
        std::vector<double> fractions;
        std::vector<Contender> contenders;
        const BenchmarkObserver observer{
            [&](const BenchmarkProgress& progress) { fractions.push_back(progress.fraction); },
            [&](Contender contender, const Measurement&) { contenders.push_back(contender); }};
        // As the workbench does, on a thread that ends afterwards.
        const auto result = std::async(std::launch::async, [&] {
                                return compare(voting, scaled.expanded(), settings, observer);
                            }).get();

        COMPARE_TEXT(render(result.diagnostics), "");
        QCOMPARE(result.status, RunStatus::Finished);
        QVERIFY(result.found.speedup());
        QCOMPARE(fractions, (std::vector{0.0, 0.0, 0.5, 0.5}));
        using enum Contender;
        QCOMPARE(contenders, (std::vector{Original, Rewritten, Original, Rewritten}));
        QCOMPARE(result.found.rewritten.nodes, 7);
        for (const LoadPoint& point : result.found.rewritten.points) {
            QCOMPARE(point.nodes.size(), 7U);
            QCOMPARE(point.strayReplies, 0U);
            QCOMPARE(point.unanswered, 0U);
            QVERIFY(point.p50Ms <= point.p99Ms);
        }
    }

    void repeatsAlternateBetweenAllPrograms() {
        BenchmarkSettings settings = forCommands(20, 2);
        settings.repeats = 3;
        std::string order;
        const BenchmarkObserver observer{
            {}, [&](Contender contender, const Measurement&) { order += std::to_string(static_cast<int>(contender)); }};
        const auto result = compareAll({serverThat(echoes), load(replicas), serverThat(echoes)}, settings, observer);
        COMPARE_TEXT(order, "012012012");
        QCOMPARE(result.found.at(1).nodes, 3);
        for (const Measurement& measurement : result.found) {
            QCOMPARE(measurement.cpuShare, result.found.front().cpuShare);
            QCOMPARE(measurement.points.size(), 1U);
            std::vector<double> repeats = measurement.points.front().repeats;
            std::ranges::sort(repeats);
            QCOMPARE(measurement.points.front().throughput, repeats.at(1));
        }
        QCOMPARE(compareAll({}, settings).status, RunStatus::BadInput);
    }

    void wrongRepliesAreNoThroughput() {
        const auto result = benchmark(serverThat(R"(done@c(id, "wrong") :~ ask(c, id, _))"), briefly({3}));
        QCOMPARE(result.status, RunStatus::Failed);
        VERIFY_CONTAINS(render(result.diagnostics), R"("wrong")` match no waiting command)");
        const LoadPoint& point = result.found.points.at(0);
        QCOMPARE(point.throughput, 0);
        QCOMPARE(point.unanswered, 3U);
        QCOMPARE(point.strayReplies, 3U);
    }

    void aDroppedCommandIsCountedAsUnanswered() {
        const auto result = benchmark(serverThat("done@c(id, p) :~ ask(c, id, p), id != 2"), briefly({3}));
        QCOMPARE(result.status, RunStatus::Finished);
        QCOMPARE(result.found.points.at(0).unanswered, 1U);
    }

    void furtherCopiesOfARightAnswerAreNoStrays() {
        const LoadPoint point = benchmark(load(replicas), forCommands(1000, 1)).found.points.at(0);
        QCOMPARE(point.profile.commands, 1000U);
        QCOMPARE(point.strayReplies, 0U);
        // A node's profile comes after its answers, and one more command was on its way.
        QCOMPARE(point.furtherCopies, 2 * 1001U);
    }

    void theProfileCountsEachRuleChannelAndFlushOfTheWindow() {
        BenchmarkSettings settings = forCommands(50, 1);
        settings.warmup = Seconds(120);
        settings.warmupCommands = 20;
        const auto result = benchmark(serverThat(R"(
            never(id) :- ask(_, id, _), id < 0
            done@c(id, p) :~ ask(c, id, p)
            entry(id) :- ask(_, id, _)
            .log entry)"),
                                      settings);
        const LoadPoint& point = result.found.points.at(0);
        QCOMPARE(point.profile.commands, 50U);
        const NodeProfile& server = point.profile.nodes.at(0);
        QCOMPARE(server.rules.size(), 3U);
        QCOMPARE(server.rules[0].facts, 0U);
        QVERIFY(server.rules[1].facts >= 50 && server.rules[1].runs >= 50);
        QCOMPARE(server.logFlushes, 50U);
        // A record's header, a change's header, and a tuple of one integer.
        QCOMPARE(server.logBytes, 50U * (20 + 9 + 11));
        QCOMPARE(server.writes, 50U);
        const Traffic asked = std::ranges::find(server.channels, "ask", &ChannelProfile::channel)->in;
        const Traffic done = std::ranges::find(server.channels, "done", &ChannelProfile::channel)->out;
        QCOMPARE(asked.facts, 50U);
        QCOMPARE(done.facts, 50U);
        QCOMPARE(done.bytes, 50U * (8 + 8 + 4 + 16));
        QCOMPARE(done.calls, 50.0);
        QVERIFY(server.cpu.rules > Seconds::zero() && server.cpu.total() > server.cpu.rules);
        QVERIFY(point.nodes.at(0).bytesAfter > 0);

        const std::string json = toJson(MeasuredPair{result.found, result.found});
        VERIFY_CONTAINS(json, R"("log_flushes": 50)");
        COMPARE_TEXT(toJson(measuredPairFromJson(json).value()), json);
    }

    void shippingAProgramKeepsEachRuleInItsPlace() {
        const auto rulesOf = [](const CheckedProgram& program) {
            std::string text;
            for (const Component& component : program.syntax.components) {
                text += component.name + "\n";
                for (const Rule& rule : component.rules) text += toString(rule) + "\n";
            }
            return text;
        };
        std::vector<ProgramPtr> programs{
            rewritten(loadFile(sourcePath("tests/cases/partition/sealed_snapshot.ded")), "partition log 3").expanded()};
        std::ranges::transform(allPrograms(), std::back_inserter(programs), loadFile);
        for (const ProgramPtr& program : programs) {
            COMPARE_TEXT(rulesOf(ShippedProgram(program).executable().program()), rulesOf(*program));
        }
    }

    void aRunGoesOnAfterAKillAndRetriesWhatDiedWithTheNode() {
        // Each command goes to one replica, but a retry goes to both.
        const ProgramPtr program = serverThat(R"(
            seen(id) :+ ask(_, id, _)
            .persist seen
            job@r(c, id, p) :~ ask(c, id, p), replica(r), instance(r, i), i == id % 2
            job@r(c, id, p) :~ ask(c, id, p), replica(r), seen(id)
            .component replica 2
            done@c(id, p) :~ job(c, id, p))");
        BenchmarkSettings settings = forCommands(10, 1);
        settings.kills = {{"replica[0]", Seconds(0)}};
        settings.retryAfter = Seconds(0.02);
        const auto result = benchmark(program, settings);
        COMPARE_TEXT(render(result.diagnostics), "");
        const LoadPoint& point = result.found.points.at(0);
        QVERIFY(point.kills.at(0).answeredAfter >= 8);
        QVERIFY(point.retries >= 4);
        QCOMPARE(point.unanswered, 0U);
        QCOMPARE(point.profile.nodes.size(), 2U);
    }

    void clientsMayRetryWithoutAFault() {
        const ProgramPtr program =
            serverThat("seen(id) :+ ask(_, id, _)\n.persist seen\ndone@c(id, p) :~ ask(c, id, p), seen(id)");
        BenchmarkSettings settings = forCommands(3, 1);
        settings.retryAfter = Seconds(0.01);
        const auto result = benchmark(program, settings);
        COMPARE_TEXT(render(result.diagnostics), "");
        QVERIFY(result.found.points.at(0).retries >= 3);
    }

    void aRefusalLetsItsClientGoOn() {
        const ProgramPtr program = serverThat(
            ".output busy(id)\ndone@c(id, p) :~ ask(c, id, p), id % 4 == 0\nbusy@c(id) :~ ask(c, id, _), id % 4 > 0",
            "done($id, $payload) else busy($id)");
        const LoadPoint point = benchmark(program, forCommands(100, 1)).found.points.at(0);
        QCOMPARE(point.refused, 75U);
        QCOMPARE(std::lround(point.throughput * point.seconds), 25);
        QCOMPARE(point.unanswered, 0U);
    }

    void anIndexThatLeavesItsRangeEndsTheRun() {
        const auto result = benchmark(load(R"(
            .component a
            .input ask(client, id)
            .output done(id)
            done@c(id) :~ ask(c, id)
            .workload ask@a[$id / 7 * (1 - min(1, $id / 8))]($client, $id) until done($id))"),
                                      forCommands(100, 1));
        QCOMPARE(result.status, RunStatus::Failed);
        VERIFY_CONTAINS(render(result.diagnostics), "goes to `a[1]` when `$id` is 7, but `a` has 1 instance");
    }

    void aKillThatEndsTheAnswersIsSaidTo() {
        BenchmarkSettings settings = briefly({2});
        settings.kills = {{"server[0]", Seconds(0)}};
        const Measurement measurement = benchmark(serverThat(echoes), settings).found;
        QCOMPARE(measurement.points.at(0).kills.at(0).answeredAfter, 0U);
        QCOMPARE(measurement.points.at(0).unanswered, 2U);
        VERIFY_CONTAINS(toJson(measurement), "After server[0] was killed, the program answered no new command");
    }

    void messagesThatMultiplyWithoutEndFailTheRun() {
        const std::string ballast = "ballast(" + toString(Value{std::string(30000, 'x')}) + ")";
        const auto result = benchmark(serverThat(ballast + R"(
            ball@me(id, text) :~ ask(_, id, _), ballast(text), self(me)
            ball@me((100 * n + i) % 1000003, text) :~ ball(n, text), range(0, 100, i), self(me)
            done@c(id, p) :~ ask(c, id, p), id < 0)"),
                                      forCommands(1, 1));
        QCOMPARE(result.status, RunStatus::Failed);
        VERIFY_CONTAINS(render(result.diagnostics), "node server[0] failed: over 256 MiB of its messages wait");
    }

    void aWorkloadThatCannotTellRepliesApartGetsAWarning() {
        const auto result = benchmark(serverThat(echoes, "done(_, _)"), briefly({1}));
        VERIFY_CONTAINS(render(result.diagnostics), "warning: without `$id` or a `$payload`");
    }

    void aProgramWithoutAWorkloadStartsNothing() {
        const auto result = benchmark(load(ledger), briefly({1}));
        QCOMPARE(result.status, RunStatus::BadInput);
        VERIFY_CONTAINS(render(result.diagnostics), "no `.workload`");
    }

    void idleTicksRepeatAMessageThatStaysTrue() {
        // The server forgets `open` at once, so each command needs another copy of it.
        const auto result = benchmark(serverThat(R"(
            held(c, id, p) :+ ask(c, id, p)
            held(c, id, p) :+ held(c, id, p), !open()
            done@c(id, p) :~ held(c, id, p), open()
            .component door
            open@s() :~ server(s))"),
                                      briefly({1}));
        QCOMPARE(result.status, RunStatus::Finished);
        QCOMPARE(result.found.points.at(0).unanswered, 0U);
    }

    void anIdleNodeUsesNoCpu() {
        const auto result = benchmark(serverThat(std::string(echoes) + "\n.component bystander\nrests(1)"),
                                      {launch(), {1}, Seconds(0.5), Seconds(1)});
        const std::vector<NodeLoad>& nodes = result.found.points.at(0).nodes;
        QVERIFY(std::ranges::find(nodes, "bystander[0]", &NodeLoad::node)->cpu < 0.001);
    }

    void aCancelledRunKeepsItsPoints() {
        std::stop_source stop;
        const BenchmarkObserver observer{.onPoint = [&](Contender, const Measurement&) { stop.request_stop(); }};
        const auto result = benchmark(serverThat(echoes), briefly({1, 2, 3}), observer, stop.get_token());
        QCOMPARE(result.status, RunStatus::Cancelled);
        QCOMPARE(result.found.points.size(), 1U);
    }

    void aHundredRunsInOneProcessLeaveNoDescriptor() {
        const auto openDescriptors = [] {
            return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {});
        };
        const ProgramPtr program = load(replicas);
        const auto before = openDescriptors();
        for (int attempt = 0; attempt < 100; ++attempt) {
            std::stop_source stop;
            auto run = std::async(std::launch::async, [&] {
                return benchmark(program, forCommands(std::uint64_t{1} << 60, 4), {}, stop.get_token());
            });
            std::this_thread::sleep_for(std::chrono::milliseconds(attempt / 2));
            stop.request_stop();
            QCOMPARE(run.get().status, RunStatus::Cancelled);
            QCOMPARE(waitpid(-1, nullptr, WNOHANG), -1);
        }
        QCOMPARE(openDescriptors(), before);
    }

    void faultsSurviveBeingStoredAndKeepUnlikeRunsApart() {
        BenchmarkSettings settings = briefly({2});
        settings.pauses = {{"replica[0]", Seconds(0), Seconds(0.1)}};
        settings.losses = {{"done", 0.1}};
        settings.linkDelay = Seconds(0.001);
        Measurement faulty = benchmark(load(replicas), settings).found;
        const Measurement plain = benchmark(load(replicas), briefly({2})).found;
        QVERIFY(gainOver(faulty, faulty) && !gainOver(plain, faulty));
        faulty.points.at(0).nodes.at(0).host = "far";
        const std::string json = toJson(faulty);
        for (const char* part : {R"("delay_ms": 1.0)", R"("share": 0.1)", R"("until_seconds": 0.1)", R"(: "far")"})
            VERIFY_CONTAINS(json, part);
        COMPARE_TEXT(toJson(measurementFromJson(json).value()), json);
    }

    void aFailingNodeIsNamedWithItsCauseAndRule() {
        const auto result = play(
            ".component a 2\n.input put(n)\n.output got(n)\n"
            "got@c(10 / n) :~ put(n), client(c)\n.send put@a[1](0)");
        QCOMPARE(result.status, RunStatus::Failed);
        for (const char* part : {"node a[1] failed", "zero", ":4:"}) VERIFY_CONTAINS(render(result.diagnostics), part);
    }

    void aBinaryThatServesNoNodeIsReported() {
        VERIFY_CONTAINS(render(play(ledger, {"/no/such/perdix"}).diagnostics), "cannot start /no/such/perdix");
        VERIFY_CONTAINS(render(play(ledger, {"/bin/false"}).diagnostics), "node ledger[0] exited with status 1");
    }

    void aScenarioEndsWhenItGoesQuietAndNamesWhatItNeverSent() {
        const auto result = play(ledger + std::string(R"(.send put@ledger[0](3, "pie") after kept(9))"));
        QVERIFY(result.found.wentQuiet);
        QCOMPARE(result.found.outputs.size(), 2U);
        VERIFY_CONTAINS(render(result.diagnostics), R"(`put(3, "pie")` was not sent)");
    }

    void anEndlessScenarioEndsAtItsLimitAndSaysSo() {
        const ProgramPtr endless = load(
            ".component a\n.input ball(n)\nball@me(n + 1) :~ ball(n), self(me)\n"
            ".send ball@a[0](0)");
        const auto result = runScenario(endless, {launch(), Seconds(0.2)});
        QCOMPARE(result.status, RunStatus::Finished);
        QVERIFY(!result.found.wentQuiet);
        VERIFY_CONTAINS(render(result.diagnostics), "seconds were up");
    }

    void loggedFactsAreWrittenOnceUnlessLogsAreOff() {
        const QTemporaryDir folder;
        LaunchSettings settings = launch();
        settings.logFolder = folder.path().toStdString();
        settings.writeLogs = false;
        QCOMPARE(play(ledger, settings).found.outputs.size(), 2U);
        QVERIFY(std::filesystem::is_empty(*settings.logFolder));

        settings.writeLogs = true;
        QCOMPARE(play(ledger, settings).found.outputs.size(), 2U);
        COMPARE_TEXT(readSource(*settings.logFolder / "ledger[0].log").value.value()->text,
                     "entry(1, \"tea\")\nentry(2, \"cake\")\n");
    }

    void aLogSpellsEveryValueAsAProgramWould() {
        const QTemporaryDir folder;
        LaunchSettings settings = launch();
        settings.logFolder = folder.path().toStdString();
        const std::string values = oneOfEach;
        play(
            ".component a\n.input put(a, b, c, d, e, f)\nentry(a, b, c, d, e, f) :- put(a, b, c, d, e, f)\n.log "
            "entry\n.send put@a[0]" +
                values,
            settings);
        COMPARE_TEXT(readSource(*settings.logFolder / "a[0].log").value.value()->text, "entry" + values + "\n");
    }

    void scratchLogsLeaveNothingBehind() {
        const QTemporaryDir folder;
        const QByteArray usual = qgetenv("TMPDIR");
        qputenv("TMPDIR", folder.path().toLocal8Bit());
        const RunStatus status = play(ledger).status;
        qputenv("TMPDIR", usual);
        QCOMPARE(status, RunStatus::Finished);
        QVERIFY(QDir(folder.path()).isEmpty());
    }
};

const Suite<RunTest> suite("run_test");

}  // namespace perdix::test::run_test

#include "run_test.moc"
