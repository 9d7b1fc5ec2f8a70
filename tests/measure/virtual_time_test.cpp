// Loads in virtual time. The unit costs are made up, so each figure can be worked out by hand.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/measure/benchmark.h"
#include "core/measure/calibration/least_squares.h"
#include "core/measure/repeats.h"
#include "core/measure/report.h"
#include "core/optimize/saturation.h"
#include "core/simulate/virtual_time/network.h"
#include "core/simulate/virtual_time/work.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::virtual_time_test {

using simulate::Work;

namespace {

constexpr const char* echo = R"(
    .component server
    .input ask(client, id, payload)
    .output told(id)
    told@c(id + 0) :~ ask(c, id, _)
    .workload ask@server[0]($client, $id, $payload) until told($id))";

/// The server answers as long as it remembers the first request, and otherwise refuses.
constexpr const char* notary = R"(
    .component server
    .input ask(client, id)
    .output told(id, first)
    .output forgot(id)
    .log seen
    seen(id) :- ask(_, id)
    .persist seen
    first(min<id>) :- seen(id)
    told@c(id, 1) :~ ask(c, id), first(1)
    forgot@c(id) :~ ask(c, id), !first(1)
    .workload ask@server[0]($client, $id) until told($id, _) else forgot($id))";

/// It answers twice a second.
constexpr const char* batcher = R"(
    .component server
    .input ask(client, id)
    .output told(id)
    .timer due 500ms
    held(c, id) :- ask(c, id)
    held(c, id) :+ held(c, id), !due()
    told@c(id) :~ held(c, id), due()
    .workload ask@server[0]($client, $id) until told($id))";

std::shared_ptr<const simulate::Network> networkOf(const std::string& table) {
    return std::make_shared<simulate::Network>(simulate::parseNetwork(makeSource("regions", table)).value.value());
}

/// The settings get new unit costs, which are all 0 until they are changed through the result.
simulate::UnitCosts& newCostsOf(BenchmarkSettings& settings) {
    const auto costs = std::make_shared<simulate::UnitCosts>();
    settings.unitCosts = costs;
    return *costs;
}

/// Nothing costs anything, and a round trip takes 1 ms.
BenchmarkSettings freeOfCost(int clients) {
    return {.clients = {clients},
            .simulated = networkOf("region all\nping 1\nbandwidth 10000"),
            .unitCosts = std::make_shared<simulate::UnitCosts>()};
}

BenchmarkSettings withSomeCosts(std::vector<int> clients) {
    BenchmarkSettings settings{.clients = std::move(clients), .simulated = std::make_shared<simulate::Network>()};
    simulate::UnitCosts& costs = newCostsOf(settings);
    costs.nanoseconds.numbers.fill(500);
    for (const Work perByte : {Work::DecodedByte, Work::ReadByte, Work::WrittenByte, Work::LogByte, Work::FlushedByte})
        costs.nanoseconds[perByte] = 1;
    return settings;
}

LoadPoint pointOf(const ProgramPtr& program, const BenchmarkSettings& settings) {
    const RunResult<Measurement> result = benchmark(program, settings);
    if (result.status != RunStatus::Finished) throw std::runtime_error(render(result.diagnostics));
    return result.found.points.front();
}

bool isAbout(double found, double expected) {
    if (std::abs(found - expected) <= 0.01 * expected) return true;
    fmt::print("found {}, and expected {}\n", found, expected);
    return false;
}

}  // namespace

class VirtualTimeTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aCommandTakesItsHopsAndItsWork() {
        BenchmarkSettings settings = freeOfCost(1);
        QVERIFY(isAbout(pointOf(load(echo), settings).p50Ms, 1));
        QVERIFY(isAbout(pointOf(loadSample("voting"), settings).p50Ms, 2));
        settings.linkDelay = Seconds(0.002);
        QVERIFY(isAbout(pointOf(load(echo), settings).p50Ms, 5));
        newCostsOf(settings).nanoseconds[Work::DecodedRow] = 1e6;
        QVERIFY(isAbout(pointOf(load(echo), settings).p50Ms, 6));
        settings.cpuShare = 0.25;
        QVERIFY(isAbout(pointOf(load(echo), settings).throughput, 1000.0 / 9));
    }

    void theBusiestNodeSetsThePace() {
        BenchmarkSettings settings = freeOfCost(512);
        settings.measuredCommands = 50'000;
        newCostsOf(settings).nanoseconds[Work::EncodedRow] = 20'000;
        const LoadPoint point = pointOf(load(echo), settings);
        QVERIFY(isAbout(point.throughput, 50'000));
        QVERIFY(isAbout(point.nodes.front().cpu, 1));
        QVERIFY(isAbout(point.profile.nodes.front().cpu.other.count(), point.seconds));
    }

    void soDoesTheBandwidth() {
        BenchmarkSettings settings = freeOfCost(1);
        settings.simulated = networkOf("region all\nping 0\nbandwidth 0.001");
        // A request has 32 bytes and an answer 8, and each has a frame with 8 more. A byte takes 8 µs.
        QVERIFY(isAbout(pointOf(load(echo), settings).p50Ms, (40 + 16) * 0.008));
    }

    void aLoggedFactWaitsForTheDiskWhateverTheCpuShare() {
        BenchmarkSettings settings = freeOfCost(1);
        settings.cpuShare = 0.1;
        newCostsOf(settings).flushWaitNanoseconds = 3e6;
        QVERIFY(isAbout(pointOf(load(notary), settings).p50Ms, 4));
        settings.launch.writeLogs = false;
        QVERIFY(isAbout(pointOf(load(notary), settings).p50Ms, 1));
    }

    void aRewrittenNodeStaysInTheRegionOfItsOriginal() {
        BenchmarkSettings settings = freeOfCost(1);
        settings.simulated =
            networkOf("region west leader client\nregion east participant[2]\nping west east 80\nping 0");
        const ProgramPtr voting = loadSample("voting");
        QVERIFY(isAbout(pointOf(voting, settings).p50Ms, 80));
        settings.simulated = networkOf("region west\nregion\u00A0east leader\nping east west 20\nping 0");
        QVERIFY(isAbout(pointOf(voting, settings).p50Ms, 40));
        const ProgramPtr scaled = rewritten(voting, "partition leader 2\npartition participant 2").expanded();
        QVERIFY(isAbout(pointOf(scaled, settings).p50Ms, 40));

        settings.simulated = networkOf("region west leader[1]");
        QVERIFY(render(benchmark(voting, settings).diagnostics).find("has no `leader[1]`") != std::string::npos);
    }

    void aRunRepeatsExactlyAlsoUnderFaults() {
        BenchmarkSettings settings = withSomeCosts({3});
        settings.warmup = Seconds(0.4);
        settings.duration = Seconds(0.3);
        settings.losses = {{"accepted", 0.05}};
        settings.restarts = {{"server[1]", Seconds(0.5)}};
        const ProgramPtr raft = loadSample("raft");
        const RunResult<Measurement> first = benchmark(raft, settings);
        COMPARE_TEXT(render(first.diagnostics), "");
        QVERIFY(first.found.points.front().dropped > 0);
        COMPARE_TEXT(measure::toJson(benchmark(raft, settings).found), measure::toJson(first.found));
    }

    void aRestartedNodeHasItsLogAndNothingElse() {
        BenchmarkSettings settings = freeOfCost(2);
        settings.restarts = {{"server[0]", Seconds(1)}};
        const LoadPoint point = pointOf(load(notary), settings);
        QVERIFY(point.restarts.front().answeredAfter > 1000);
        QCOMPARE(point.refused, 0U);
        QCOMPARE(point.retries, 2U);
        std::string forgetful = notary;
        forgetful.erase(forgetful.find(".log seen"), std::string_view(".log seen").size());
        QVERIFY(pointOf(load(forgetful), settings).refused > 1000);
    }

    void aPausedNodeCatchesUpAndAKilledOneDoesNot() {
        BenchmarkSettings settings = freeOfCost(1);
        settings.retryAfter = Seconds(10);
        settings.pauses = {{"participant[1]", Seconds(1), Seconds(1.5)}};
        const LoadPoint paused = pointOf(loadSample("voting"), settings);
        QVERIFY(isAbout(paused.throughput, 500 / 1.5));
        QCOMPARE(paused.pauses.front().answered + paused.unanswered, 0U);
        settings.pauses = {};
        settings.kills = {{"participant[1]", Seconds(1)}};
        const LoadPoint killed = pointOf(loadSample("voting"), settings);
        QCOMPARE(killed.unanswered, 1U);
        QCOMPARE(killed.profile.nodes.size(), 3U);
    }

    void aWindowDoesNotBeginBetweenTwoBursts() {
        BenchmarkSettings settings = freeOfCost(100);
        settings.warmup = Seconds(0.3);
        QVERIFY(isAbout(pointOf(load(batcher), settings).throughput, 200));
    }

    void aWindowThatMissesATimerSaysSo() {
        BenchmarkSettings settings = freeOfCost(1);
        const ProgramPtr program = load(std::string(echo) + "\n.timer tidy 500ms\nuntidy() :- tidy()");
        const auto cautions = [&] {
            return fmt::format("{}", fmt::join(caveats(benchmark(program, settings).found), " "));
        };
        VERIFY_CONTAINS(cautions(), "its slowest timer has a period of 500 ms");
        settings.playsWholeTime = true;
        QCOMPARE(cautions().find("timer has"), std::string::npos);
    }

    void programsThatOnlyWaitAreComparedAtOneLoad() {
        for (const Seconds work : {Seconds(2e-7), Seconds(3e-7)})
            QCOMPARE(optimize::saturate(load(echo), work, freeOfCost(1), {}).found.peak()->clients, 65536);
    }

    void aSweepFindsTheGainOfPartitions() {
        BenchmarkSettings settings = freeOfCost(1);
        settings.clients = {};
        newCostsOf(settings).nanoseconds[Work::EncodedRow] = 50'000;
        const ProgramPtr program = load(echo);
        const auto result = compare(program, rewritten(program, "partition server 3").expanded(), settings);
        QVERIFY(result.found.original.reachedSaturation() && result.found.rewritten.reachedSaturation());
        QVERIFY2(std::abs(*result.found.speedup() - 3) < 0.2, measure::toJson(result.found).c_str());
    }

    void aSimulatedResultIsNeverTakenForARealOne() {
        const Measurement simulated = benchmark(load(echo), freeOfCost(1)).found;
        Measurement real = simulated;
        real.simulated.reset();
        QVERIFY(!measure::gainOver(real, simulated));
        QVERIFY(measure::measurementFromJson(measure::toJson(simulated)).value().simulated == simulated.simulated);
        QVERIFY(!measure::measurementFromJson(measure::toJson(real)).value().simulated);
        QVERIFY(measure::typicalOf({simulated, simulated}).simulated);
    }

    void aFailingRuleAndARequestToStopEachEndTheRun() {
        std::string text = echo;
        text.replace(text.find("id + 0"), 6, "id + 0 * (1 / (id - 5))");
        const RunResult<Measurement> failed = benchmark(load(text), freeOfCost(1));
        QCOMPARE(failed.status, RunStatus::Failed);
        QVERIFY(failed.diagnostics.front().message.starts_with("node server[0] failed: the rule for `told` divides"));
        QVERIFY(failed.diagnostics.front().range.text().starts_with("told@c"));

        const std::stop_source stop;
        stop.request_stop();
        QCOMPARE(benchmark(load(echo), freeOfCost(1), {}, stop.get_token()).status, RunStatus::Cancelled);
    }

    void aWrongTableOfRegionsIsRefusedAtItsPlace_data() {
        QTest::addColumn<QString>("table");
        QTest::addColumn<QString>("error");
        const auto add = [](const char* table, const char* error) { QTest::newRow(error) << table << error; };
        add("# nothing", ": a table of regions needs a line");
        add("region a\nregion b", "b: the ping between `a` and `b` is missing");
        add("region a\nping a c 3", "c: no `region` line has this name");
        add("region a\nping a a 3", "a: the ping within a region");
        add("region a\nregion b\nping a b 3\nping b a 4", "ping: an earlier line gives this already");
        add("region a\nping nan", "nan: expected a number of milliseconds");
        add("region a\nbandwidth 0", "0: expected a number of Gbit/s");
        add("region a x[1]\nregion b x", "x: this has a region already");
        add("region a x[", "x[: expected a component or one instance");
        add("regions a", "regions: expected `region NAME");
    }
    void aWrongTableOfRegionsIsRefusedAtItsPlace() {
        QFETCH(const QString, table);
        QFETCH(const QString, error);
        const Diagnostic found = simulate::parseNetwork(makeSource("t", table.toStdString())).diagnostics.at(0);
        COMPARE_TEXT(fmt::format("{}: {}", found.range.text(), found.message).substr(0, error.size()),
                     error.toStdString());
    }

    void theFitFindsCostsThatExplainTheTimesAndNoneBelowZero() {
        const std::vector<double> exact =
            measure::fitNonNegative({{{1, 0, 0}, 2}, {{1, 1000, 0}, 5002}, {{3, 1, 0}, 11}});
        QVERIFY(isAbout(exact[0], 2) && isAbout(exact[1], 5) && exact[2] == 0);
        // Alone, the second equation would make the second cost negative.
        const std::vector<double> clamped = measure::fitNonNegative({{{1, 0}, 10}, {{1, 1}, 5}});
        QVERIFY(isAbout(clamped[0], 6) && clamped[1] == 0);
    }
};

const Suite<VirtualTimeTest> suite("virtual_time_test");

}  // namespace perdix::test::virtual_time_test

#include "virtual_time_test.moc"
