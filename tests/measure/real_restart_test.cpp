// Real processes that are killed, and start again from their logs. Nothing here depends on how fast they go.
#include <sys/wait.h>

#include <map>
#include <random>
#include <set>

#include "core/deploy/cluster.h"
#include "core/measure/benchmark.h"
#include "core/measure/report.h"
#include "core/runtime/wire/rows.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::real_restart_test {

using namespace deploy;

namespace {

LaunchSettings launch() {
    return {std::filesystem::path(qgetenv("PERDIX_BIN_DIR").toStdString()) / "perdix"};
}

/// Ends by the count of answers, however slow the host is.
BenchmarkSettings restarting(std::vector<NodeRestart> restarts) {
    return {.launch = launch(),
            .clients = {4},
            .duration = Seconds(120),
            .warmup = Seconds(0),
            .retryAfter = Seconds(0.02),
            .measuredCommands = 100,
            .restarts = std::move(restarts)};
}

}  // namespace

/// A write goes through `front`, which keeps nothing, and replaces the key's older version. The store acknowledges it
/// at once, though `held` has it only in the next tick. After a restart, the store tells all that it has.
constexpr const char* versionedStore = R"(
    .component front
    .input write(key, version, ballast)
    put@s(k, v, b) :~ write(k, v, b), store(s)

    .component store
    .output stored(key, version)
    .output hasHeld(key, version)
    .output hasAudit(version)
    .output recovered()
    .log held
    newer(k) :- put(k, v, _), held(k, old, _), v > old
    held(k, v, b) :+ put(k, v, b)
    held(k, v, b) :+ held(k, v, b), !newer(k)
    .log audit
    audit(v) :- put(_, v, _)
    stored@c(k, v) :~ put(k, v, _), client(c)

    hasHeld@c(k, v) :~ restarted(), held(k, v, _), client(c)
    hasAudit@c(v) :~ restarted(), audit(v), client(c)
    told() :+ restarted()
    recovered@c() :~ told(), client(c)
    .send write@front[0](1, 1, "x"))";

/// Keeps one write in flight for each key of `versionedStore`, and remembers what was acknowledged.
class Writer {
public:
    static constexpr int keys = 4;

    explicit Writer(const LaunchSettings& settings)
        : cluster_(program_, {.launch = settings, .hasRestarts = true}, warnings_) {}

    void writeUntil(int acknowledgements) {
        for (int key = 0; key < keys; ++key) write(key);
        const std::size_t wanted = acknowledged_.size() + acknowledgements;
        while (acknowledged_.size() < wanted) {
            for (const std::int64_t key : turn()) write(key);
        }
    }

    void goOnFor(Duration time) {
        for (const Instant end = Clock::now() + time; Clock::now() < end;) turn(end);
    }

    void restart(const std::string& component) { cluster_.restart(idOf(component)); }

    /// Returns what is wrong with what the store has recovered.
    std::string awaitRecovery() {
        while (!verdict_ || cluster_.isRestarting(idOf("front"))) turn();
        return *std::exchange(verdict_, std::nullopt);
    }

private:
    /// The store has now told all, and has acknowledged nothing since its restart.
    void judgeRecovery() {
        std::string wrong;
        for (const std::int64_t version : acknowledged_) {
            if (!audited_.contains(version)) wrong += "audit(" + std::to_string(version) + ") is lost\n";
        }
        for (const auto& [key, version] : latest_) {
            // Two versions of a key that arrive in one tick are both kept, but none outlives a later write.
            const std::set<std::int64_t>& versions = held_[key];
            if (versions.empty() || *versions.rbegin() < version)
                wrong += "version " + std::to_string(version) + " is lost\n";
            if (!versions.empty() && *versions.begin() < replaced_[key]) wrong += "a deleted version is back\n";
        }
        audited_.clear();
        held_.clear();
        verdict_ = wrong;
    }

    NodeId idOf(const std::string& component) const {
        return program_.executable().deployment().find({component, 0}).value();
    }

