// Connections between processes, played by one thread.
#include "core/runtime/net/acceptor.h"
#include "core/runtime/wire/rows.h"
#include "tests/runtime/endpoint.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"

namespace perdix::test::network_test {

using namespace runtime;

namespace {

template <class Done>
void turnUntil(std::initializer_list<Endpoint*> endpoints, Done done) {
    while (!done()) {
        for (Endpoint* endpoint : endpoints) endpoint->turn();
    }
}

/// Has a port, but not the secret.
struct Listener {
    Socket accept() {
        std::optional<Socket> socket;
        while (!socket) socket = sockets.accept();
        return std::move(*socket);
    }

    SocketFactory sockets{Contact{}, 4096};
};

std::string readFrom(Socket& socket, std::size_t count) {
    std::string bytes(count, '\0');
    socket.non_blocking(false);
    bytes.resize(socket.read_some(asio::buffer(bytes)));
    return bytes;
}

bool isClosed(Socket& socket) {
    char byte = 0;
    std::error_code error;
    socket.read_some(asio::buffer(&byte, 1), error);
    return error && error != asio::error::would_block;
}

}  // namespace

class NetworkTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aBudgetSplitsFramesBetweenRowsAndIsSharedAmongPeers() {
        struct Splitter : Endpoint {
            using Endpoint::Endpoint;
            std::size_t firstRows(const Frame& frame, std::size_t wanted) override {
                return lengthOfFirstRows(frame, {.columns = {TypeKind::Address}}, wanted);
            }
        };
        Splitter node(0);
        Endpoint peer(1);
        peer.transport.setContact(node.id, node.transport.contact());
        peer.send(node.id, "aaaabbbbccccdddd");
        peer.transport.flush();
        while (node.heard.empty()) {
            node.transport.wait(Instant::max());
            node.transport.deliver(node, 1);
        }
        node.send(node.id, "111122223333");
        node.transport.flush();
        QVERIFY(node.transport.deliver(node, 10).leftSome);
        QVERIFY(!node.transport.deliver(node, 10).leftSome);
        QCOMPARE(node.heard, (std::vector<std::string>{"aaaa", "11112222", "bbbb", "3333", "ccccdddd"}));
        QCOMPARE(node.transport.received()[ChannelId(5)].bytes, 28 + 2 * frameHeaderSize);
    }

    void channelsShareAWriteByTheirBytes() {
        Endpoint sender(0);
        Endpoint receiver(1);
        sender.transport.setContact(receiver.id, receiver.transport.contact());
        const auto add = [&](int channel, std::size_t bytes) {
            const std::string row(bytes - frameHeaderSize, '.');
            putBytes(
                sender.transport.outboxes().to(receiver.id).addRow(FrameKind::Message, ChannelId(channel), row.size()),
                row);
        };
        add(0, 300);
        add(1, 100);
        sender.transport.flush();
        add(1, 20);
        turnUntil({&sender, &receiver}, [&] { return receiver.heard.size() == 3; });

        TrafficCount& sent = sender.transport.sent();
        QCOMPARE(sent.calls, 2U);
        QCOMPARE(sent[ChannelId(0)].calls, 0.75);
        QCOMPARE(sent[ChannelId(1)].calls, 1.25);
        QCOMPARE(sent[ChannelId(1)].bytes, 120U);
        QCOMPARE(receiver.transport.received()[ChannelId(1)].bytes, 120U);
    }

