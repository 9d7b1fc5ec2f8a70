#include "core/cluster/launch/shipped_program.h"
#include "core/cluster/net/network.h"
#include "core/cluster/net/rows.h"
#include "tests/cluster/endpoint.h"
#include "tests/support/checks.h"

using namespace perdix;
using namespace perdix::test;

namespace {

constexpr const char* everyType = R"(
.component a 2
.input put(number, text, address, pair, set)
.send put@a[0](-7, "tea", a[1], (1, "x"), {2, 3})
)";

const std::vector<Value> oneOfEach{{std::int64_t{-7}},
                                   {std::string("t\0a", 3)},
                                   {Address{"a", 1}},
                                   {Tuple{{{std::int64_t{1}}, {std::string("x")}}}},
                                   {Set{{{std::int64_t{2}}, {std::int64_t{3}}}}}};

std::string rowOf(const std::vector<Value>& values, const Executable& executable) {
    ByteQueue row;
    for (const Value& value : values) appendValue(row, value, executable.deployment());
    return std::string(row.bytes());
}

template <class Done>
void turnUntil(std::initializer_list<Endpoint*> endpoints, Done done) {
    while (!done()) {
        for (Endpoint* endpoint : endpoints) endpoint->turn();
    }
}

}  // namespace

class WireTest : public QObject {
    Q_OBJECT

private slots:
    void aFrameAppearsOnlyWhenWhole() {
        ByteQueue out;
        appendMessage(out, "hello");
        for (std::size_t size = 0; size < out.size(); ++size) QVERIFY(!firstFrame(out.bytes().substr(0, size)));
        appendMessage(out, "next");
        const Frame frame = firstFrame(out.bytes()).value();
        QCOMPARE(frame.kind, FrameKind::Message);
        QCOMPARE(frame.channel, ChannelId(5));
        QCOMPARE(frame.payload, "hello");
        QCOMPARE(firstFrame(out.bytes().substr(frame.size())).value().payload, "next");
    }

    void aBadHeaderIsRefusedBeforeItsPayloadComes() {
        QVERIFY_THROWS_EXCEPTION(WireError, firstFrame(std::string("\xFF\xFF\xFF\x7F\0\0\0\0", 8)));
        QVERIFY_THROWS_EXCEPTION(WireError, firstFrame(std::string("\1\0\0\0\x7F\0\0\0", 8)));
    }

    void aQueueKeepsItsBytesWhileItMovesAndGrows() {
        ByteQueue queue;
        std::string expected;
        for (std::size_t step = 0; step < 500; ++step) {
            const std::string more(step % 37, static_cast<char>(step));
            queue.append(more);
            expected += more;
            const std::size_t taken = std::min(step % 41, expected.size());
            queue.consume(taken);
            expected.erase(0, taken);
            QCOMPARE(queue.bytes(), expected);
        }
    }

    void everyTypeSurvivesTheWire() {
        const ExecutablePtr executable = compileShipped(everyType, "");
        const std::string row = rowOf(oneOfEach, *executable);
        const Frame frame{FrameKind::Message, ChannelId(0), row};
        QCOMPARE(readFacts(frame, *executable), (std::vector<Fact>{{"put", oneOfEach}}));

        Heap heap;
        const RowCodec codec(executable->channels()[frame.channel], executable->deployment());
        std::vector<Word> words(codec.width());
        ByteReader reader(row);
        codec.read(reader, heap, words.data());
        std::string again(codec.sizeOf(words, heap), '?');
        codec.write(again.data(), words, heap);
        QCOMPARE(again, row);
    }

