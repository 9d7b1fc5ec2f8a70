// Node drivers that are served by hand. There is no socket and no file here, and every time is made up.
#include <algorithm>
#include <deque>
#include <map>
#include <sstream>

#include "core/runtime/driver/node_driver.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::driver_test {

using namespace runtime;
using namespace std::chrono_literals;

namespace {

constexpr Instant runStart{1h};
constexpr Duration linkLatency = 1ms;

constexpr const char* loggedCommit = R"(
    everyone(count<r>) :- replica(r)

    .component leader
    .input put(client, id)
    .output done(id)
    store@r(me, client, id) :~ put(client, id), replica(r), self(me)
    acks(r, client, id) :- ack(r, client, id)
    .persist acks
    tally(client, id, count<r>) :- acks(r, client, id)
    .log committed
    committed(client, id) :- ack(_, client, id), tally(client, id, n), everyone(n)
    done@client(id) :~ committed(client, id)

    .component replica 2
    .log stored
    stored(from, client, id) :- store(from, client, id)
    ack@from(me, client, id) :~ stored(from, client, id), self(me)

    .send put@leader[0](client[0], 1))";

constexpr const char* beating = R"(
    .component heart
    .output beat()
    .timer pulse 10ms
    beat@c() :~ pulse(), client(c))";

std::optional<Frame> takeFirstFrame(std::string_view& bytes) {
    const std::optional<Frame> frame = firstFrame(bytes);
    if (frame) bytes.remove_prefix(frame->size());
    return frame;
}

/// Runs every node of a program under one event queue, and plays the client.
class VirtualCluster {
public:
    explicit VirtualCluster(const ProgramPtr& program, DriverOptions options = {})
        : executable_(std::make_shared<const Executable>(program, CompileOptions{})),
          client_(executable_->deployment().clients().front()) {
        options.controller = client_;
        options.printsLog = true;
        for (const NodeId id : executable_->deployment().nodes().ids()) {
            options.self = id;
            if (id != client_) hosts_.try_emplace(id, executable_, options);
        }
    }

    void startAll() {
        for (const auto& [id, host] : hosts_) tell(id, control::Start{});
    }
    template <class Message>
    void tell(NodeId to, const Message& message) {
        ByteQueue bytes;
        control::write(bytes, message);
        post(client_, to, bytes);
    }
    /// Sends the program's first `.send` line.
    void sendInput(const std::vector<Value>& values) {
        const ClientInput& input = executable_->program().syntax.scenario.front();
        ByteQueue bytes;
        appendFrame(bytes, FrameKind::Message, executable_->channelOf(*input.message.relation()), [&] {
            for (const Value& value : values) appendValue(bytes, value, executable_->deployment());
        });
        post(client_, executable_->deployment().targetsOf(input).front(), bytes);
    }

    void runUntil(Duration end) {
        for (now_ = nextEvent(); now_ <= runStart + end; now_ = nextEvent()) {
            if (!inFlight_.empty() && inFlight_.front().arrival <= now_) {
                deliver(inFlight_.front());
                inFlight_.pop_front();
            }
            for (auto& [id, host] : hosts_) {
                if (host.nextTurn <= now_) finishTurn(id);
            }
        }
        now_ = runStart + end;
    }

    NodeId idOf(const std::string& component) const { return executable_->deployment().find({component, 0}).value(); }
    NodeDriver& driverOf(const std::string& component) { return hosts_.at(idOf(component)).driver; }
    std::size_t peerCount() const { return executable_->deployment().nodes().size(); }
    bool isIdle() const { return nextEvent() == Instant::max(); }

    /// A line for each log record and message, with its time in milliseconds, in the order in which they are due.
    std::string history;
    std::vector<control::Status> statuses;
    /// How often the client has received each.
    std::map<Fact, int> outputs;

private:
    struct Host {
        Host(const ExecutablePtr& executable, const DriverOptions& options)
            : outboxes(executable->deployment().nodes().size()), driver(executable, options, outboxes) {}

        Outboxes outboxes;
        NodeDriver driver;
        Instant nextTurn = Instant::max();
    };
    struct Packet {
        Instant arrival;
        NodeId from;
        NodeId to;
        std::string frames;
    };

    void post(NodeId from, NodeId to, const ByteQueue& frames) {
        inFlight_.push_back({now_ + linkLatency, from, to, std::string(frames.bytes())});
    }