    /// The ballast makes a turn's record slow to write, so that a kill often falls within it, and brings on
    /// compactions.
    void write(std::int64_t key) {
        const Executable& executable = program_.executable();
        const ChannelId channel =
            executable.channelOf(*executable.program().syntax.scenario.front().message.relation());
        runtime::ByteQueue& frames = cluster_.outboxes().to(idOf("front")).frames();
        runtime::appendFrame(frames, runtime::FrameKind::Message, channel, [&] {
            frames.put(key);
            frames.put(++version_);
            frames.putString(std::string(100'000, 'x'));
        });
        acknowledgedBefore_[version_] = latest_.contains(key) ? latest_[key] : 0;
    }

    /// Returns the keys whose writes were acknowledged.
    std::vector<std::int64_t> turn(Instant deadline = Instant::max()) {
        std::vector<std::int64_t> done;
        cluster_.exchange(deadline);
        cluster_.deliver([&](NodeId /*from*/, const runtime::Frame& frame) {
            for (const Fact& fact : runtime::readFacts(frame, program_.executable())) hear(fact, done);
        });
        return done;
    }

    void hear(const Fact& fact, std::vector<std::int64_t>& done) {
        const auto number = [&](std::size_t column) { return std::get<std::int64_t>(fact.values[column].data); };
        if (fact.relation == "hasHeld") held_[number(0)].insert(number(1));
        if (fact.relation == "hasAudit") audited_.insert(number(0));
        if (fact.relation == "recovered") judgeRecovery();
        if (fact.relation != "stored") return;
        acknowledged_.insert(number(1));
        latest_[number(0)] = std::max(latest_[number(0)], number(1));
        replaced_[number(0)] = std::max(replaced_[number(0)], acknowledgedBefore_[number(1)] + 1);
        done.push_back(number(0));
    }

    ShippedProgram program_{load(versionedStore)};
    Diagnostics warnings_;
    Cluster cluster_;
    std::int64_t version_ = 0;
    std::set<std::int64_t> acknowledged_;
    /// By version: the latest of its key that had been acknowledged when it was sent.
    std::map<std::int64_t, std::int64_t> acknowledgedBefore_;
    /// By key: the latest version that was acknowledged, and the first that need not have been deleted.
    std::map<std::int64_t, std::int64_t> latest_;
    std::map<std::int64_t, std::int64_t> replaced_;
    /// What the store has told since its last restart.
    std::map<std::int64_t, std::set<std::int64_t>> held_;
    std::set<std::int64_t> audited_;
    std::optional<std::string> verdict_;
};

constexpr const char* relayedLedger = R"(
    .component server
    .input ask(client, id)
    job@w(c, id) :~ ask(c, id), worker(w)
    .component worker
    .output done(id)
    .log entry
    entry(id) :- job(_, id)
    done@c(id) :~ job(c, id)
    .workload ask@server[0]($client, $id) until done($id))";

class RealRestartTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void cleanup() { QCOMPARE(waitpid(-1, nullptr, WNOHANG), -1); }

    void nothingThatWasAcknowledgedIsLostInTwoHundredKills() {
        const Scratch scratch;
        LaunchSettings settings = launch();
        settings.logFolder = scratch.path("logs");
        Writer writer(settings);
        std::mt19937 random(1);
        const auto microseconds = [&](unsigned most) { return std::chrono::microseconds(random() % most); };
        for (int kill = 0; kill < 200; ++kill) {
            // Half of the kills follow an acknowledgement at once. The others fall anywhere in the next turns.
            writer.writeUntil(1 + static_cast<int>(random() % 12));
            if (random() % 2 == 0) writer.goOnFor(microseconds(3000));
            writer.restart("store");
            if (random() % 8 == 0) writer.restart("front");
            COMPARE_TEXT(writer.awaitRecovery(), "");
        }
        // Over a hundred megabytes were logged.
        QVERIFY(file_size(scratch.path("logs/store[0].wal")) < 8 << 20);
    }