    void rowsOfOneChannelShareAFrameOfBoundedLength() {
        WireOutbox outbox;
        const auto add = [&](FrameKind kind, int channel, std::string_view row) {
            putBytes(outbox.addRow(kind, ChannelId(channel), row.size()), row);
        };
        const std::string longRow(WireOutbox::longestRun, 'x');
        for (const char* row : {"a", "b"}) add(FrameKind::Message, 1, row);
        add(FrameKind::Repeat, 1, "c");
        add(FrameKind::Repeat, 2, "d");
        appendMessage(outbox.frames(), "between");
        add(FrameKind::Repeat, 2, "e");
        add(FrameKind::Repeat, 2, longRow);
        for (const char* row : {"", ""}) add(FrameKind::Message, 3, row);

        std::vector<std::string> payloads;
        while (const std::optional<Frame> frame = firstFrame(outbox.frames().bytes())) {
            payloads.emplace_back(frame->payload);
            outbox.frames().consume(frame->size());
        }
        QCOMPARE(payloads, (std::vector<std::string>{"ab", "c", "d", "between", "e", longRow, "", ""}));
    }

    void aFrameOfRowsWithoutColumnsHoldsOne() {
        const auto takeNothing = [](ByteReader& /*reader*/) {};
        QCOMPARE(forEachRow({}, takeNothing), 1U);
        QVERIFY_THROWS_EXCEPTION(WireError, forEachRow({.payload = "x"}, takeNothing));
    }

    void aBudgetSplitsFramesBetweenRowsAndIsSharedAmongPeers() {
        struct Splitter : Endpoint {
            using Endpoint::Endpoint;
            std::size_t firstRows(const Frame& frame, std::size_t wanted) override {
                return lengthOfFirstRows(frame, {.columns = {TypeKind::Address}}, wanted);
            }
        };
        Splitter node(0);
        Endpoint peer(1);
        peer.network.setPort(node.id, node.network.port());
        peer.send(node.id, "aaaabbbbccccdddd");
        peer.network.flush();
        while (node.heard.empty()) {
            node.network.wait(Instant::max());
            node.network.deliver(node, 1);
        }
        node.send(node.id, "111122223333");
        node.network.flush();
        QVERIFY(node.network.deliver(node, 10).leftSome);
        QVERIFY(!node.network.deliver(node, 10).leftSome);
        QCOMPARE(node.heard, (std::vector<std::string>{"aaaa", "11112222", "bbbbcccc", "3333", "dddd"}));
        QCOMPARE(node.network.received()[ChannelId(5)].bytes, 28 + 2 * frameHeaderSize);
    }

    void channelsShareAWriteByTheirBytes() {
        Endpoint sender(0);
        Endpoint receiver(1);
        sender.network.setPort(receiver.id, receiver.network.port());
        const auto add = [&](int channel, std::size_t bytes) {
            const std::string row(bytes - frameHeaderSize, '.');
            putBytes(sender.network.outbox(receiver.id).addRow(FrameKind::Message, ChannelId(channel), row.size()),
                     row);
        };
        add(0, 300);
        add(1, 100);
        sender.network.flush();
        add(1, 20);
        turnUntil({&sender, &receiver}, [&] { return receiver.heard.size() == 3; });

        TrafficCount& sent = sender.network.sent();
        QCOMPARE(sent.calls, 2U);
        QCOMPARE(sent[ChannelId(0)].calls, 0.75);
        QCOMPARE(sent[ChannelId(1)].calls, 1.25);
        QCOMPARE(sent[ChannelId(1)].bytes, 120U);
        QCOMPARE(receiver.network.received()[ChannelId(1)].bytes, 120U);
    }

    void aPayloadMustBeWholeRowsOfItsChannel() {
        const ExecutablePtr executable = compileShipped(everyType, "");
        const auto read = [&](const std::string& payload, int channel = 0) {
            return readFacts({FrameKind::Message, ChannelId(channel), payload}, *executable);
        };
        const std::string row = rowOf(oneOfEach, *executable);
        for (std::size_t size = 0; size < row.size(); ++size)
            QVERIFY_THROWS_EXCEPTION(WireError, read(row.substr(0, size)));
        QCOMPARE(read(row + row).size(), 2U);
        QVERIFY_THROWS_EXCEPTION(WireError, read(row + "x"));
        QVERIFY_THROWS_EXCEPTION(WireError, read(row, 99));

        std::string strangeAddress = row;
        strangeAddress[rowOf({oneOfEach[0], oneOfEach[1]}, *executable).size()] = 99;
        QVERIFY_THROWS_EXCEPTION(WireError, read(strangeAddress));
    }

