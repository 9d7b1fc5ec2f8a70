// Workloads of several lines, with refusals, computed instances and payloads of any length.
#include <map>

#include "core/deploy/shipped_program.h"
#include "core/measure/load/tally.h"
#include "core/measure/load/workload.h"
#include "core/measure/report.h"
#include "core/runtime/wire/rows.h"
#include "core/workspace/run_csv.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"

namespace perdix::test::mix_test {

using namespace measure;
using namespace runtime;
using namespace std::chrono_literals;

namespace {

/// Makes the commands of some `.workload` lines, and replies to them by hand.
class Counter {
public:
    struct Command {
        Fact fact;
        int instance = 0;

        const Value& id() const { return fact.values[0]; }
        const Value& key() const { return fact.values[1]; }
        const Value& text() const { return fact.values[2]; }
    };

    explicit Counter(const std::string& lines)
        : executable_(deploy::compileShipped(R"(
              .component a 3
              .input put(id, key, text)
              .input get(id, key, text)
              .output yes(id, key, text)
              .output no(id, key, text)
              yes@c(i, k, concat(t, "")) :~ put(i, k, t), client(c)
              no@c(i, k, concat(t, "")) :~ get(i, k, t), client(c)
              )" + lines,
                                             "")),
          workload_(*executable_, 1) {}

    const Program& syntax() const { return executable_->program().syntax; }

    Command ask() {
        const CommandId id = workload_.next();
        WorkloadLine& line = workload_.lineOf(id);
        return {readFacts({FrameKind::Message, line.channel(), line.rowOf(id)}, *executable_).front(),
                executable_->deployment()[line.targetsOf(id).front()].address.instance};
    }

    Command askFor(const std::string& relation) {
        for (;;) {
            if (Command command = ask(); command.fact.relation == relation) return command;
        }
    }

    /// "answers 3", "refuses 3" or "stray".
    std::string reply(const std::string& relation, const std::vector<Value>& values) {
        ByteQueue row;
        for (const Value& value : values) appendValue(row, value, executable_->deployment());
        const RelationId id = *executable_->program().findRelation(ComponentId(0), relation);
        const auto& matched =
            workload_.readReplies({FrameKind::Message, executable_->channelOf(id), row.bytes()}).matched;
        if (matched.empty()) return "stray";
        return (matched[0].refuses ? "refuses " : "answers ") + std::to_string(static_cast<int>(matched[0].command));
    }

private:
    ExecutablePtr executable_;
    Workload workload_;
};

const std::string mix = R"(
    .workload put@a[0]($id, $key(9), $payload) until yes($id, _, _)
    .workload get@a[0]($id, $key(9), $payload) until yes($id, $key, _) else no($id, _, _) weight 3)";

/// In one second, `put` is answered once, and `get` twice and refused five times.
LoadPoint pointOfMix() {
    const Counter counter(mix);
    Tally tally(counter.syntax());
    tally.add({.line = 0}, 8ms);
    for (int count = 0; count < 2; ++count) tally.add({.line = 1}, 2ms);
    for (int count = 0; count < 5; ++count) tally.add({.line = 1, .refuses = true}, 1s);
    LoadPoint point{.clients = 1, .seconds = 1};
    tally.report(point);
    return point;
}

}  // namespace

class MixTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void linesAreDrawnByTheirWeights() {
        Counter counter(mix + "\n.workload put@a[2]($id, 0, \"\") until yes($id, _, _) weight 0");
        std::map<std::string, int> counts;
        for (int count = 0; count < 4000; ++count) {
            const Counter::Command command = counter.ask();
            QCOMPARE(command.instance, 0);
            ++counts[command.fact.relation];
        }
        QVERIFY2(counts["put"] > 900 && counts["put"] < 1100, std::to_string(counts["put"]).c_str());
    }

    void aReplyIsJudgedByTheLineOfItsCommand() {
        Counter counter(mix);
        const Counter::Command put = counter.askFor("put");
        const Counter::Command get = counter.askFor("get");
        const Value otherKey{std::int64_t{-1}};
        COMPARE_TEXT(counter.reply("yes", {put.id(), otherKey, put.text()}), "answers " + toString(put.id()));
        COMPARE_TEXT(counter.reply("no", put.fact.values), "stray");
        COMPARE_TEXT(counter.reply("yes", {get.id(), otherKey, get.text()}), "stray");
        COMPARE_TEXT(counter.reply("yes", get.fact.values), "answers " + toString(get.id()));
        COMPARE_TEXT(counter.reply("no", get.fact.values), "refuses " + toString(get.id()));
    }

    void theMoreExactOutputDecides() {
        Counter general(R"(.workload get@a[0]($id, 1, "") until yes($id, _, _) else yes($id, 0, _))");
        Counter exact(R"(.workload get@a[0]($id, 1, "") until yes($id, 1, _) else yes($id, _, _))");
        for (Counter* counter : {&general, &exact}) {
            const Counter::Command get = counter->ask();
            COMPARE_TEXT(counter->reply("yes", get.fact.values), "answers 1");
            COMPARE_TEXT(counter->reply("yes", {get.id(), {std::int64_t{0}}, get.text()}), "refuses 1");
        }
    }

    void aReplyWithoutAnIdEndsTheOldestOpenCommand() {
        Counter counter(R"(.workload get@a[0]($id, 0, "") until yes($id, _, _) else no(_, _, _))");
        const Counter::Command first = counter.ask();
        counter.ask();
        COMPARE_TEXT(counter.reply("yes", first.fact.values), "answers 1");
        COMPARE_TEXT(counter.reply("no", first.fact.values), "refuses 2");
        COMPARE_TEXT(counter.reply("no", first.fact.values), "stray");
    }

    void anIndexSharesOnlyTheKeysOfItsMessage() {
        Counter shared(R"(.workload get@a[($key(9) + $id) % 3]($id, $key(9), "") until yes($id, _, _))");
        Counter own(R"(.workload get@a[$key(3)]($id, $key(9), "") until yes($id, _, _))");
        std::set<std::pair<Value, int>> pairs;
        for (int id = 1; id <= 500; ++id) {
            const Counter::Command command = shared.ask();
            QCOMPARE(command.instance, (std::get<std::int64_t>(command.key().data) + id) % 3);
            const Counter::Command other = own.ask();
            pairs.emplace(other.key(), other.instance);
        }
        QCOMPARE(pairs.size(), 27U);
    }

    void aPayloadIsFreshAndCheckedToItsLastByte() {
        for (const std::size_t length : {2U, 15U, 16U, 17U, 1000U}) {
            Counter counter(".workload put@a[0]($id, 0, $payload(" + std::to_string(length) +
                            ")) until yes(_, _, $payload)");
            std::set<Value> texts;
            Counter::Command last;
            for (int count = 0; count < 256; ++count) texts.insert((last = counter.ask()).text());
            QCOMPARE(texts.size(), 256U);
            std::string text = std::get<std::string>(last.text().data);
            QCOMPARE(text.size(), length);
            COMPARE_TEXT(counter.reply("yes", {last.id(), last.key(), {text + "a"}}), "stray");
            text.back() = '!';
            COMPARE_TEXT(counter.reply("yes", {last.id(), last.key(), {text}}), "stray");
            COMPARE_TEXT(counter.reply("yes", last.fact.values), "answers 256");
        }
    }

    void refusalsAreNeitherThroughputNorLatency() {
        const LoadPoint point = pointOfMix();
        QCOMPARE(point.throughput, 3.0);
        QCOMPARE(point.refused, 5U);
        QCOMPARE(point.profile.commands, 8U);
        QCOMPARE(std::lround(point.p99Ms), 8);
        const WorkloadFigures& get = point.workloads.at(1);
        QCOMPARE(get.throughput, 2.0);
        QCOMPARE(std::lround(get.p99Ms), 2);
        QCOMPARE(get.refused, 5U);
        const std::vector<std::string> cautions = caveats(Measurement{.points = {point}});
        VERIFY_CONTAINS(cautions.back(), "refused 62.5% of the commands");
    }

    void eachLineIsSavedAndExported() {
        workspace::Run run{.entrants = {{.name = "Original"}}};
        run.entrants[0].measurement = measurementFromJson(toJson(Measurement{.points = {pointOfMix()}})).value();
        const QStringList rows =
            QString::fromStdString(workspace::toCsv({{1, &run}})).split("\r\n", Qt::SkipEmptyParts);
        QCOMPARE(rows.size(), 4);
        for (const QString& row : rows) QCOMPARE(row.count(','), rows[0].count(','));
        QVERIFY2(rows[1].endsWith("\"5 refused\",5,"), qPrintable(rows[1]));
        QVERIFY2(rows[3].contains(",2.0,") && rows[3].endsWith(",5,\"get\""), qPrintable(rows[3]));
        run.entrants[0].measurement.simulated = "in one data centre";
        QVERIFY(workspace::toCsv({{1, &run}}).find("\"simulated, 5 refused\"") != std::string::npos);
    }
};

const Suite<MixTest> suite("mix_test");

}  // namespace perdix::test::mix_test

#include "mix_test.moc"