    void peersThatFloodEachOtherLoseNothingAndKeepTheOrder() {
        Endpoint left(0);
        Endpoint right(1);
        left.transport.setContact(NodeId(1), right.transport.contact());
        right.transport.setContact(NodeId(0), left.transport.contact());
        // Far more than the system buffers, so that both must read while their writes wait.
        std::vector<std::string> sent;
        for (int number = 0; number < 2000; ++number) {
            sent.push_back(std::to_string(number) + std::string(10'000, '.'));
            left.send(NodeId(1), sent.back());
            right.send(NodeId(0), sent.back());
        }
        turnUntil({&left, &right}, [&] { return std::min(left.heard.size(), right.heard.size()) >= sent.size(); });
        QVERIFY(left.heard == sent);
        QVERIFY(right.heard == sent);
    }

    void ownMessagesCanBeTakenWhileOthersStillWait() {
        Endpoint first(0);
        Endpoint second(1);
        first.transport.setContact(second.id, second.transport.contact());
        first.send(second.id, "one");
        first.send(first.id, "nudge");
        first.transport.deliverOwn(first);
        first.transport.deliverOwn(first);
        QCOMPARE(first.heard, std::vector<std::string>{"nudge"});
        QVERIFY(first.transport.backlog(second.id) > 0);
        first.send(second.id, "two");
        turnUntil({&first, &second}, [&] { return second.heard.size() == 2; });
        QCOMPARE(first.heard.size(), 1);
    }

    void framesThatAreTakenBackNeverLeave() {
        Endpoint self(0);
        self.send(NodeId(0), "taken back");
        self.transport.discardUnflushed();
        self.send(NodeId(0), "sent");
        self.turn();
        QCOMPARE(self.heard, std::vector<std::string>{"sent"});
    }

    void aConnectionWithoutTheSecretIsClosedAndNothingElse() {
        Endpoint node(0);
        Endpoint stranger(1, "sacred");
        Endpoint member(1);
        for (Endpoint* sender : {&stranger, &member}) sender->transport.setContact(NodeId(0), node.transport.contact());
        stranger.send(NodeId(0), "forged");
        turnUntil({&stranger, &node}, [&] { return !stranger.lost.empty(); });
        member.send(NodeId(0), "real");
        turnUntil({&member, &node}, [&] { return !node.heard.empty(); });
        QCOMPARE(node.heard, std::vector<std::string>{"real"});
        QVERIFY(node.lost.empty());
    }

    void anOverheardHelloHidesTheSecretAndOpensNothing() {
        Listener impostor;
        Endpoint member(1);
        member.transport.setContact(NodeId(2), impostor.sockets.contact());
        member.send(NodeId(2), "for the dead");
        member.transport.flush();
        Socket overheard = impostor.accept();
        const std::string hello = readFrom(overheard, Handshake::helloSize());
        QVERIFY(hello.find("secret") == std::string::npos);

        // It is no answer to the member, and no opening to a third node.
        ByteQueue forgery;
        forgery.append(hello);
        appendMessage(forgery, "forged");
        Endpoint third(0);
        Socket replay = impostor.sockets.dial(third.transport.contact()).value();
        for (Socket* socket : {&overheard, &replay}) socket->write_some(asio::buffer(forgery.bytes()));
        turnUntil({&member, &third}, [&] { return !member.lost.empty() && isClosed(replay); });
        QVERIFY(member.heard.empty() && third.heard.empty());
    }

    void aHelloIsGoodOnlyOnce() {
        Endpoint node(0);
        Endpoint member(1);
        Endpoint copy(1);
        for (Endpoint* sender : {&member, &copy}) sender->transport.setContact(node.id, node.transport.contact());
        member.send(node.id, "first");
        turnUntil({&member, &node}, [&] { return !node.heard.empty(); });
        copy.send(node.id, "replayed");
        turnUntil({&copy, &node}, [&] { return !copy.lost.empty(); });
        QCOMPARE(node.heard, std::vector<std::string>{"first"});
        QVERIFY(node.lost.empty());
    }

    void aPeerThatRestartsIsReachedAgain() {
        Endpoint node(0);
        std::optional<Endpoint> peer(1);
        node.transport.setContact(peer->id, peer->transport.contact());
        node.send(peer->id, "first");
        turnUntil({&node, &*peer}, [&] { return !peer->heard.empty(); });
        const Contact old = peer->transport.contact();
        peer.emplace(1, "secret", FlowLimits(), Incarnation{1});
        turnUntil({&node}, [&] { return !node.lost.empty(); });
        node.send(peer->id, "while it is down");
        node.turn();

        node.transport.setContact(peer->id, peer->transport.contact(), Incarnation{1});
        node.transport.setContact(peer->id, old, firstIncarnation);
        node.send(peer->id, "second");
        turnUntil({&node, &*peer}, [&] { return !peer->heard.empty(); });
        QCOMPARE(peer->heard, std::vector<std::string>{"second"});
    }

    void aRestartedPeerGetsNoneOfTheOldBacklogAndOutlivesTheOldLink() {
        Endpoint node(0);
        std::optional<Endpoint> old(1);
        node.transport.setContact(old->id, old->transport.contact());
        for (int count = 0; count < 40; ++count) node.send(old->id, std::string(100'001, 'x'));
        node.turn();
        QVERIFY(node.transport.backlog(old->id) > 0);

        Endpoint next(1, "secret", {}, Incarnation{1});
        next.transport.setContact(node.id, node.transport.contact());
        next.send(node.id, "back");
        turnUntil({&node, &next}, [&] { return !node.heard.empty(); });
        old.reset();
        for (const char* text : {"one", "two"}) {
            node.send(next.id, text);
            turnUntil({&node, &next}, [&] { return !node.lost.empty() || std::ranges::count(next.heard, text) > 0; });
        }
        QCOMPARE(next.heard, (std::vector<std::string>{"one", "two"}));
    }

    void aHelloForAnEarlierIncarnationOpensNothing() {
        Endpoint node(0, "secret", {}, Incarnation{1});
        Endpoint member(1);
        member.transport.setContact(node.id, node.transport.contact());
        member.send(node.id, "replayed");
        turnUntil({&member, &node}, [&] { return !member.lost.empty() || !node.heard.empty(); });
        QVERIFY(node.heard.empty());
    }

    void delayedFramesComeLateAndInOrderEvenIfTheirSenderHasLeft() {
        constexpr auto delay = std::chrono::milliseconds(30);
        Endpoint node(0);
        std::vector<Instant> sent;
        std::optional<Endpoint> sender(1);
        sender->transport.setContact(node.id, node.transport.contact());
        sender->transport.setDelay(delay);
        const auto turnAndCheck = [&] {
            node.turn();
            QVERIFY(node.heard.empty() || Clock::now() >= sent.at(node.heard.size() - 1) + delay);
        };
        for (int number = 0; number < 50; ++number) {
            sender->send(node.id, std::to_string(number));
            sent.push_back(Clock::now());
            sender->turn();
            turnAndCheck();
        }
        sender.reset();
        while (node.lost.empty()) turnAndCheck();
        QCOMPARE(node.heard.size(), sent.size());
        for (std::size_t number = 0; number < sent.size(); ++number)
            QCOMPARE(node.heard[number], std::to_string(number));
    }

    void aPeerThatLeavesIsHeardToTheEndAndThenReported() {
        Endpoint node(0);
        {
            Endpoint leaver(2);
            leaver.transport.setContact(NodeId(0), node.transport.contact());
            leaver.send(NodeId(0), "bye");
            leaver.transport.flush();
        }
        turnUntil({&node}, [&] { return !node.lost.empty(); });
        QCOMPARE(node.heard, std::vector<std::string>{"bye"});
        QCOMPARE(node.lost, std::vector{NodeId(2)});
    }
};

const Suite<NetworkTest> suite("network_test");

}  // namespace perdix::test::network_test

#include "network_test.moc"
