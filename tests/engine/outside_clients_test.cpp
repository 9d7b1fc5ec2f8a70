#include "core/engine/outside_clients.h"

#include "core/engine/encoding.h"
#include "core/engine/node.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::outside_clients_test {

using namespace engine;

namespace {

constexpr auto numbers = std::to_array<std::uint64_t>({1, 2, 65'535, 65'536, 65'537, 131'071, mostOutsideClients});

/// Clients come between its two components in the order of addresses.
ExecutablePtr served() {
    return std::make_shared<const Executable>(load(R"(
        .component a
        .input hello(c)
        known(x) :- hello(x)
        known(x) :- a(x)
        known(x) :- z(x)
        known(c) :- client(c)
        all(cert<x>) :- known(x)
        number(i) :- client(c), hello(c), instance(c, i), partition(c, 1, c)
        stranger(x) :- known(x), !client(x)
        .component z)"),
                                              CompileOptions{.hasOutsideClients = true});
}

class Nowhere : public TickSink {
    void send(ChannelId /*channel*/, NodeId /*to*/, Row /*row*/, bool /*repeat*/) override {}
    void log(RelationId /*relation*/, Row /*row*/) override {}
};

}  // namespace

class OutsideClientsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void eachNumberHasAnAddressOfItsOwn() {
        const ExecutablePtr executable = served();
        std::string spelt;
        for (const std::uint64_t number : numbers) {
            const Word word = outsideClientNumbered(number);
            const Address address = executable->deployment().addressOf(word);
            QCOMPARE(numberOfOutsideClient(word), number);
            QCOMPARE(executable->deployment().wordOf(address), word);
            QVERIFY(decodeValue(encodeValue({address})) == Value{address});
            spelt += toString(address) + ' ';
        }
        COMPARE_TEXT(spelt,
                     "client[1] client[2] client[65535] client[1][1] client[2][1] client[1][2] client[65535][65535] ");
    }

    void rulesTakeThemForClientsAndSortThemAsValues() {
        const ExecutablePtr executable = served();
        Node node(executable, *executable->deployment().find({"a", 0}));
        const ChannelId hello = executable->channelOf(*executable->program().findRelation(ComponentId(0), "hello"));
        std::vector<Value> all{{Address{"a", 0}}, {Address{"client", 0}}, {Address{"z", 0}}};
        std::set<Fact> expected{{"stranger", {all[0]}}, {"stranger", {all[2]}}};
        for (const std::uint64_t number : numbers) {
            const Word word = outsideClientNumbered(number);
            node.receive(hello, {&word, 1});
            all.push_back({executable->deployment().addressOf(word)});
            expected.insert({"number", {{static_cast<std::int64_t>(number)}}});
        }
        expected.insert({"all", {makeSet(all)}});
        Nowhere sink;
        node.tick(sink);
        const std::vector<Fact> facts = node.factsNamed({"all", "number", "stranger"});
        QVERIFY(std::set(facts.begin(), facts.end()) == expected);
    }
};

const Suite<OutsideClientsTest> suite("outside_clients_test");

}  // namespace perdix::test::outside_clients_test

#include "outside_clients_test.moc"
