// A tick costs what changed. Cost is counted here in rows read, conclusions and allocations, which never vary.
#include <cstdlib>

#include "core/engine/encoding.h"
#include "core/simulate/simulation.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace {
std::size_t allocations = 0;
}

void* operator new(std::size_t size) {
    ++allocations;
    if (void* memory = std::malloc(std::max<std::size_t>(size, 1))) return memory;
    throw std::bad_alloc();
}
void operator delete(void* memory) noexcept {
    std::free(memory);
}
void operator delete(void* memory, std::size_t /*size*/) noexcept {
    std::free(memory);
}

namespace perdix::test::cost_test {

using namespace engine;
using namespace simulate;

namespace {

/// Drives `a[0]` as a real node is driven.
class Driver : private TickSink {
public:
    explicit Driver(const std::string& rules)
        : executable_(compileForSimulation(load(".component a\n.output o(n)\n" + rules), 0)),
          node(executable_, *executable_->deployment().find({"a", 0}), {.linksAreReliable = true}) {
        advance();
    }

    ChannelId channel(std::string_view name) const {
        return executable_->channelOf(*executable_->program().findRelation(ComponentId(0), name));
    }
    void put(std::string_view name, Word number) { node.receive(channel(name), {&number, 1}); }
    void advance() { node.advance(*this); }

    std::uint64_t work() const {
        std::uint64_t sum = sent;
        for (const RuleCounters& counters : node.ruleCounters()) sum += counters.rows + counters.facts;
        return sum;
    }

    std::uint64_t sent = 0;
    Word lastSent = 0;

private:
    void send(ChannelId /*channel*/, NodeId /*to*/, Row row, bool /*repeat*/) override {
        ++sent;
        lastSent = row.front();
    }
    void log(RelationId /*relation*/, Row /*row*/) override { ++sent; }

    ExecutablePtr executable_;

public:
    Node node;
};

const std::string window =
    ".input add(n)\n.input drop(n)\n.input ask(n)\n"
    "kept(n) :- add(n)\nkept(n) :+ kept(n), !drop(n)\n";

/// The work of 200 ticks that each add one fact and drop the oldest, or the newest, of so many.
std::uint64_t workOfChurn(const std::string& rules, Word size, bool dropsNewest) {
    Driver driver(window + rules);
    for (Word n = 1; n <= size; ++n) driver.put("add", n);
    std::uint64_t before = 0;
    for (Word step = 0; step <= 210; ++step) {
        driver.advance();
        if (step == 10) before = driver.work();
        driver.put("add", size + step + 1);
        driver.put("drop", dropsNewest ? size + step + 1 : step + 1);
    }
    return driver.work() - before;
}

}  // namespace

class CostTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void workDoesNotGrowWithTheState_data() {
        QTest::addColumn<QString>("rules");
        QTest::addColumn<bool>("dropsNewest");
        QTest::newRow("deletion") << "" << false;
        QTest::newRow("join") << "pair(n) :- kept(n), kept(n + 1)" << false;
        QTest::newRow("negation") << "end(n) :- kept(n), !kept(n + 1)" << false;
        QTest::newRow("wildcards") << "by(n % 2, n) :- kept(n)\nboth(n) :- kept(n), by(1, _), !by(2, _)" << false;
        QTest::newRow("falling maximum") << "top(max<n>) :- kept(n)" << true;
        QTest::newRow("rising minimum") << "low(min<n>) :- kept(n)" << false;
        QTest::newRow("count and sum") << "all(n % 3, count<n / 2>, sum<n>) :- kept(n)" << false;
        QTest::newRow("recursion") << "run(1) :- kept(1)\nrun(n + 1) :- run(n), kept(n + 1)" << true;
        QTest::newRow("rare guard") << "o@client[0](n) :~ ask(_), kept(n)" << false;
        QTest::newRow("kept guard") << "asked() :+ ask(_)\nasked() :+ asked(), !add(_)\nall(n) :- asked(), kept(n)"
                                    << false;
        QTest::newRow("lookup") << "o@client[0](n) :~ add(n), self(me), at(me, n - 1)\nat(me, n) :- kept(n), self(me)"
                                << false;
        QTest::newRow("standing output") << "o@client[0](n) :~ kept(n)" << false;
        QTest::newRow("log") << "ever(n) :- add(n)\never(n) :+ ever(n)\n.log ever\n.log kept" << false;
    }