    Instant nextEvent() const {
        Instant next = inFlight_.empty() ? Instant::max() : inFlight_.front().arrival;
        for (const auto& [id, host] : hosts_) next = std::min(next, host.nextTurn);
        return std::max(next, now_);
    }

    void deliver(const Packet& packet) {
        std::string_view rest = packet.frames;
        while (const std::optional<Frame> frame = takeFirstFrame(rest)) {
            if (packet.to == client_ && frame->carriesRows()) {
                for (const Fact& fact : readFacts(*frame, *executable_)) ++outputs[fact];
            }
            if (packet.to != client_) {
                hosts_.at(packet.to).driver.receive(packet.from, *frame, now_);
                hosts_.at(packet.to).nextTurn = now_;
            } else if (!frame->carriesRows()) {
                statuses.push_back(control::read<control::Status>(*frame));
            }
        }
    }

    void finishTurn(NodeId id) {
        Host& host = hosts_.at(id);
        host.driver.tick(now_);
        const TurnResult result = host.driver.endTurn();
        host.nextTurn = result.nextTurn;
        const std::string when = std::to_string((now_ - runStart) / 1ms) + " " + executable_->deployment()[id].name;
        if (!result.logChanges.empty()) history += when + " logs " + std::string(result.logText);
        host.outboxes.flush([&](NodeId to, std::size_t /*offset*/) {
            ByteQueue& queue = host.outboxes.queue(to);
            std::string_view rest = queue.bytes();
            while (const std::optional<Frame> frame = takeFirstFrame(rest)) {
                if (!frame->carriesRows()) continue;
                for (const Fact& fact : readFacts(*frame, *executable_))
                    history += when + " sends " + toString(fact) + "\n";
            }
            post(id, to, queue);
            queue.clear();
        });
    }

    ExecutablePtr executable_;
    NodeId client_;
    std::map<NodeId, Host> hosts_;
    std::deque<Packet> inFlight_;
    Instant now_ = runStart;
};

void sendPut(VirtualCluster& cluster, std::int64_t id) {
    cluster.sendInput({{Address{"client", 0}}, {id}});
}

}  // namespace

class DriverTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aProtocolIsAnsweredAndEachRecordComesWithTheTurnOfItsMessage() {
        VirtualCluster cluster(load(loggedCommit));
        cluster.startAll();
        sendPut(cluster, 7);
        cluster.runUntil(1s);
        COMPARE_TEXT(cluster.history,
                     "1 leader[0] sends store(leader[0], client[0], 7)\n"
                     "1 leader[0] sends store(leader[0], client[0], 7)\n"
                     "2 replica[1] logs stored(leader[0], client[0], 7)\n"
                     "2 replica[1] sends ack(replica[1], client[0], 7)\n"
                     "2 replica[0] logs stored(leader[0], client[0], 7)\n"
                     "2 replica[0] sends ack(replica[0], client[0], 7)\n"
                     "3 leader[0] logs committed(client[0], 7)\n"
                     "3 leader[0] sends done(7)\n");
        QVERIFY(cluster.isIdle());
    }

    void aMessageStartsANodeThatHasNotHadItsStart() {
        VirtualCluster cluster(load(loggedCommit), {.logs = false});
        sendPut(cluster, 7);
        cluster.runUntil(1s);
        VERIFY_CONTAINS(cluster.history, "3 leader[0] sends done(7)");
        QVERIFY(cluster.history.find(" logs ") == std::string::npos);
    }

    void timersFollowTheTimeThatIsGiven() {
        VirtualCluster cluster(load(beating));
        cluster.runUntil(100ms);
        QVERIFY(cluster.isIdle());
        cluster.startAll();
        cluster.runUntil(135ms);
        COMPARE_TEXT(cluster.history,
                     "111 heart[0] sends beat()\n121 heart[0] sends beat()\n131 heart[0] sends beat()\n");
    }

    void aTimerWithARangeDrawsEachPeriodAnewOnEachNode() {
        VirtualCluster cluster(load(R"(
            .component heart 2
            .output beat()
            .timer pulse 150ms..300ms
            beat@c() :~ pulse(), client(c))"));
        cluster.startAll();
        cluster.runUntil(30s);
        std::map<std::string, std::vector<int>> periods;
        std::map<std::string, int> last{{"heart[0]", 1}, {"heart[1]", 1}};
        std::istringstream lines(cluster.history);
        int time = 0;
        for (std::string node, rest; lines >> time >> node && std::getline(lines, rest);)
            periods[node].push_back(time - std::exchange(last[node], time));
        QCOMPARE(periods.size(), 2U);
        for (const auto& [node, drawn] : periods) {
            const auto [shortest, longest] = std::ranges::minmax(drawn);
            QVERIFY(shortest >= 150 && shortest < 165 && longest > 285 && longest <= 300);
        }
        QVERIFY(periods["heart[0]"] != periods["heart[1]"]);
    }

    void aMessageThatStaysTrueIsSentAgainWhenAPeerHasRestarted() {
        VirtualCluster cluster(load(R"(
            .component a
            news@p(1) :~ b(p)
            .component b
            .output told(n)
            told@c(n) :~ news(n), client(c))"),
                               {.peersMayRestart = true});
        cluster.startAll();
        cluster.runUntil(1s);
        QVERIFY(cluster.isIdle());
        NodeDriver& driver = cluster.driverOf("a");
        const auto sent = [&] {
            std::uint64_t facts = 0;
            for (const ChannelFacts& channel : driver.counters().facts) facts += channel.sent;
            return facts;
        };
        const std::uint64_t before = sent();
        driver.peerRestarted();
        driver.tick(runStart + 1s);
        QVERIFY(sent() > before);
        QCOMPARE(driver.endTurn().nextTurn, Instant::max());
    }

    void aBackpressuredNodeFiresNoTimerUntilItIsFree() {
        VirtualCluster cluster(load(beating));
        cluster.startAll();
        cluster.runUntil(1ms);
        NodeDriver& driver = cluster.driverOf("heart");
        QVERIFY(!driver.tick(runStart + 35ms, Backpressure::On));
        QCOMPARE(driver.endTurn().nextTurn, runStart + 11ms);
        QVERIFY(driver.tick(runStart + 35ms));
        QCOMPARE(driver.endTurn().nextTurn, runStart + 41ms);
        QCOMPARE(driver.counters().facts.at(0).sent, 1U);
    }

    void oneSeedDropsTheSameMessagesEachTime() {
        const auto historyWith = [](std::uint32_t seed) {
            VirtualCluster cluster(load(beating), {.losses = {0.5}, .lossSeed = seed});
            cluster.startAll();
            cluster.runUntil(1s);
            return cluster.history;
        };
        COMPARE_TEXT(historyWith(1), historyWith(1));
        QVERIFY(historyWith(1) != historyWith(2));
    }

    void aReliableLinkDeliversEachMessageOnce() {
        const std::string relayed = R"(
            .component front
            .input put(client, id)
            .output done(id)
            pass@b(client, id) :~ put(client, id), back(b)
            .component back for front
            done@client(id) :~ pass(client, id)
            .send put@front[0](client[0], 1))";
        const auto outputsOf = [](const std::string& text, std::uint32_t seed) {
            const ProgramPtr program = load(text);
            const Executable executable(program, {});
            std::vector<double> losses(executable.channels().size());
            losses[executable.channelOf(*program->findRelation(ComponentId(0), "pass")).index] = 0.5;
            VirtualCluster cluster(program, {.losses = losses, .lossSeed = seed});
            cluster.startAll();
            for (std::int64_t id = 0; id < 300; ++id) {
                sendPut(cluster, id);
                if (id % 7 == 0) cluster.runUntil(id * 1ms);
            }
            cluster.runUntil(20s);
            return cluster.outputs;
        };
        for (std::uint32_t seed = 1; seed <= 20; ++seed) {
            const std::map<Fact, int> outputs = outputsOf(".reliable front\n" + relayed, seed);
            QCOMPARE(outputs.size(), 300U);
            QVERIFY(std::ranges::all_of(outputs, [](const auto& output) { return output.second == 1; }));
        }
        QVERIFY(outputsOf(relayed, 1).size() < 200);
    }

    void aProbeIsAnsweredOnceTheMessagesThatItNamesAreIn() {
        VirtualCluster cluster(load(loggedCommit), {.probed = true});
        control::Probe probe{true, std::vector<std::uint64_t>(cluster.peerCount())};
        probe.awaited[cluster.idOf("leader").index] = 1;
        cluster.tell(cluster.idOf("replica"), probe);
        cluster.runUntil(1s);
        QVERIFY(cluster.statuses.empty());
        sendPut(cluster, 7);
        cluster.runUntil(2s);
        QCOMPARE(cluster.statuses.size(), 1U);
        QCOMPARE(cluster.statuses.front().sent[cluster.idOf("leader").index], 1U);
    }

    void aNodeThatOnlyPassesMessagesOnTakesNoTickForThem_data() {
        QTest::addColumn<QString>("rule");
        QTest::addColumn<bool>("cutsThrough");
        const auto add = [](const char* rule, bool cutsThrough) { QTest::newRow(rule) << rule << cutsThrough; };
        add("out@to(c, n, s) :~ put(c, n, s), back(b), partition(b, n, to)", true);
        add("out@to(c, n, s) :~ put(c, n, s), back(b), partition(b, s, to)", true);
        add("out@to(c, n, s) :~ put(c, n, s), back(b), instance(b, 1), partition(b, c, to)", true);
        add("out@b(c, n, s) :~ put(c, n, s), back(b)", true);
        add("out@to(c, n, s) :~ put(c, n, s), back(b), partition(b, n / 2, to)", false);
        add("out@to(c, n, s) :~ put(c, n, s), back(b), partition(b, n, to), to != b", false);
        add("out@b(c, n, s) :~ put(c, n, s), back(b), instance(b, n)", false);
        add("out@b(c, n, s) :~ put(c, n, s), back(b), !odd(n)", true);
        add("out@b(c, n, s) :~ put(c, n, s), back(b), !many(n)", false);
        // There is one route, but it would take a million steps to find.
        add("out@b(c, n, s) :~ put(c, n, s), back(b), instance(b, 0), many(j), many(j + 999)", false);
        add("out@b(c, 0, s) :~ put(c, n, s), back(b), odd(n)\nout@b(c, n, s) :~ put(c, n, s), back(b), !odd(n)", true);
        add("out@b(c, 0, s) :~ put(c, _, s), back(b)\nout@b(c, n, s) :~ put(c, n, s), back(b)", false);
        add("seen(c, n, s) :- put(c, n, s)\nout@b(c, n, s) :~ seen(c, n, s), back(b)", true);
        add("seen(c, n, s) :- put(c, n, s)\nout@b(c, n, s) :~ seen(c, n, s), back(b)\n.log seen", false);
        add("out@b(c, n, s) :~ put(c, n, s), back(b), n > 3", false);
        add("out@b(c, 1, s) :~ put(c, 1, s), back(b)", true);
        add("out@b(c, 1, s) :~ put(c, _, s), back(b)", true);
        add("out@b(c, n, s) :~ put(c, n, s), back(b)\n.persist put", false);
    }

    void aNodeThatOnlyPassesMessagesOnTakesNoTickForThem() {
        QFETCH(const QString, rule);
        QFETCH(const bool, cutsThrough);
        const ProgramPtr program =
            load("odd(1)\nodd(3)\nmany(k) :- range(100, 1100, k)\n.component front\n.input put(c, n, s)\n" +
                 rule.toStdString() + R"(
            .component back 2 partitions 3
            .output got(where, n, s)
            got@c(me, n, s) :~ out(c, n, s), physicalAddress(me)
            .send put@front[0](client[0], 1, "a"))");
        const auto play = [&](const DriverOptions& options) {
            VirtualCluster cluster(program, options);
            for (std::int64_t n = 0; n < 20; ++n) cluster.sendInput({{Address{"client", 0}}, {n}, {std::to_string(n)}});
            cluster.runUntil(1s);
            return std::pair(cluster.outputs, cluster.driverOf("front").counters());
        };
        const auto [outputs, counters] = play({});
        const auto [expected, ofRules] = play({.followsRoutes = false});
        QVERIFY(!outputs.empty() && outputs == expected);
        QCOMPARE(counters.ticks < 20, cutsThrough);
        QCOMPARE(counters.rules.front().facts, ofRules.rules.front().facts);
        QVERIFY(ofRules.ticks >= 20);
    }

    void aFrameOutOfTurnIsRefused() {
        VirtualCluster cluster(load(beating));
        cluster.tell(cluster.idOf("heart"), control::Ready{});
        QVERIFY_THROWS_EXCEPTION(WireError, cluster.runUntil(1s));
    }
};

const Suite<DriverTest> suite("driver_test");

}  // namespace perdix::test::driver_test

#include "driver_test.moc"
