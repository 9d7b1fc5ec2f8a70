// The write-ahead log: its bytes, its file, and a node's driver that writes it and recovers from it.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <random>
#include <set>

#include "core/engine/encoding.h"
#include "core/engine/plan.h"
#include "core/runtime/driver/node_driver.h"
#include "core/runtime/log/log_reader.h"
#include "core/runtime/log/readable_log.h"
#include "core/runtime/log/write_ahead_log.h"
#include "tests/random/changing_programs.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::log_test {

using namespace runtime;

namespace {

/// A register for each key. `put(key, 0)` deletes one, and a restart deletes those with a negative value.
constexpr const char* registers = R"(
    .component store
    .input put(key, value)
    .log held
    held(k, v) :+ put(k, v), v != 0
    held(k, v) :+ held(k, v), !put(k, _), !expires(k)
    expires(k) :- restarted(), held(k, v), v < 0

    # This is written only while the node settles.
    .log echo
    late(k) :+ put(k, 7)
    echo(k) :+ late(k)
    .persist echo

    .log audit
    audit(k) :- put(k, 9)
    .send put@store[0](1, 1))";

std::string spell(std::vector<Fact> facts) {
    std::ranges::sort(facts);
    std::string text;
    for (const Fact& fact : facts) text += (text.empty() ? "" : " ") + toString(fact);
    return text;
}

}  // namespace

/// The node of `registers`, with its log in a folder.
class Store {
public:
    explicit Store(std::uint64_t slack = WriteAheadLog::usualSlack) : slack_(slack) {
        log_ = WriteAheadLog::create(place(), identity, slack_);
        start(std::nullopt);
    }

    /// Returns what was recovered.
    std::string restart() {
        auto [log, facts] = WriteAheadLog::recover(place(), identity, executable_->deployment(), slack_);
        log_ = std::move(log);
        start(facts);
        return spell(facts);
    }

    void put(std::int64_t key, std::int64_t value) {
        ByteQueue row;
        row.put(key);
        row.put(value);
        const RelationId input = *executable_->program().syntax.scenario.front().message.relation();
        driver_->receive(client_, {FrameKind::Message, executable_->channelOf(input), row.bytes()}, {});
        finishTurn();
    }

    std::filesystem::path path() const { return scratch_.path("store.wal"); }
    std::string bytes() const { return bytesOf(path()); }
    void overwrite(const std::string& content) const { scratch_.write("store.wal", content); }
    const WriteAheadLog& log() const { return *log_; }
    std::string factsIn(std::string_view log) const {
        return spell(LogContents(log, identity, "store.wal").facts(executable_->deployment()));
    }
    /// Empty if it is not refused.
    std::string refusalOf(std::string_view log) const {
        return render(outcomeOf<LogRefused>([&] { return factsIn(log); }).diagnostics);
    }

private:
    LogPlace place() const { return {path().parent_path(), path().filename()}; }

    void start(const std::optional<std::vector<Fact>>& recovered) {
        driver_.emplace(executable_, DriverOptions{.self = self_, .controller = client_, .printsLog = true}, outboxes_);
        if (recovered) driver_->recover(*recovered);
        driver_->receive(client_, {FrameKind::Start}, {});
        finishTurn();
    }

    void finishTurn() {
        driver_->tick({});
        const TurnResult result = driver_->endTurn();
        text += result.logText;
        log_->commit(result.logChanges);
        log_->compactIfWorthwhile();
    }

    Scratch scratch_;
    std::uint64_t slack_;
    ExecutablePtr executable_ = std::make_shared<const Executable>(load(registers), CompileOptions{});
    NodeId client_ = executable_->deployment().clients().front();
    NodeId self_ = executable_->deployment().find({"store", 0}).value();
    Outboxes outboxes_{executable_->deployment().nodes().size()};
    std::optional<NodeDriver> driver_;
    std::optional<WriteAheadLog> log_;

public:
    LogIdentity identity = logIdentityOf(*executable_, self_, registers);
    std::string text;
};