    void workDoesNotGrowWithTheState() {
        QFETCH(const QString, rules);
        QFETCH(const bool, dropsNewest);
        const std::uint64_t small = workOfChurn(rules.toStdString(), 500, dropsNewest);
        const std::uint64_t large = workOfChurn(rules.toStdString(), 20'000, dropsNewest);
        QVERIFY(small >= 200);
        QVERIFY2(large <= small + (small / 10), qPrintable(QString("%1 against %2").arg(large).arg(small)));
    }

    void aGuessThatMissesAFanOutIsNotMadeAgain() {
        // One `key` comes and goes, which looks like turnover, but the other joins with all that is kept.
        Driver driver(window + "key(0)\nkey(1) :- ask(_)\nby(0, n) :- kept(n)\nodd(n) :- key(k), by(k, n), n < 0");
        for (Word n = 1; n <= 10'000; ++n) driver.put("add", n);
        driver.advance();
        const std::uint64_t before = driver.work();
        for (int round = 0; round < 100; ++round) {
            driver.put("ask", 0);
            driver.advance();
        }
        QVERIFY(driver.work() - before < 15'000);
    }

    void cryptographyIsNotRepeatedForFactsThatAllGoAtOnce() {
        Driver driver(
            "sealed(n, e, h) :- batch(n), epoch(e), hash(n, h)\nepoch(7)\n"
            ".input go(k)\nturn(k) :- go(k)\nturn(k + 1) :+ turn(k), k < 3\n"
            "batch(n) :- turn(k), range(50 * k, 50 * k + 50, n)\n"
            "o@c(max<h>) :~ sealed(_, _, h), client(c)");
        driver.put("go", 0);
        driver.advance();
        QCOMPARE(driver.node.ruleCounters().front().facts, 4 * 50);
    }

    void aRuleWithoutItsTriggerNeverRuns() {
        Driver driver("o@client[0](n) :~ ask(_), kept(n)\n" + window);
        driver.put("add", 7);
        driver.advance();
        QCOMPARE(driver.node.ruleCounters().front().runs, 0);
        driver.put("ask", 0);
        driver.advance();
        QCOMPARE(driver.node.ruleCounters().front().runs, 1);
        QCOMPARE(driver.node.ruleCounters().front().facts, 1);
    }

    void anOutputThatStaysTrueIsSentOnceOverReliableLinks() {
        Driver driver(window + "o@client[0](max<n>) :~ kept(n)");
        for (const Word n : {5, 9, 3}) {
            driver.put("add", n);
            driver.advance();
            driver.advance();
        }
        QCOMPARE(driver.sent, 2);
        driver.put("drop", 9);
        driver.advance();
        QCOMPARE(driver.sent, 3);
        QCOMPARE(driver.lastSent, 5);
        QVERIFY(!driver.node.needsIdleTicks());
    }

    void aSteadyLoadAllocatesNothingForEachFact() {
        Driver driver(
            ".input vote(id, from, text)\n"
            "votes(id, p, t) :- vote(id, p, t), t > \"\"\nvotes(id, p, t) :+ votes(id, p, t), !done(id)\n"
            "tally(id, cert<(p, t)>, count<p>) :- votes(id, p, t)\ndone(id) :- tally(id, _, 2)\n"
            "o@client[0](id) :~ tally(id, all, 2), element(all, (0, _))");
        const ChannelId channel = driver.channel("vote");
        std::size_t before = 0;
        constexpr Word batch = 100;
        for (Word round = 0; round < 1000; ++round) {
            if (round == 500) before = allocations;
            for (Word id = round * batch; id < (round + 2) * batch; ++id) {
                const Word text = driver.node.heap().intern({reinterpret_cast<const char*>(&id), sizeof id});
                driver.node.receive(channel, std::array{id + 1, Word{id / batch == round}, text});
            }
            driver.advance();
        }
        QVERIFY(driver.sent > 900 * batch);
        QVERIFY2(allocations - before < 50, qPrintable(QString::number(allocations - before)));
        QVERIFY(driver.node.heap().size() < 10'000);
    }
};

const Suite<CostTest> suite("cost_test");

}  // namespace perdix::test::cost_test

#include "cost_test.moc"
