// The parts of a benchmark that need no processes. Times here are made up, never read from a clock.
#include <cmath>
#include <numeric>

#include "core/cluster/launch/shipped_program.h"
#include "core/cluster/load/histogram.h"
#include "core/cluster/load/waiting_commands.h"
#include "core/cluster/net/rows.h"
#include "core/cluster/node/throttle.h"
#include "core/cluster/node/tick_schedule.h"
#include "tests/support/checks.h"

using namespace perdix;
using namespace std::chrono_literals;

namespace {

/// Makes a workload's commands, and answers them by hand.
class Desk {
public:
    explicit Desk(const std::string& until)
        : executable_(compileShipped(R"(
              .component a
              .input ask(client, id, key, payload)
              .output done(id, pair)
              .output other(id, pair)
              done@c(id, (k, p)) :~ ask(c, id, k, p)
              other@c(id, (k, p)) :~ ask(c, id, k, p)
              .workload ask@a[0]($client, $id, $key(1000), $payload) until )" +
                                         until,
                                     "")),
          workload_(*executable_, 0) {}

    std::vector<Value> ask() {
        const Workload::Command command = workload_.next();
        waiting_.add(command.reply, {});
        return readFacts(firstFrame(command.frame).value(), *executable_).front().values;
    }

    /// Whether the reply counts.
    bool reply(const std::string& relation, const Value& id, const Value& key, const Value& payload) {
        ByteQueue row;
        appendValue(row, id, executable_->deployment());
        appendValue(row, {Tuple{{key, payload}}}, executable_->deployment());
        const ChannelId channel =
            executable_->channelOf(*executable_->program().findRelation(ComponentId(0), relation));
        std::vector<Signature> signatures;
        workload_.readReplies({FrameKind::Message, channel, row.bytes()}, signatures);
        return !signatures.empty() && waiting_.answer(signatures.front());
    }

private:
    ExecutablePtr executable_;
    Workload workload_;
    WaitingCommands waiting_;
};

enum Column : std::uint8_t { Client, CommandId, Key, Payload };

bool near(double actual, double expected, double tolerance) {
    return std::abs(actual - expected) <= tolerance * expected;
}

constexpr Instant origin{1h};

}  // namespace

class LoadTest : public QObject {
    Q_OBJECT

private slots:
    void commandsAreFresh() {
        Desk desk("done($id, _)");
        std::set<Value> ids;
        std::set<Value> payloads;
        for (int count = 0; count < 1000; ++count) {
            const std::vector<Value> command = desk.ask();
            COMPARE_TEXT(toString(command[Client]), "client[0]");
            QCOMPARE(std::get<std::string>(command[Payload].data).size(), 16U);
            ids.insert(command[CommandId]);
            payloads.insert(command[Payload]);
        }
        QCOMPARE(ids.size(), 1000U);
        QCOMPARE(payloads.size(), 1000U);
    }

    void onlyAMatchingReplyCountsAndOnlyOnce() {
        Desk desk("done($id, ($key(1000), $payload))");
        const std::vector<Value> first = desk.ask();
        const std::vector<Value> second = desk.ask();
        QVERIFY(!desk.reply("done", first[CommandId], first[Key], second[Payload]));
        QVERIFY(!desk.reply("done", second[CommandId], first[Key], first[Payload]));
        QVERIFY(!desk.reply("done", first[CommandId], {std::int64_t{-1}}, first[Payload]));
        QVERIFY(!desk.reply("other", first[CommandId], first[Key], first[Payload]));
        QVERIFY(desk.reply("done", second[CommandId], second[Key], second[Payload]));
        QVERIFY(desk.reply("done", first[CommandId], first[Key], first[Payload]));
        QVERIFY(!desk.reply("done", first[CommandId], first[Key], first[Payload]));
    }

    void aWildcardMatchesAnythingInItsPlaceAlone() {
        Desk desk("done(_, (_, $payload))");
        const std::vector<Value> command = desk.ask();
        const Value any{std::int64_t{-1}};
        QVERIFY(!desk.reply("done", any, any, {std::string("wrong")}));
        QVERIFY(desk.reply("done", any, any, command[Payload]));
    }

    void equalRepliesAnswerTheOldestCommandFirst() {
        WaitingCommands waiting;
        waiting.add(Signature{1}, origin);
        waiting.add(Signature{1}, origin + 1s);
        QCOMPARE(waiting.answer(Signature{1}), origin);
        QCOMPARE(waiting.size(), 1U);
        QCOMPARE(waiting.answer(Signature{1}), origin + 1s);
        QVERIFY(!waiting.answer(Signature{1}));
    }

    void keysFollowTheirDistribution() {
        constexpr int draws = 100'000;
        for (const double skew : {0.0, 0.99, 1.0, 2.0}) {
            const KeyDistribution keys(5, skew);
            std::mt19937_64 random(1);
            std::vector<int> counts(5);
            for (int draw = 0; draw < draws; ++draw) ++counts.at(keys(random));
            std::vector<double> weights;
            for (const int rank : {1, 2, 3, 4, 5}) weights.push_back(std::pow(rank, -skew));
            const double total = std::reduce(weights.begin(), weights.end());
            for (int key = 0; key < 5; ++key) QVERIFY(near(counts[key], draws * weights[key] / total, 0.06));
        }
    }

    void quantilesAreRightAtEveryScale() {
        for (const Duration unit : std::initializer_list<Duration>{1ns, 1us, 1ms, 1s}) {
            LatencyHistogram histogram;
            for (int number = 1000; number >= 1; --number) histogram.record(number * unit);
            QCOMPARE(histogram.count(), 1000U);
            for (const double part : {0.001, 0.5, 0.99, 1.0}) {
                QVERIFY(near(Seconds(histogram.quantile(part)) / unit, 1000 * part, 0.004));
            }
        }
        QCOMPARE(LatencyHistogram().quantile(0.5), 0s);
    }

    void aSlowMachineStretchesWorkAndSavesUpNoIdleTime() {
        SlowMachine machine(0.25);
        QCOMPARE(machine.finish(origin, 1s), origin + 4s);
        QCOMPARE(machine.finish(origin + 1s, 1s), origin + 8s);
        QCOMPARE(machine.finish(origin + 60s, 1s), origin + 64s);
    }

    void aLateWakeUpIsMadeUpForWithinBounds() {
        SlowMachine machine(0.25);
        machine.wokeAt(machine.finish(origin, 1s) + 3ms);
        QCOMPARE(machine.finish(origin + 4s + 3ms, 1s), origin + 8s);
        machine.wokeAt(origin + 20s);
        QCOMPARE(machine.finish(origin + 20s, 1s), origin + 24s - 10ms);
    }

    void aTimerThatWasMissedFiresOnceAndKeepsItsBeat() {
        TimerSchedule schedule(IdVector<TimerId, Timer>(1, Timer{.period = 10ms}), origin);
        int fired = 0;
        schedule.fireDue(origin + 9ms, [&](TimerId) { ++fired; });
        QCOMPARE(fired, 0);
        schedule.fireDue(origin + 35ms, [&](TimerId) { ++fired; });
        QCOMPARE(fired, 1);
        QCOMPARE(schedule.next(), origin + 40ms);
    }

    void idleTicksGrowRareUntilThereIsNews() {
        IdlePace pace;
        for (int count = 0; count < 100; ++count) pace.ticked(origin, false);
        QCOMPARE(pace.next(), origin + 100ms);
        pace.ticked(origin, true);
        QCOMPARE(pace.next(), origin + 2ms);
    }
};

QTEST_APPLESS_MAIN(LoadTest)
#include "load_test.moc"
