// The parts of a benchmark that need no processes. Times here are made up, never read from a clock.
#include <cmath>
#include <numeric>

#include "core/deploy/shipped_program.h"
#include "core/deploy/watchdog.h"
#include "core/measure/load/fault_targets.h"
#include "core/measure/load/histogram.h"
#include "core/measure/load/kills.h"
#include "core/measure/load/pauses.h"
#include "core/measure/load/waiting_commands.h"
#include "core/measure/load/workload.h"
#include "core/runtime/driver/idle_backoff.h"
#include "core/runtime/driver/timer_schedule.h"
#include "core/runtime/net/fair_queue.h"
#include "core/runtime/node/throttle.h"
#include "core/runtime/node/tick_budget.h"
#include "core/runtime/wire/rows.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"

namespace perdix::test::load_test {

using namespace deploy;
using namespace measure;
using namespace runtime;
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
        const CommandId id = workload_.next();
        const Frame frame{FrameKind::Message, workload_.lineOf(id).channel(), workload_.lineOf(id).rowOf(id)};
        return readFacts(frame, *executable_).front().values;
    }

    /// The id of the command that it answers, or 0.
    std::int64_t reply(const std::string& relation, const Value& id, const Value& key, const Value& payload) {
        ByteQueue row;
        appendValue(row, id, executable_->deployment());
        appendValue(row, {Tuple{{key, payload}}}, executable_->deployment());
        const ChannelId channel =
            executable_->channelOf(*executable_->program().findRelation(ComponentId(0), relation));
        const std::vector<Workload::Reply>& matched =
            workload_.readReplies({FrameKind::Message, channel, row.bytes()}).matched;
        return matched.empty() ? 0 : static_cast<std::int64_t>(matched.front().command);
    }

private:
    ExecutablePtr executable_;
    Workload workload_;
};

enum Column : std::uint8_t { Client, Number, Key, Payload };

bool near(double actual, double expected, double tolerance) {
    return std::abs(actual - expected) <= tolerance * expected;
}

constexpr Instant origin{1h};

/// The median of the bytes that ticks take, if so many wait for each and they cost so much.
std::size_t usualIntake(TickBudget& budget, std::size_t waiting, Duration fixedCost, Duration costOfByte) {
    std::vector<std::size_t> intakes(200);
    for (std::size_t& taken : intakes) {
        taken = std::min(waiting, budget.bytes());
        budget.observe(taken, fixedCost + costOfByte * static_cast<int>(taken), taken < waiting);
    }
    std::ranges::sort(intakes);
    return intakes[intakes.size() / 2];
}

}  // namespace

class LoadTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void commandsAreFresh() {
        Desk desk("done($id, _)");
        std::set<Value> ids;
        std::set<Value> payloads;
        for (int count = 0; count < 1000; ++count) {
            const std::vector<Value> command = desk.ask();
            COMPARE_TEXT(toString(command[Client]), "client[0]");
            QCOMPARE(std::get<std::string>(command[Payload].data).size(), 16U);
            ids.insert(command[Number]);
            payloads.insert(command[Payload]);
        }
        QCOMPARE(ids.size(), 1000U);
        QCOMPARE(payloads.size(), 1000U);
    }

    void onlyAMatchingReplyNamesItsCommandHoweverOften() {
        Desk desk("done($id, ($key(1000), $payload))");
        const std::vector<Value> first = desk.ask();
        const std::vector<Value> second = desk.ask();
        QVERIFY(!desk.reply("done", first[Number], first[Key], second[Payload]));
        QVERIFY(!desk.reply("done", second[Number], first[Key], first[Payload]));
        QVERIFY(!desk.reply("done", first[Number], {std::int64_t{-1}}, first[Payload]));
        QVERIFY(!desk.reply("other", first[Number], first[Key], first[Payload]));
        QCOMPARE(desk.reply("done", second[Number], second[Key], second[Payload]), 2);
        QCOMPARE(desk.reply("done", first[Number], first[Key], first[Payload]), 1);
        QCOMPARE(desk.reply("done", first[Number], first[Key], first[Payload]), 1);
    }

    void aCommandIsTheSameWhenItIsSentAgain() {
        for (const std::string second : {"$payload", "($key(9), $payload)"}) {
            const ExecutablePtr executable = compileShipped(
                ".component a\n.input ask(a, b, c, d)\n.output done(id)\ndone@c(id) :~ ask(c, _, id, _)\n.workload "
                "ask@a[0]($client, " +
                    second + ", $id, $key(1000000)) until done($id)",
                "");
            Workload workload(*executable, 0);
            WorkloadLine& line = workload.lineOf(CommandId{1});
            const std::string first(line.rowOf(workload.next()));
            QVERIFY(line.rowOf(workload.next()) != first);
            QCOMPARE(line.rowOf(CommandId{1}), first);
            const Fact command = readFacts({FrameKind::Message, line.channel(), first}, *executable).front();
            COMPARE_TEXT(toString(command.values.at(2)), "1");
        }
    }

    void aCommandThatWasNeverSentHasNoAnswer() {
        Desk desk("done($id, _)");
        const std::vector<Value> command = desk.ask();
        for (const std::int64_t id : {-1, 0, 2}) QVERIFY(!desk.reply("done", {id}, command[Key], command[Payload]));
    }

    void aWildcardMatchesAnythingInItsPlaceAlone() {
        Desk desk("done(_, (_, $payload))");
        const std::vector<Value> command = desk.ask();
        const Value any{std::int64_t{-1}};
        QVERIFY(!desk.reply("done", any, any, {std::string("wrong")}));
        QVERIFY(desk.reply("done", any, any, command[Payload]));
    }

    void equalRepliesAnswerTheOldestCommandFirst() {
        Desk desk("done(_, _)");
        const std::vector<Value> command = desk.ask();
        desk.ask();
        for (const int id : {1, 2, 0})
            QCOMPARE(desk.reply("done", command[Number], command[Key], command[Payload]), id);
    }

    void aCommandWaitsHoweverManyOvertakeItAndIsRetriedOnceInEachTimeout() {
        WaitingCommands waiting(2);
        waiting.add(CommandId{1}, origin);
        for (int id = 2; id < 20; ++id) {
            waiting.add(CommandId{id}, origin + 1s);
            QCOMPARE(waiting.answer(CommandId{id}).value().first, origin + 1s);
            QVERIFY(!waiting.answer(CommandId{id}));
        }
        waiting.add(CommandId{20}, origin + 1s);
        std::vector<CommandId> resent;
        for (const Duration time : {1s, 2s, 3s}) {
            waiting.resendOverdue(origin + time, 2s, [&](CommandId id) { resent.push_back(id); });
        }
        QCOMPARE(resent, (std::vector{CommandId{1}, CommandId{20}}));
        QCOMPARE(waiting.answer(CommandId{1}).value().first, origin);
        QVERIFY(!waiting.answer(CommandId{1}));
        QCOMPARE(waiting.size(), 1U);
    }

    void onlyCommandsSentAfterAKillShowThatTheProtocolGoesOn() {
        KillSchedule schedule({{"b[0]", 5s}, {"a[0]", 2s}}, {}, origin);
        schedule.answered(CommandId{1}, origin + 1s);
        QVERIFY(schedule.takeDue(origin + 1s, CommandId{2}).empty());
        QCOMPARE(schedule.takeDue(origin + 2s, CommandId{2}).at(0).node, "a[0]");
        schedule.answered(CommandId{2}, origin + 4s);
        schedule.answered(CommandId{3}, origin + 5s);
        QCOMPARE(schedule.takeDue(origin + 5s, CommandId{4}).size(), 1U);
        schedule.answered(CommandId{4}, origin + 6s);

        const std::vector<KillOutcome> outcomes = schedule.outcomes(Fate::StaysDead, origin + 9s);
        const auto figures = [&](int kill) {
            return std::tuple(outcomes.at(kill).answeredBefore, outcomes.at(kill).answeredAfter,
                              outcomes.at(kill).longestGapMs);
        };
        QVERIFY(figures(0) == std::tuple(1U, 1U, 2000));
        QVERIFY(figures(1) == std::tuple(3U, 0U, 3000));
    }

    void theNameOfAnInstanceStandsForAllItsPartitions() {
        const ExecutablePtr executable = compileShipped(".component a 2 partitions 3\nrests(1)", "");
        QCOMPARE(nodesNamed("a[1]", executable->deployment()).size(), 3U);
        QCOMPARE(nodesNamed("a[1][0]", executable->deployment()).size(), 1U);
        QCOMPARE(nodesNamed("client[0]", executable->deployment()).size(), 0U);
    }

    void keysFollowTheirDistribution() {
        constexpr int draws = 100'000;
        for (const double skew : {0.0, 0.99, 1.0, 2.0}) {
            const KeyDistribution keys(5, skew);
            SplitMix random(1);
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
        TimerSchedule schedule(IdVector<TimerId, Timer>(1, Timer{.period = 10ms}), origin, 0);
        int fired = 0;
        schedule.fireDue(origin + 9ms, [&](TimerId) { ++fired; });
        QCOMPARE(fired, 0);
        schedule.fireDue(origin + 35ms, [&](TimerId) { ++fired; });
        QCOMPARE(fired, 1);
        QCOMPARE(schedule.next(), origin + 40ms);
    }

    void aTickTakesLessOnlyWhereThatMakesItShorterAndNoDearer() {
        constexpr std::size_t waiting = 60000;
        TickBudget budget;
        QCOMPARE(usualIntake(budget, waiting, 10us, 5ns), waiting);
        QCOMPARE(usualIntake(budget, waiting, 10us, 3us), 256U);
        QCOMPARE(usualIntake(budget, waiting, 5ms, 5ns), waiting);
        const std::size_t mixed = usualIntake(budget, waiting, 2ms, 3us);
        QVERIFY(2ms < 0.2 * 3us * mixed);
        QCOMPARE(usualIntake(budget, waiting, 10us, 5ns), waiting);
    }

    void noisyTurnsDoNotSendTheBudgetAstray() {
        std::mt19937 random(1);
        std::uniform_real_distribution noise(0.8, 1.2);
        TickBudget budget;
        int longTurns = 0;
        for (int turn = 0; turn < 2000; ++turn) {
            const Seconds cost = Seconds(20ns) * static_cast<double>(budget.bytes());
            longTurns += cost > 4 * TickBudget::longTick ? 1 : 0;
            budget.observe(budget.bytes(), toDuration(cost * noise(random)), true);
        }
        QVERIFY2(longTurns < 40, std::to_string(longTurns).c_str());
    }

    void aPeerThatStartsLateCatchesUpAndNoneStarves() {
        constexpr std::size_t lead = 100'000;
        const std::array peers{NodeId(0), NodeId(1)};
        runtime::FairQueue queue(peers.size());
        std::array<std::size_t, 2> taken{lead, 0};
        queue.took(peers[0], lead);
        for (int round = 0; round < 100; ++round) {
            queue.begin(4000);
            for (const NodeId peer : peers) queue.join(peer);
            for (const NodeId peer : peers) {
                const std::size_t share = queue.shareOf(peer);
                QVERIFY(share > 0 && share <= 2000);
                queue.took(peer, share);
                taken.at(peer.index) += share;
            }
        }
        QCOMPARE(taken[0], taken[1]);
    }

    void idleTicksGrowRareUntilThereIsNews() {
        IdleBackoff pace;
        for (int count = 0; count < 100; ++count) pace.ticked(origin, false);
        QCOMPARE(pace.next(), origin + 100ms);
        pace.ticked(origin, true);
        QCOMPARE(pace.next(), origin + 2ms);
    }

    void aLateTurnStillEndsOnePauseBeforeTheNextBegins() {
        const Instant begin = Clock::now();
        PauseSchedule schedule({{"a[0]", 3s, 9s}, {"a[0]", 1s, 2s}}, begin);
        QCOMPARE(schedule.next(), begin + 1s);
        std::vector<ProcessAction> orders;
        for (const auto& change : schedule.takeDue(begin + 4s, CommandId{10})) orders.push_back(change.action);
        QCOMPARE(orders, (std::vector{ProcessAction::Pause, ProcessAction::Resume, ProcessAction::Pause}));
        for (const std::uint64_t command : {10, 11, 12}) schedule.answered(CommandId(command));
        QCOMPARE(schedule.next(), begin + 9s);
        QCOMPARE(schedule.finish().size(), 1U);
        schedule.answered(CommandId{13});
        QCOMPARE(schedule.outcomes().at(0).answered, 0U);
        QCOMPARE(schedule.outcomes().at(1).answered, 2U);
        QCOMPARE(schedule.next(), Instant::max());
    }

    void aSilentNodeHangsOnlyIfNeitherWorkNorItsShareExplainsIt() {
        const NodeId node(1);
        Watchdog watchdog(10s, 0.01);
        watchdog.heard(node, 100s);
        for (int round = 1; round < 20; ++round) QVERIFY(watchdog.suspects().empty());
        QCOMPARE(watchdog.suspects(), std::vector{node});
        const auto verdict = [&](ProcessState state, Seconds used) {
            return watchdog.verdict(node, {.state = state, .running = 100s + used}).value_or("slow");
        };
        COMPARE_TEXT(verdict(ProcessState::Running, 29s), "slow");
        VERIFY_CONTAINS(verdict(ProcessState::Running, 30s), "30 s of CPU");
        VERIFY_CONTAINS(verdict(ProcessState::WaitingForDisk, 0s), "silent for 10 s, and waits for the disk");
        // At this share, 0.2 s of CPU take 20 s.
        COMPARE_TEXT(verdict(ProcessState::Asleep, 200ms), "slow");
        for (int round = 0; round < 41; ++round) watchdog.suspects();
        VERIFY_CONTAINS(verdict(ProcessState::Asleep, 200ms), "is blocked");
        watchdog.excuse(node);
        QVERIFY(watchdog.suspects().empty());
    }
};

const Suite<LoadTest> suite("load_test");

}  // namespace perdix::test::load_test

#include "load_test.moc"