    void controlMessagesSurviveTheWire() {
        const control::Setup setup{"text", "seed", {80, 65535}, 0.05, "folder", true};
        ByteQueue out;
        control::write(out, setup);
        Frame frame = firstFrame(out.bytes()).value();
        const auto copy = control::read<control::Setup>(frame);
        QVERIFY(control::Setup::fields(copy) == control::Setup::fields(setup));

        QVERIFY_THROWS_EXCEPTION(WireError, control::read<control::Status>(frame));
        frame.payload.remove_suffix(1);
        QVERIFY_THROWS_EXCEPTION(WireError, control::read<control::Setup>(frame));
    }

    void ticketsAreChecked() {
        const std::string text = toString(Ticket{NodeId(2), 5, NodeId(0), 4000, "abc"});
        COMPARE_TEXT(toString(parseTicket(text).value()), text);
        QVERIFY(!parseTicket(""));
        QVERIFY(!parseTicket("5 5 0 4000 abc"));
        QVERIFY(!parseTicket("2 5 0 70000 abc"));
    }

    void peersThatFloodEachOtherLoseNothingAndKeepTheOrder() {
        Endpoint left(0);
        Endpoint right(1);
        left.network.setPort(NodeId(1), right.network.port());
        right.network.setPort(NodeId(0), left.network.port());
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
        first.network.setPort(second.id, second.network.port());
        first.send(second.id, "one");
        first.send(first.id, "nudge");
        first.network.deliverOwn(first);
        first.network.deliverOwn(first);
        QCOMPARE(first.heard, std::vector<std::string>{"nudge"});
        QVERIFY(first.network.backlog(second.id) > 0);
        first.send(second.id, "two");
        turnUntil({&first, &second}, [&] { return second.heard.size() == 2; });
        QCOMPARE(first.heard.size(), 1);
    }

    void framesThatAreTakenBackNeverLeave() {
        Endpoint self(0);
        self.send(NodeId(0), "taken back");
        self.network.discardUnflushed();
        self.send(NodeId(0), "sent");
        self.turn();
        QCOMPARE(self.heard, std::vector<std::string>{"sent"});
    }

    void aConnectionWithoutTheSecretIsClosedAndNothingElse() {
        Endpoint node(0);
        Endpoint stranger(1, "sacred");
        Endpoint member(1);
        for (Endpoint* sender : {&stranger, &member}) sender->network.setPort(NodeId(0), node.network.port());
        stranger.send(NodeId(0), "forged");
        turnUntil({&stranger, &node}, [&] { return !stranger.lost.empty(); });
        member.send(NodeId(0), "real");
        turnUntil({&member, &node}, [&] { return !node.heard.empty(); });
        QCOMPARE(node.heard, std::vector<std::string>{"real"});
        QVERIFY(node.lost.empty());
    }

    void aPeerThatLeavesIsHeardToTheEndAndThenReported() {
        Endpoint node(0);
        {
            Endpoint leaver(2);
            leaver.network.setPort(NodeId(0), node.network.port());
            leaver.send(NodeId(0), "bye");
            leaver.network.flush();
        }
        turnUntil({&node}, [&] { return !node.lost.empty(); });
        QCOMPARE(node.heard, std::vector<std::string>{"bye"});
        QCOMPARE(node.lost, std::vector{NodeId(2)});
    }
};

QTEST_APPLESS_MAIN(WireTest)
#include "wire_test.moc"
