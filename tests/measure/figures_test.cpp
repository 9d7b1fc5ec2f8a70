// What is concluded from points, on made-up curves.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numeric>
#include <random>

#include "core/measure/load/sweep.h"
#include "core/measure/repeats.h"
#include "core/measure/report.h"
#include "core/measure/settings.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"

namespace perdix::test::figures_test {

using namespace measure;

namespace {

LoadPoint pointAt(int clients, double throughput) {
    return {.clients = clients,
            .throughput = throughput,
            .p50Ms = throughput > 0 ? 1000 * clients / throughput : 0,
            .nodes = {{"b[0]", "b", 0.01}, {"a[0][1]", "a", 0.05}},
            .seconds = 2};
}

Measurement sweep(const std::function<double(int)>& throughputAt, std::vector<ForecastPoint> forecast = {}) {
    Measurement measurement{.nodes = 2, .cpuShare = 0.05, .forecast = std::move(forecast)};
    while (const std::optional<int> clients = nextLoad(measurement)) {
        measurement.points.push_back(pointAt(*clients, throughputAt(*clients)));
    }
    return measurement;
}

Measurement levellingOffAt(double most) {
    return sweep([most](int clients) { return std::min(1000.0 * clients, most); });
}

std::string loadsOf(const Measurement& measurement) {
    std::string loads;
    for (const LoadPoint& point : measurement.points)
        loads += (loads.empty() ? "" : " ") + std::to_string(point.clients);
    return loads;
}

std::string cautionsOf(const Measurement& measurement) {
    return fmt::format("{}", fmt::join(caveats(measurement), "\n"));
}

}  // namespace

class FiguresTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aSweepClimbsPastThePeakAndThenLooksAroundIt() {
        const Measurement measurement = levellingOffAt(64'000);
        COMPARE_TEXT(loadsOf(measurement), "1 4 16 64 256 1024 32 128");
        QVERIFY(measurement.reachedSaturation());
        COMPARE_TEXT(cautionsOf(measurement), "");
    }

    void aSweepFindsAPeakBetweenItsSteps() {
        const auto hill = [](int clients) { return 1e5 / (1 + std::abs(std::log2(clients) - 7)); };
        QCOMPARE(sweep(hill).peak()->clients, 128);
    }

    void oneFlatStepDoesNotEndASweep() {
        const auto stairs = [](int clients) { return clients < 16 ? 1000 : 9000; };
        QCOMPARE(sweep(stairs).peak()->throughput, 9000);
    }

    void oneFlatStepEndsASweepOnceCommandsQueueAtABusyNode() {
        COMPARE_TEXT(loadsOf(levellingOffAt(500)), "1 4 16 2");
        const auto slow = [](int clients) { return std::min(10.0 * clients, 160.0); };
        COMPARE_TEXT(loadsOf(sweep(slow)), "1 4 16 64 8 32");
    }