    void aNodeCanBeKilledAtAnyStageOfItsRestart() {
        const ShippedProgram program(load(relayedLedger));
        Diagnostics warnings;
        Cluster cluster(program, {.launch = launch(), .hasRestarts = true}, warnings);
        const auto ignore = [](NodeId /*from*/, const runtime::Frame& /*frame*/) {};
        for (int turns = 0; turns < 24; ++turns) {
            const NodeId node = cluster.nodes()[turns % 2];
            cluster.restart(node);
            for (int turn = 0; turn < turns / 4 && cluster.isRestarting(node); ++turn) {
                cluster.exchange(Instant::max());
                // What the node has said by now is heard only after its next kill, if this turn is the last.
                if (turn + 1 < turns / 4) cluster.deliver(ignore);
            }
            cluster.restart(node);
        }
        cluster.pingAll(ignore);
        QVERIFY(!cluster.isRestarting(cluster.nodes()[0]) && !cluster.isRestarting(cluster.nodes()[1]));
    }

    void aRunGoesOnAfterRestartsAndReportsThem() {
        const Scratch scratch;
        BenchmarkSettings settings = restarting({{"worker[0]", Seconds(0.05)}, {"server[0]", Seconds(0.05)}});
        settings.kills = {{"worker[0]", Seconds(0)}};
        settings.launch.logFolder = scratch.path("logs");
        scratch.write("logs/worker[0].wal", "of an earlier run");
        scratch.write("logs/worker[0].log", "of an earlier run\n");
        const auto result = benchmark(load(relayedLedger), settings);
        QCOMPARE(result.status, RunStatus::Finished);
        const LoadPoint& point = result.found.points.at(0);
        QCOMPARE(point.restarts.size(), 2U);
        QVERIFY(point.restarts.back().answeredAfter > 0);
        QCOMPARE(point.unanswered, 0U);
        QCOMPARE(point.profile.nodes.size(), 2U);
        const std::string json = measure::toJson(result.found);
        VERIFY_CONTAINS(json, "\"restarts\"");
        VERIFY_CONTAINS(json, "were killed and restarted");
        QVERIFY(json.find("answered no new command") == std::string::npos);
        QVERIFY(describeFaults(point).at(2).starts_with("worker[0] was restarted at 0.05 s"));
        QVERIFY(bytesOf(scratch.path("logs/worker[0].log")).starts_with("entry("));
    }

    void aWholeDomainRestartsAndLeavesNoFileBehind() {
        const Scratch scratch;
        const ProgramPtr program =
            rewritten(load(relayedLedger), "partition worker 2 using cohash on job.id").expanded();
        BenchmarkSettings settings = restarting({{"worker[0][1]", Seconds(0)}});
        // Only a restart of the whole domain brings this one back.
        settings.kills = {{"worker[0][0]", Seconds(0)}};
        const QByteArray usual = qgetenv("TMPDIR");
        qputenv("TMPDIR", scratch.path("").c_str());
        const auto result = benchmark(program, settings);
        qputenv("TMPDIR", usual);
        QCOMPARE(result.status, RunStatus::Finished);
        QCOMPARE(result.found.points.at(0).unanswered, 0U);
        QCOMPARE(result.found.points.at(0).profile.nodes.size(), 3U);
        QVERIFY(is_empty(scratch.path("")));
    }

    void aDamagedLogEndsTheRunWithItsName() {
        const Scratch scratch;
        LaunchSettings settings = launch();
        settings.logFolder = scratch.path("logs");
        Writer writer(settings);
        scratch.write("logs/store[0].wal", "not a log");
        writer.restart("store");
        VERIFY_CONTAINS(
            render(outcomeOf([&] { return writer.awaitRecovery(); }).diagnostics),
            "node store[0] failed: the log " + scratch.path("logs/store[0].wal").string() + " is damaged at byte 0");
    }

    void aRestartThatTheEngineObjectsToStartsNothing() {
        const ProgramPtr program = load(R"(
            .component server 1 partitions 2
            .input ask(client, id)
            .output done(id)
            done@c(id) :~ ask(c, id), !restarted()
            .workload ask@server[0]($client, $id) until done($id))");
        const auto result = benchmark(program, restarting({{"server[0]", Seconds(0)}}));
        QCOMPARE(result.status, RunStatus::BadInput);
        VERIFY_CONTAINS(render(result.diagnostics), "server[0] cannot restart");
    }
};

const Suite<RealRestartTest> suite("real_restart_test");

}  // namespace perdix::test::real_restart_test

#include "real_restart_test.moc"
