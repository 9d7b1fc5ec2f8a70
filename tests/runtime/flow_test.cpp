// Flow control, with small limits. One thread turns every endpoint, so a slow one is one that is turned less often.
#include <deque>

#include "core/runtime/node/flow_order.h"
#include "tests/runtime/endpoint.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::flow_test {

using namespace runtime;
using namespace std::chrono_literals;

namespace {

/// No peer counts as stopped, and no backpressured process gets a full turn, so progress is owed to the order alone.
constexpr FlowLimits small{.read = 4 << 10, .systemBuffer = 64 << 10, .backlog = 16 << 10, .timeout = 24h};
constexpr std::size_t messageSize = 1000;
constexpr NodeId controller{0};
constexpr NodeId first{1};
constexpr NodeId second{2};
constexpr NodeId third{3};
constexpr Instant origin{1h};

std::string numbered(std::size_t number, char hopsLeft = 0) {
    std::string message = hopsLeft + std::to_string(number);
    message.resize(messageSize, '.');
    return message;
}

std::vector<std::string> numberedUpTo(std::size_t count) {
    std::vector<std::string> messages(count);
    for (std::size_t number = 0; number < count; ++number) messages[number] = numbered(number);
    return messages;
}

/// Keeps a message that has no hops left, and passes on any other.
struct Relay : Endpoint {
    using Endpoint::Endpoint;

    void received(NodeId from, const Frame& frame) override {
        if (frame.payload.front() == 0) return Endpoint::received(from, frame);
        std::string message(frame.payload);
        --message.front();
        for (int copy = 0; copy < copies; ++copy) send(next, message);
        largestBacklog = std::max(largestBacklog, transport.backlog(next));
    }

    NodeId next;
    int copies = 1;
    std::size_t largestBacklog = 0;
};

/// Three relays in the given order, and a controller that knows of none.
struct Relays {
    explicit Relays(const std::vector<NodeId>& order = {controller, first, second, third},
                    const FlowLimits& limits = small) {
        for (int self = 0; self < 4; ++self) all.emplace_back(self, "secret", limits);
        for (Relay& relay : all) {
            for (const Relay& peer : all) relay.transport.setContact(peer.id, peer.transport.contact());
            if (relay.id != controller) relay.transport.setOrder(order);
        }
    }

    Relay& operator[](NodeId id) { return all[id.index]; }
    void turn(std::initializer_list<NodeId> ids) {
        for (const NodeId id : ids) all[id.index].turn(0ms);
    }

    std::deque<Relay> all;
};

FlowControl controlOfSecond() {
    FlowControl flow(second, {.backlog = 10, .timeout = 4s});
    flow.setOrder({controller, first, second, third});
    return flow;
}

std::vector<NodeId> admitted(FlowControl& flow, Instant now) {
    flow.beginTurn(now);
    std::vector ids{controller, first, second, third};
    std::erase_if(ids, [&](NodeId id) { return !flow.admits(id); });
    return ids;
}

[[noreturn]] void turnForEver(Relays& relays) {
    while (true) relays.turn({first, second});
}

}  // namespace

class FlowTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void whomAProcessReadsDependsOnWhomItWaitsFor() {
        const std::vector<std::pair<NodeId, std::vector<NodeId>>> cases{
            {controller, {}}, {first, {}}, {second, {second}}, {third, {third}}};
        for (const auto& [awaited, expected] : cases) {
            FlowControl flow = controlOfSecond();
            flow.noteBacklog(awaited, 11, false, origin);
            QCOMPARE(admitted(flow, origin), expected);
            flow.noteBacklog(awaited, 10, true, origin);
            QCOMPARE(admitted(flow, origin).size(), 4U);
        }
    }

    void aBackpressuredProcessTakesAFullTurnNowAndThen() {
        FlowControl flow = controlOfSecond();
        flow.noteBacklog(first, 11, false, origin);
        QCOMPARE(flow.beginTurn(origin), origin + 1s);
        QCOMPARE(admitted(flow, origin + 1s).size(), 4U);
        QCOMPARE(admitted(flow, origin + 1s).size(), 0U);
    }

    void aStoppedPeerIsNotWaitedForUntilItMovesAgainButTheControllerIs() {
        FlowControl flow = controlOfSecond();
        flow.noteBacklog(first, 11, false, origin);
        flow.noteBacklog(first, 99, false, origin + 3s);
        QCOMPARE(admitted(flow, origin + 4s).size(), 4U);
        flow.noteBacklog(first, 98, true, origin + 5s);
        QCOMPARE(admitted(flow, origin + 5s).size(), 0U);

        flow.noteBacklog(controller, 11, false, origin + 5s);
        QVERIFY(flow.isStopped(first, origin + 1h));
        QVERIFY(!flow.isStopped(controller, origin + 1h));
    }

    void theOrderFollowsCommandsWhateverTheNames() {
        const ProgramPtr program = load(R"(
            .component a
            back@to(n) :~ last(n), z(to)
            .component m 2
            last@to(n) :~ middle(n), a(to)
            .component z
            .input put(n)
            middle@to(n) :~ put(n), m(to)
            middle@to(n + 1) :~ back(n), m(to))");
        const Deployment deployment(program->syntax, 1);
        std::string names;
        for (const NodeId id : flowOrder(*program, deployment)) names += deployment[id].name + " ";
        COMPARE_TEXT(names, "client[0] z[0] m[0] m[1] a[0] ");
    }

    void aPausedAndThenSlowConsumerHoldsUpTheWholeChainAndLosesNothing() {
        constexpr std::size_t count = 3000;
        Relays relays;
        relays[first].next = second;
        relays[second].next = third;
        for (std::size_t number = 0; number < count; ++number) relays[controller].send(first, numbered(number, 2));

        while (!relays[first].transport.isBackpressured()) relays.turn({controller, first, second});
        for (std::size_t round = 0; round < count; ++round) relays.turn({controller, first, second});
        QVERIFY(relays[controller].transport.backlog(first) > count * messageSize / 2);

        for (int round = 0; relays[third].heard.size() < count; ++round) {
            relays.turn({controller, first, second});
            if (round % 4 == 0) relays.turn({third});
        }
        QVERIFY(relays[third].heard == numberedUpTo(count));
        for (const NodeId id : {first, second}) {
            QVERIFY(relays[id].largestBacklog <= small.backlog + small.read + 2 * messageSize);
        }
    }

    void aCycleWithEveryBacklogFullDrainsInAnyOrder() {
        constexpr std::size_t count = 500;
        for (const int length : {1, 2, 3}) {
            std::vector order{controller, first, second, third};
            do {
                Relays relays(order);
                for (int member = 1; member <= length; ++member) {
                    Relay& relay = relays[NodeId(member)];
                    relay.next = NodeId(member % length + 1);
                    for (std::size_t number = 0; number < count; ++number) relay.send(relay.next, numbered(number, 4));
                    relay.transport.flush();
                    QVERIFY(relay.transport.backlog(relay.next) > small.backlog);
                }
                for (int member = 1; member <= length; ++member) {
                    while (relays[NodeId(member)].heard.size() < count) relays.turn({first, second, third});
                    QVERIFY(relays[NodeId(member)].heard == numberedUpTo(count));
                }
            } while (std::next_permutation(order.begin() + 1, order.end()));
        }
    }

    void aStoppedPeerIsGivenUpAtTheCeilingAndTheOthersAreServed() {
        constexpr std::size_t count = 1000;
        FlowLimits limits = small;
        limits.timeout = 0s;
        limits.ceiling = 100 * messageSize;
        Relays relays({controller, first, second, third}, limits);
        for (std::size_t number = 0; number < count; ++number) {
            for (const NodeId to : {second, third}) relays[first].send(to, numbered(number));
            while (relays[second].heard.size() <= number) relays.turn({first, second});
            QVERIFY(relays[first].transport.backlog(third) <= limits.ceiling);
        }
        QVERIFY(relays[second].heard == numberedUpTo(count));
        QCOMPARE(relays[first].givenUp, std::vector{third});
    }

    void aCycleThatAmplifiesFailsAtTheCeiling() {
        FlowLimits limits = small;
        limits.ceiling = 1 << 20;
        for (const NodeId other : {first, second}) {
            Relays relays({controller, first, second, third}, limits);
            relays[first].next = other;
            relays[second].next = first;
            relays[first].copies = 2;
            relays[first].send(other, numbered(0, 127));
            QVERIFY_THROWS_EXCEPTION(std::runtime_error, turnForEver(relays));
            QVERIFY(relays[first].largestBacklog <= limits.ceiling + 4 * small.read);
        }
    }
};

const Suite<FlowTest> suite("flow_test");

}  // namespace perdix::test::flow_test

#include "flow_test.moc"