    void noiseOnThePlateauDoesNotMoveTheKnee() {
        const Measurement noisy = sweep([](int clients) { return std::min(1000.0 * clients, 64'000.0 + clients); });
        QCOMPARE(noisy.peak()->clients, 1024);
        QCOMPARE(noisy.knee(), 64);
        COMPARE_TEXT(loadsOf(noisy), "1 4 16 64 256 1024 32 128");
    }

    void aSweepWaitsForAProgramThatBatchesButGivesUpOnASilentOne() {
        QVERIFY(sweep([](int clients) { return clients < 100 ? 0 : 5000; }).peak());
        const Measurement silent = sweep([](int) { return 0; });
        COMPARE_TEXT(loadsOf(silent), "1 4 16 64 256");
        QVERIFY(!silent.peak());
    }

    void aSweepThatNeverLevelsOffEndsAndSaysSo() {
        const Measurement measurement = levellingOffAt(1e18);
        QCOMPARE(measurement.peak()->clients, mostClients);
        VERIFY_CONTAINS(cautionsOf(measurement), "not seen to level off");
    }

    void eachDoubtAboutThePeakIsSpeltOut() {
        const auto cautionsAfter = [](const std::function<void(LoadPoint&)>& change) {
            Measurement measurement = levellingOffAt(64'000);
            std::ranges::for_each(measurement.points, change);
            return cautionsOf(measurement);
        };
        VERIFY_CONTAINS(cautionsAfter([](LoadPoint& point) { point.hostSaturated = true; }), "The host");
        VERIFY_CONTAINS(cautionsAfter([](LoadPoint& point) { point.generatorLimited = true; }), "The load generator");
        VERIFY_CONTAINS(cautionsAfter([](LoadPoint& point) { point.nodes.pop_back(); }), "even half busy");
        VERIFY_CONTAINS(cautionsAfter([](LoadPoint& point) { point.seconds = 0.001; }), "the figure is rough");
        VERIFY_CONTAINS(cautionsAfter([](LoadPoint& point) { point.unanswered = 1; }), "never answered: 8");
        VERIFY_CONTAINS(cautionsAfter([](LoadPoint& point) { point.strayReplies = 2; }), "did not count: 16");
    }

    void aSpeedupNeedsTwoPeaksAtOneShare() {
        MeasuredPair pair{levellingOffAt(10'000), levellingOffAt(25'000)};
        QCOMPARE(pair.speedup(), 2.5);
        QVERIFY(!(MeasuredPair{pair.original, {2, 0.05}}.speedup()));
        pair.rewritten.cpuShare = 0.1;
        QVERIFY(!pair.speedup());
    }

    void aRepeatedLoadCountsByItsMedianAndKeepsEveryMark() {
        LoadPoint stalled = pointAt(8, 100);
        stalled.hostSaturated = true;
        const LoadPoint typical = typicalOf({pointAt(8, 900), stalled, pointAt(8, 400)});
        QCOMPARE(typical.throughput, 400);
        QCOMPARE(typical.p50Ms, 20);
        QVERIFY(typical.hostSaturated);
        COMPARE_TEXT(describeSpread(typical), "100–900 in 3 repeats");
        QCOMPARE(typicalOf({pointAt(8, 900), pointAt(8, 400)}).throughput, 400);
        COMPARE_TEXT(describeSpread(typicalOf({pointAt(8, 900)})), "");
    }

    void aLuckyPointDoesNotStayThePeak() {
        Measurement measurement{2, 0.05, {pointAt(4, 1000), pointAt(16, 1900), pointAt(64, 2700)}};
        measurement.points[1] = meanOf({pointAt(16, 1700), pointAt(16, 1800), pointAt(16, 2200)});
        measurement.peakClients = 16;
        QCOMPARE(measurementFromJson(toJson(measurement)).value().peak()->throughput, 1900);
    }

    void aForecastChoosesTheLoadsUnlessTheyClearlyProveItWrong() {
        const auto guided = [](const std::function<double(int)>& throughputAt) {
            return sweep(throughputAt, {{256, 3000}, {512, 6800}, {1024, 6700}, {4096, 6750}});
        };
        COMPARE_TEXT(loadsOf(sweep([](int) { return 9; }, {{1, 1}, {64, 9}, {256, 10}})), "1 4 16 64 128");
        COMPARE_TEXT(loadsOf(sweep([](int) { return 9; }, {{16, 6800}, {64, 6000}, {256, 900}})), "1 4 16 64 128");
        const Measurement noisy = guided([](int clients) { return std::min(50.0 * clients, 30'000.0 + 3 * clients); });
        COMPARE_TEXT(loadsOf(noisy), "1 16 64 256 1024 2048");
        QCOMPARE(chooseLoadOfPeak(noisy), 1024);

        const Measurement later = guided([](int clients) { return std::min(50.0 * clients, 200'000.0); });
        COMPARE_TEXT(loadsOf(later), "1 16 64 256 1024 2048 4096 8192");
        QCOMPARE(chooseLoadOfPeak(later), 4096);
        QCOMPARE(chooseLoadOfPeak(guided([](int clients) { return clients == 256 ? 9000 : 5000; })), 256);
    }

    void noiseThatBothProgramsShareLeavesNoDoubt() {
        const MeasuredPair pair{{1, 0.05, {meanOf({pointAt(8, 100), pointAt(8, 200), pointAt(8, 400)})}},
                                {2, 0.05, {meanOf({pointAt(8, 300), pointAt(8, 600), pointAt(8, 1200)})}}};
        COMPARE_TEXT(headlineOf(gainOver(pair.original, pair.rewritten).value()), "3.00× (3.00×–3.00×)");
    }

    void anIntervalHoldsTheTrueSpeedupNineteenTimesInTwenty() {
        std::mt19937 random(1);
        std::normal_distribution noise(1.0, 0.1);
        for (const int repeats : {3, 7, 15}) {
            constexpr int comparisons = 2000;
            int held = 0;
            for (int count = 0; count < comparisons; ++count) {
                std::vector<LoadPoint> before;
                std::vector<LoadPoint> after;
                for (int repeat = 0; repeat < repeats; ++repeat) {
                    const double host = noise(random);
                    before.push_back(pointAt(8, 100 * host * noise(random)));
                    after.push_back(pointAt(8, 400 * host * noise(random)));
                }
                const Extent interval = gainOver({1, 1, {meanOf(before)}}, {2, 1, {meanOf(after)}}).value().span();
                held += interval.least <= 4 && interval.most >= 4 ? 1 : 0;
            }
            QVERIFY2(std::abs(held - (0.95 * comparisons)) < 0.02 * comparisons, std::to_string(held).c_str());
        }
    }

    void theRangeOfASpeedupPairsRepeatsInTheirOrder() {
        const MeasuredPair pair{{1, 0.05, {typicalOf({pointAt(8, 100), pointAt(8, 200), pointAt(8, 400)})}},
                                {2, 0.05, {typicalOf({pointAt(8, 300), pointAt(8, 400), pointAt(8, 600)})}}};
        QCOMPARE(pair.speedup(), 2.0);
        const MeasuredPair copy = measuredPairFromJson(toJson(pair)).value();
        const Gain gain = gainOver(copy.original, copy.rewritten).value();
        QCOMPARE(std::pair(gain.extent.least, gain.extent.most), std::pair(1.5, 3.0));
        COMPARE_TEXT(describeSpread(gain), "95% interval 0.88×–3.93×, from 3 repeats");
    }

    void aLongTimelineTakesLongerStepsAndLosesNoAnswer() {
        Timeline timeline;
        for (int tenth = 0; tenth < 1000; ++tenth) timeline.add(Seconds(0.1 * tenth + 0.01), 7);
        QCOMPARE(timeline.step, Seconds(1.6));
        QCOMPARE(std::reduce(timeline.answered.begin(), timeline.answered.end()), 7000U);
        timeline.endAt(Seconds(100));
        QCOMPARE(timeline.answered.size(), 62U);
        for (std::size_t step = 0; step < timeline.answered.size(); ++step) QCOMPARE(timeline.rateIn(step), 70.0);
        // Silence until the end is part of the picture.
        timeline.endAt(Seconds(200));
        QCOMPARE(timeline.answered.back(), 0U);
    }

    void theChosenShareFitsTheHost() {
        QCOMPARE(fittingCpuShare(26, 2), 0.05);
        QCOMPARE(fittingCpuShare(26, 64), 1.0);
        for (int nodes = 1; nodes <= 1000; ++nodes) QVERIFY(nodes * fittingCpuShare(nodes, 2) <= 1.5);
    }

    void settingsOutOfRangeAreAllReported() {
        QVERIFY(checkSettings(BenchmarkSettings{}).empty());
        const BenchmarkSettings settings{.clients = {0, 1, mostClients + 1},
                                         .duration = Seconds(NAN),
                                         .warmup = Seconds(-1),
                                         .cpuShare = 5,
                                         .repeats = 0};
        QCOMPARE(checkSettings(settings).size(), 6U);
    }

    void jsonIsReadBackAsItWasWritten() {
        const std::string json = toJson(MeasuredPair{levellingOffAt(10'000), levellingOffAt(25'000)});
        const MeasuredPair copy = measuredPairFromJson(json).value();
        COMPARE_TEXT(toJson(copy), json);
        COMPARE_TEXT(copy.original.peak()->busiestNode()->component, "a");
        for (const char* other : {"", "[]", R"({"original": 1, "rewritten": 2})"})
            QVERIFY(!measuredPairFromJson(other));
    }

    void numbersRoundIntoTheNextUnit() {
        COMPARE_TEXT(formatThroughput(999.6), "1.00k");
        COMPARE_TEXT(formatThroughput(999'600), "1.00M");
        COMPARE_TEXT(formatThroughput(12'345), "12.3k");
        COMPARE_TEXT(formatLatency(0.0421), "0.042 ms");
        COMPARE_TEXT(formatLatency(999.9), "1.00 s");
        COMPARE_TEXT(formatCount(1'048'576), "1,048,576");
    }
};

const Suite<FiguresTest> suite("figures_test");

}  // namespace perdix::test::figures_test

#include "figures_test.moc"
