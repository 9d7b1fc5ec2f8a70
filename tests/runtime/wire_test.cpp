// Frames, rows and control messages as bytes.
#include "core/deploy/shipped_program.h"
#include "core/runtime/net/transport.h"
#include "core/runtime/wire/rows.h"
#include "tests/runtime/endpoint.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"

namespace perdix::test::wire_test {

using namespace deploy;
using namespace engine;
using namespace runtime;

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

}  // namespace

class WireTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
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
        const control::Setup setup{"text",  "seed",     {{{HostAddress{7}, 80}, {}}, {Incarnation{3}, {}}},
                                   0.05,    true,       "folder",
                                   true,    Seconds(2), Seconds(0.1),
                                   {0, 0.5}};
        ByteQueue out;
        control::write(out, setup);
        Frame frame = firstFrame(out.bytes()).value();
        const auto copy = control::read<control::Setup>(frame);
        QVERIFY(control::Setup::fields(copy) == control::Setup::fields(setup));

        QVERIFY_THROWS_EXCEPTION(WireError, control::read<control::Status>(frame));
        frame.payload.remove_suffix(1);
        QVERIFY_THROWS_EXCEPTION(WireError, control::read<control::Setup>(frame));
    }

    void joinTokensAreChecked() {
        const Contact controller{parseHostAddress("10.1.2.3").value(), 4000};
        const std::string text = toString(JoinToken{NodeId(2), 5, NodeId(0), controller, "abc", Incarnation{3}});
        const std::string version = text.substr(0, text.find(' '));
        COMPARE_TEXT(text, version + " 2 5 0 10.1.2.3 4000 3 abc");
        COMPARE_TEXT(toString(parseJoinToken(text).value()), text);
        QVERIFY(!parseJoinToken(""));
        QVERIFY(!parseJoinToken("9" + text));
        for (const char* rest :
             {" 5 5 0 10.1.2.3 4000 0 abc", " 2 5 0 10.1.2.3 70000 0 abc", " 2 5 0 0.0.0.0 4000 0 abc"})
            QVERIFY(!parseJoinToken(version + rest));
    }
};

const Suite<WireTest> suite("wire_test");

}  // namespace perdix::test::wire_test

#include "wire_test.moc"