namespace {

/// A log's size and its facts, after each of some turns.
struct Stage {
    std::size_t size = 0;
    std::string facts;
};

std::vector<Stage> playSomeTurns(Store& store) {
    std::vector<Stage> stages{{store.bytes().size(), ""}};
    const auto turn = [&](int key, int value, const char* facts) {
        store.put(key, value);
        stages.push_back({store.bytes().size(), facts});
    };
    turn(1, 5, "held(1, 5)");
    turn(2, 9, "audit(2) held(1, 5) held(2, 9)");
    turn(1, 7, "audit(2) echo(1) held(1, 7) held(2, 9)");
    turn(2, 0, "audit(2) echo(1) held(1, 7)");
    return stages;
}

std::string changeOf(ChangeKind kind, std::uint32_t relation, std::vector<Value> values) {
    ByteQueue out;
    appendChange(out, {kind, relation, engine::encodeValue({Tuple{std::move(values)}})});
    return std::string(out.bytes());
}

/// Logs about half of the relations that `node[0]` has a table for.
ExecutablePtr randomLoggingProgram(Dice& dice) {
    std::string text = randomChangingProgram(dice);
    const Executable plain(load(text), {});
    std::string logs;
    for (const engine::RelationPlan& table : plain.plan(ComponentId(0)).relations) {
        const std::string& name = plain.program().relations[table.relation].name;
        const bool isGenerated = name.find_first_not_of("r0123456789") == std::string::npos;
        if (isGenerated && dice.percent(50)) logs += ".log " + name + "\n";
    }
    constexpr std::string_view heading = ".component node\n";
    text.insert(text.find(heading) + heading.size(), logs);
    return std::make_shared<const Executable>(load(text), CompileOptions{.showsEveryFact = false});
}

/// One life of a node, whose log is a string.
class LoggingNode : private engine::TickSink {
public:
    LoggingNode(const ExecutablePtr& executable, NodeId id, const std::vector<Fact>& recovered)
        : executable_(*executable),
          node_(executable, id, {.feedsWriteAheadLog = true}),
          encoder_(*executable, ComponentId(0)) {
        node_.recover(recovered);
    }

    void receiveSome(Dice& dice) {
        const std::set<RelationId> inputs = executable_.program().clientInputs(ComponentId(0));
        for (int left = dice.oneOf({0, 1, 1, 2, 15}); left > 0; --left) {
            const RelationId input = dice.pick(inputs);
            std::vector<Word> row(executable_.program().relations[input].arity());
            std::ranges::generate(row, [&] { return dice.below(changingDomain); });
            node_.receive(executable_.channelOf(input), row);
        }
    }

    /// Returns the facts that the log should now hold. `replayed` collects those that were ever logged.
    std::vector<Fact> tick(std::string& log, std::set<Fact>& replayed) {
        node_.tick(*this);
        appendRecord(log, log.size(), encoder_.takeChanges());
        std::set<std::string> names;
        for (const engine::LogPlan& plan : executable_.plan(ComponentId(0)).logged) {
            if (plan.durability == engine::Durability::Replayed)
                names.insert(executable_.program().relations[plan.relation].name);
        }
        for (const Fact& fact : node_.factsNamed(names)) replayed.insert(fact);
        std::vector<Fact> facts = node_.carriedLogFacts();
        facts.insert(facts.end(), replayed.begin(), replayed.end());
        return facts;
    }

private:
    void send(ChannelId /*channel*/, NodeId /*to*/, Row /*row*/, bool /*repeat*/) override {}
    void log(RelationId relation, Row row) override { encoder_.log(relation, row, node_.heap()); }
    void carry(RelationId relation, Row row, bool isCarried) override {
        encoder_.carry(relation, row, isCarried, node_.heap());
    }

    const Executable& executable_;
    engine::Node node_;
    LogEncoder encoder_;
};

}  // namespace

class LogTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aNodeGetsBackWhatItCarriedAndAllElseThatItLogged() {
        Store store;
        const std::string facts = playSomeTurns(store).back().facts;
        const std::string bytes = store.bytes();
        const std::string text = store.text;
        COMPARE_TEXT(store.restart(), facts);
        // What was recovered is not logged again.
        QVERIFY(store.bytes() == bytes);
        COMPARE_TEXT(store.text, text);
        store.put(1, 0);
        store.put(2, 9);
        COMPARE_TEXT(store.restart(), "audit(2) echo(1) held(2, 9)");
    }

    void whatTheFirstTickDropsStaysDeleted() {
        Store store;
        store.put(1, -1);
        store.put(2, 2);
        COMPARE_TEXT(store.restart(), "held(1, -1) held(2, 2)");
        COMPARE_TEXT(store.restart(), "held(2, 2)");
    }

    void theLogOfARandomProgramHoldsWhatItsNodeDoes() {
        for (int seed = 0; seed < 200; ++seed) {
            Dice dice(seed);
            const ExecutablePtr executable = randomLoggingProgram(dice);
            const NodeId id = executable->deployment().find({"node", 0}).value();
            const LogIdentity identity = logIdentityOf(*executable, id, "");
            std::string log = encodeLog(identity, {});
            const auto logged = [&] { return LogContents(log, identity, "").facts(executable->deployment()); };
            std::set<Fact> replayed;
            for (int life = 0; life < 3; ++life) {
                LoggingNode node(executable, id, logged());
                for (int tick = 0; tick < 12; ++tick) {
                    if (tick > 0) node.receiveSome(dice);
                    const std::string expected = spell(node.tick(log, replayed));
                    COMPARE_TEXT(fmt::format("seed {}: {}", seed, spell(logged())),
                                 fmt::format("seed {}: {}", seed, expected));
                }
            }
        }
    }

    void aLogThatIsCutAtAnyByteHasItsWholeTurnsAndGoesOn() {
        Store store;
        const std::vector<Stage> stages = playSomeTurns(store);
        const std::string whole = store.bytes();
        for (std::size_t stage = 0; stage + 1 < stages.size(); ++stage) {
            const auto& [size, facts] = stages[stage];
            for (std::size_t cut = size; cut < stages[stage + 1].size; ++cut) {
                store.overwrite(whole.substr(0, cut));
                COMPARE_TEXT(store.restart(), facts);
                QCOMPARE(store.bytes().size(), size);
                store.put(8, 8);
                COMPARE_TEXT(store.factsIn(store.bytes()), facts + (facts.empty() ? "" : " ") + "held(8, 8)");
            }
        }
        for (std::size_t cut = 0; cut < stages.front().size; ++cut)
            VERIFY_CONTAINS(store.refusalOf(whole.substr(0, cut)), "store.wal is damaged at byte");
    }

    void zerosInPlaceOfTheEndOfTheLastRecordAreATornRecord() {
        Store store;
        const std::vector<Stage> stages = playSomeTurns(store);
        const std::string whole = store.bytes();
        const Stage& beforeLast = stages[stages.size() - 2];
        for (std::size_t cut = beforeLast.size; cut <= whole.find_last_not_of('\0'); ++cut)
            COMPARE_TEXT(store.factsIn(whole.substr(0, cut) + std::string(whole.size() - cut, '\0')), beforeLast.facts);
    }

    void aFlippedBitBeforeTheLastPayloadIsRefusedWithItsRecord() {
        Store store;
        const std::vector<Stage> stages = playSomeTurns(store);
        const std::string whole = store.bytes();
        std::vector<std::size_t> starts{0, logMagic.size(), logMagic.size() + sizeof logVersion,
                                        stages.front().size - recordHeaderSize};
        for (const Stage& stage : stages) starts.push_back(stage.size);
        for (std::size_t at = 0; at < stages[stages.size() - 2].size + recordHeaderSize; ++at) {
            const std::size_t start = *std::prev(std::ranges::upper_bound(starts, at));
            for (int bit = 0; bit < 8; ++bit) {
                std::string damaged = whole;
                damaged[at] = static_cast<char>(damaged[at] ^ (1 << bit));
                VERIFY_CONTAINS(store.refusalOf(damaged),
                                start == logMagic.size() ? "store.wal has format version"
                                                         : fmt::format("store.wal is damaged at byte {}: ", start));
            }
        }
    }

    void aRecordThatIsMissingOrRepeatedIsRefused() {
        Store store;
        const std::vector<Stage> stages = playSomeTurns(store);
        const std::string whole = store.bytes();
        VERIFY_CONTAINS(store.refusalOf(whole.substr(0, stages[1].size) + whole.substr(stages[2].size)), "damaged");
        VERIFY_CONTAINS(store.refusalOf(whole.substr(0, stages[2].size) + whole.substr(stages[1].size)), "damaged");
    }

    void aLogThatIsRefusedIsNamedAndLeftAsItIs() {
        Store store;
        const std::size_t second = playSomeTurns(store)[1].size;
        std::string damaged = store.bytes() + "torn";
        damaged[second + recordHeaderSize] = 'x';
        store.overwrite(damaged);
        VERIFY_CONTAINS(render(outcomeOf<LogRefused>([&] { return store.restart(); }).diagnostics),
                        fmt::format("the log {} is damaged at byte {}: a record fails its checksum",
                                    store.path().string(), second));
        QVERIFY(store.bytes() == damaged);
    }

    void aLogOfAnotherOwnerIsRefused() {
        const Store store;
        const auto refusalWith = [&](const auto& change) {
            LogIdentity other = store.identity;
            change(other);
            return store.refusalOf(encodeLog(other, {}));
        };
        VERIFY_CONTAINS(refusalWith([](LogIdentity& other) { ++other.program; }), "was written by another program");
        VERIFY_CONTAINS(refusalWith([](LogIdentity& other) { ++other.keys; }), "other cryptographic keys");
        VERIFY_CONTAINS(refusalWith([](LogIdentity& other) { other.node = "store[1]"; }),
                        "belongs to store[1], and not to store[0]");
        VERIFY_CONTAINS(refusalWith([](LogIdentity& other) { other.relations[0].type.parts[0] = {TypeKind::String}; }),
                        "other relations");
        std::string later = store.bytes();
        later[logMagic.size()] = 2;
        VERIFY_CONTAINS(store.refusalOf(later), "has format version 2, and this Perdix reads only version 1");
        VERIFY_CONTAINS(store.refusalOf("held(1, 5)\nheld(2, 9)\n"), "does not start as a write-ahead log");
    }

    void changesThatNoNodeWritesAreRefused() {
        const Store store;
        const auto refusalOf = [&](const std::string& changes) {
            return store.refusalOf(encodeLog(store.identity, changes));
        };
        const std::string audit = changeOf(ChangeKind::Add, 0, {{1}});
        COMPARE_TEXT(refusalOf(audit), "");
        VERIFY_CONTAINS(refusalOf(audit.substr(0, audit.size() - 1)), "a change is malformed");
        VERIFY_CONTAINS(refusalOf(changeOf(ChangeKind::Add, 3, {{1}})), "no logged relation");
        VERIFY_CONTAINS(refusalOf(changeOf(ChangeKind::Add, 0, {{"one"}})), "no fact of `audit`");
        VERIFY_CONTAINS(refusalOf(audit + changeOf(ChangeKind::Remove, 0, {{1}})), "`audit` that was not carried");
        VERIFY_CONTAINS(refusalOf(changeOf(ChangeKind::Remove, 1, {{1}})), "`echo` that was not carried");
    }

    /// The file was made from the format's description. Every later release must read it.
    void aLogOfFormatOneIsRead() {
        const Type integer{TypeKind::Integer};
        const Type pair{TypeKind::Tuple, {integer, {TypeKind::String}}};
        const Type triple{TypeKind::Tuple, {{TypeKind::Address}, pair, {TypeKind::Set, {integer}}}};
        const LogIdentity identity{
            1,
            2,
            "a[0]",
            {{"kept", engine::Durability::Carried, pair}, {"seen", engine::Durability::Replayed, triple}}};
        const std::string bytes = bytesOf(sourcePath("tests/fuzz/inputs/log/format_1"));
        const LogContents contents(bytes, identity, "a.wal");
        const std::vector<Fact> facts = contents.facts(Deployment(load(".component a\nk(1)")->syntax, 1));
        QCOMPARE(facts.size(), 2U);
        QVERIFY(facts[0] == (Fact{"kept", {{-2}, {std::string("a\0b", 3)}}}));
        COMPARE_TEXT(toString(facts[1]), "seen(a[0], (3, \"x\"), {4, 5})");

        const Deployment other(load(".component b\nk(1)")->syntax, 1);
        VERIFY_CONTAINS(render(outcomeOf<LogRefused>([&] { return contents.facts(other); }).diagnostics),
                        "the address a[0], which is not in this run");
    }

    void sizeAndRecoveryAreBoundedByTheStateAndNotTheHistory() {
        constexpr std::uint64_t slack = 512;
        constexpr std::size_t keys = 20;
        constexpr int turns = 1500;
        constexpr std::size_t bytesOfFact = Change::headerSize + 20;
        Store store(slack);
        std::map<std::int64_t, std::int64_t> model;
        std::mt19937 random(1);
        for (int turn = 1; turn <= turns; ++turn) {
            const auto key = static_cast<std::int64_t>(random() % keys);
            model[key] = 100 + turn;
            store.put(key, model[key]);
            const std::string bytes = store.bytes();
            QVERIFY(bytes.size() <= (2 * keys * bytesOfFact) + slack);
            QVERIFY(LogContents(bytes, store.identity, "").changesRead() <= (2 * keys) + (slack / bytesOfFact));
            if (turn % 500 != 0) continue;
            // Compactions write less than the turns did.
            QVERIFY(store.log().bytes() < (recordHeaderSize + 2 * bytesOfFact) * 500 * 2);
            std::vector<Fact> expected;
            expected.reserve(model.size());
            for (const auto& [name, value] : model) expected.push_back({"held", {{name}, {value}}});
            COMPARE_TEXT(store.restart(), spell(expected));
        }
    }

    void aTurnWritesWhatChangedHoweverLargeTheStateIs() {
        Store store;
        const auto costOfPut = [&](int value) {
            const std::uint64_t before = store.log().bytes();
            store.put(0, value);
            return store.log().bytes() - before;
        };
        costOfPut(1);
        const std::uint64_t whenSmall = costOfPut(2);
        for (int key = 1; key <= 200; ++key) store.put(key, 1);
        QCOMPARE(costOfPut(3), whenSmall);
        QCOMPARE(costOfPut(3), 0U);
    }

    void aCompactionKeepsReplayedFactsAndIgnoresADraftThatACrashLeft() {
        Store store(0);
        store.put(1, 9);
        const std::filesystem::path draft = store.path() += LogFile::draftEnding;
        std::ofstream(draft) << store.bytes().substr(0, 40);
        COMPARE_TEXT(store.restart(), "audit(1) held(1, 9)");
        store.put(1, 0);
        QVERIFY(!exists(draft));
        QCOMPARE(LogContents(store.bytes(), store.identity, "").changesRead(), 1U);
        COMPARE_TEXT(store.restart(), "audit(1)");
    }

    void aCompactionThatFailsLeavesTheOldLog() {
        Store store(0);
        create_directory(store.path() += LogFile::draftEnding);
        QVERIFY_THROWS_EXCEPTION(std::system_error, store.put(1, 5));
        COMPARE_TEXT(store.factsIn(store.bytes()), "held(1, 5)");
    }

    void aReadableLogGoesOnAfterItsLastWholeLine() {
        const Scratch scratch;
        for (const std::string whole : {"", "a(1)\n"}) {
            for (const std::string torn : {"", "a(2222222"}) {
                const std::filesystem::path path = scratch.write("a[0].log", whole + torn);
                ReadableLog::resume(path.parent_path(), "a[0]").append("a(3)\n");
                COMPARE_TEXT(bytesOf(path), whole + "a(3)\n");
            }
        }
    }
};

const Suite<LogTest> suite("log_test");

}  // namespace perdix::test::log_test

#include "log_test.moc"
