#include <random>

#include "core/engine/encoding.h"
#include "core/simulate/simulation.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::engine_test {

using namespace engine;
using namespace simulate;

namespace {

/// Drives the first node of a program, and writes down what it logs and sends.
class Bench : public TickSink {
public:
    explicit Bench(const std::string& text)
        : executable_(compileForSimulation(load(text), 0)),
          node(executable_, *executable_->deployment().find({"a", 0})) {}

    std::string give(const std::vector<Fact>& facts) {
        record_.clear();
        for (const Fact& fact : facts) {
            const RelationId relation = *executable_->program().findRelation(ComponentId(0), fact.relation);
            node.receive(executable_->channelOf(relation),
                         toWords(fact.values, executable_->deployment(), node.heap()));
        }
        node.advance(*this);
        return record_;
    }

    void send(ChannelId id, NodeId /*to*/, Row row, bool repeat) override {
        const Channel& channel = executable_->channels()[id];
        const Fact fact{channel.name, toValues(row, channel.columns, executable_->deployment(), node.heap())};
        record_ += (repeat ? "again " : "") + toString(fact) + ";";
    }

    void log(RelationId relation, Row row) override {
        record_ += "log " + executable_->program().relations[relation].name + std::to_string(row.front()) + ";";
    }

private:
    ExecutablePtr executable_;
    std::string record_;

public:
    Node node;
};

std::string failureOf(const std::string& rules) {
    try {
        return outputsOf(
            load(".component a\n.output o(n)\nbig(9223372036854775807); small(-9223372036854775808)\n" + rules));
    } catch (const RuleFailure& failure) {
        return render(failure.diagnostic());
    }
}

Value randomValue(std::mt19937& random, int depth) {
    const auto items = [&] {
        std::vector<Value> some(random() % 3);
        for (Value& item : some) item = randomValue(random, depth - 1);
        return some;
    };
    switch (random() % (depth > 0 ? 5 : 3)) {
    case 0: return {static_cast<std::int64_t>(random() % 600) - 300};
    case 1: return {std::string(random() % 3, "\0\1\2a\xFF"[random() % 5])};
    case 2: return {Address{std::string(1 + (random() % 2), 'a'), static_cast<int>(random() % 300)}};
    case 3: return {Tuple{items()}};
    default: return makeSet(items());
    }
}

}  // namespace

class EngineTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void arithmeticFaultsNameTheRule() {
        VERIFY_CONTAINS(failureOf("p(n + 1) :- big(n)"), "test.ded:4:1: error: the rule for `p` overflows");
        VERIFY_CONTAINS(failureOf("p(-n) :- small(n)"), "overflows");
        VERIFY_CONTAINS(failureOf("p(n / -1) :- small(n)"), "overflows");
        VERIFY_CONTAINS(failureOf("p(sum<n>) :- big(n), range(0, 2, _)"), "overflows");
        VERIFY_CONTAINS(failureOf("p(m) :- big(n), m = n % 0, m > 3"), "divides by zero");
        VERIFY_CONTAINS(failureOf("p(n) :- big(n), !small(n / 0)"), "divides by zero");
    }

    void aFaultCountsOnlyWhereTheRestOfTheBodyHolds() {
        COMPARE_TEXT(failureOf("p(m) :- big(n), m = n + 1, small(k), k > n"), "");
        COMPARE_TEXT(failureOf("p(m) :- big(n), m = n / 0, small(m), m > 0"), "");
        COMPARE_TEXT(failureOf("o@c(n % -1) :~ small(n), client(c)"), "o(0)");
        COMPARE_TEXT(failureOf("t(n) :- big(n); t(1); t(-5)\no@c(sum<n>) :~ t(n), client(c)"),
                     "o(9223372036854775803)");
    }

    void mutualRecursionReachesItsFixpoint() {
        COMPARE_TEXT(failureOf("even(0); odd(n + 1) :- even(n), n < 50; even(n + 1) :- odd(n)\n"
                               "path(x, x + 1) :- range(0, 20, x); path(x, z) :- path(x, y), path(y, z)\n"
                               "o@c(count<n>) :~ even(n), client(c); o@c(count<*>) :~ path(_, _), client(c)"),
                     "o(26) o(210)");
    }

    void tablesLargeEnoughToBePrefetchedGiveTheSameAnswers() {
        COMPARE_TEXT(failureOf("kept(n) :- range(0, 30000, n), n % 3 != 0; by(n / 10, n) :- kept(n)\n"
                               "pair(n) :- kept(n), kept(n + 1); end(n) :- kept(n), !kept(n + 1), n < 300\n"
                               "near(n, m) :- pair(n), by(n / 10, m), 30000 / m > 0\n"
                               "o@c(count<n>) :~ pair(n), client(c); o@c(count<n>) :~ end(n), client(c)\n"
                               "o@c(count<*>) :~ near(_, _), client(c)"),
                     "o(100) o(10000) o(67000)");
    }

    void recursionOverTransientFactsStartsFromScratchAtEachInput() {
        Bench bench(
            ".component a\n.input in(n)\n.output o(n)\n"
            "down(n) :- in(n)\ndown(n - 1) :- down(n), n > 0\no@c(count<n>) :~ in(_), down(n), client(c)");
        for (const std::int64_t n : {40, 3, 3, 100})
            COMPARE_TEXT(bench.give({{"in", {{n}}}}), "o(" + std::to_string(n + 1) + ");");
    }

    void aVariableOnlyInANegationIsAWildcard() {
        COMPARE_TEXT(failureOf("e(1, 2); o@c(1) :~ !e(x, y), client(c); o@c(2) :~ !e(x, x), client(c)"), "o(2)");
    }

    void newFactsAreLoggedBeforeMessages() {
        Bench bench(
            ".component a\n.input in(n)\n.output o(n)\n.log kept\n.log in\n"
            "kept(n) :- in(n)\n.persist kept\no@c(n) :~ in(n), client(c)");
        COMPARE_TEXT(bench.give({}), "");
        COMPARE_TEXT(bench.give({{"in", {{1}}}}), "log kept1;log in1;o(1);");
        COMPARE_TEXT(bench.give({{"in", {{1}}}}), "log in1;o(1);");
    }

    void aNodeIsQuietUnlessARepeatCouldMatter() {
        const std::string sender = ".component a\nm@d(1) :~ b(d)\n.component b\n.input ask()\n.output o(n)\n";
        Bench absorbed(sender + "kept(n) :- m(n)\n.persist kept\no@c(n) :~ ask(), kept(n), client(c)");
        COMPARE_TEXT(absorbed.give({}), "m(1);");
        QVERIFY(!absorbed.node.needsIdleTicks());

        Bench joined(sender + "o@c(n) :~ ask(), m(n), client(c)");
        COMPARE_TEXT(joined.give({}), "m(1);");
        QVERIFY(joined.node.needsIdleTicks());
        COMPARE_TEXT(joined.give({}), "again m(1);");
    }

    void aMessageThatStaysTrueIsNotSentForEachInput() {
        Bench bench(
            ".component a\n.input in(n)\noff() :- in(0)\n.persist off\nm@d(1) :~ b(d), !off()\n"
            ".component b\n.input ask()\n.output o(n)\no@c(n) :~ ask(), m(n), client(c)");
        COMPARE_TEXT(bench.give({}), "m(1);");
        COMPARE_TEXT(bench.give({{"in", {{1}}}}), "");
        COMPARE_TEXT(bench.give({{"in", {{0}}}}), "m(1);");
        QVERIFY(!bench.node.needsIdleTicks());
    }

    void aNodeThatNeverSettlesStopsAtTheLimit() {
        Bench bench(".component a\non() :+ !on()");
        bench.give({});
        QVERIFY(!bench.node.settled());
        QCOMPARE(bench.node.ticks(), settlingLimit + 1);
    }

    void theHeapForgetsWhatNoFactHolds() {
        Bench bench(
            ".component a\n.input in(s)\n.input ask()\n.output o(s, t)\n"
            "kept(s) :- in(s), s < \"1\"\n.persist kept\no@c(s, \"end\") :~ ask(), kept(s), client(c)");
        for (int i = 0; i < 50'000; ++i) bench.give({{"in", {{std::to_string(i)}}}});
        QVERIFY(bench.node.heap().size() < 10'000);
        COMPARE_TEXT(bench.give({{"ask", {}}}), "o(\"0\", \"end\");");
    }

    void encodingKeepsValuesAndTheirOrder() {
        std::mt19937 random(7);
        for (int round = 0; round < 20'000; ++round) {
            const Value left = randomValue(random, 2);
            const Value right = randomValue(random, 2);
            const std::string bytes = encodeValue(left);
            QVERIFY(decodeValue(bytes) == left);
            QVERIFY(!decodeValue(bytes.substr(0, bytes.size() - 1)));
            QVERIFY((bytes <=> encodeValue(right)) == (left <=> right));
        }
    }

    void aSeedDecidesTheSchedule() {
        const ProgramPtr race = load(
            ".component a\n.input in(n)\n.output first(n)\nseen() :+ in(_)\n.persist seen\n"
            "first@c(n) :~ in(n), !seen(), client(c)\n.send in@a(1)\n.send in@a(2)");
        std::set<std::string> results;
        for (std::uint64_t seed = 0; seed < 40; ++seed) {
            results.insert(outputsOf(race, seed));
            COMPARE_TEXT(outputsOf(race, seed), outputsOf(race, seed));
        }
        QCOMPARE(results, (std::set<std::string>{"first(1)", "first(2)", "first(1) first(2)"}));
    }
};

const Suite<EngineTest> suite("engine_test");

}  // namespace perdix::test::engine_test

#include "engine_test.moc"
