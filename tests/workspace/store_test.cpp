// What goes into a workspace comes out again, and what is no workspace is left alone.
#include <QTemporaryDir>
#include <array>
#include <fstream>

#include "core/measure/report.h"
#include "core/workspace/format.h"
#include "core/workspace/records.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::store_test {

using namespace language;
using namespace measure;
using namespace rewrite;
using namespace workspace;

namespace fs = std::filesystem;

namespace {

void overwrite(const fs::path& path, const std::string& bytes) {
    std::ofstream(path, std::ios::binary) << bytes;
}

std::string refusalOf(const std::function<void()>& work) {
    try {
        work();
    } catch (const WorkspaceError& error) {
        return error.what();
    }
    return "no refusal";
}

/// Two branches below one step, the second of them forced, named and current.
StepTree forkedTree() {
    StepTree tree;
    tree.baseline = tree.follow(StepTree::root, choose(recipeOf("split a b as c\npartition a 2")));
    tree.current = tree.follow(tree[tree.baseline].parent, choose(recipeOf("partition a 3 using cohash"), Force::Yes));
    tree[tree.current].name = "Robert'); DROP TABLE step; -- é";
    return tree;
}

std::string outline(const StepTree& tree) {
    std::string text;
    for (const StepId id : tree.ids()) {
        if (id == StepTree::root) continue;
        text += std::to_string(tree[id].parent.index) + ':' + toString(tree[id].chosen.step) + "; ";
    }
    return text + "at " + std::to_string(tree.current.index) + " from " + std::to_string(tree.baseline.index);
}

}  // namespace

class StoreTest : public QObject {
    Q_OBJECT

    std::optional<QTemporaryDir> folder_;
    fs::path path_;

private Q_SLOTS:
    void init() { path_ = fs::path(folder_.emplace().path().toStdString()) / "my wörk.perdix"; }

    void aTreeSharesBeginningsAndSurvivesRemovals() {
        StepTree tree = forkedTree();
        QCOMPARE(tree.follow(StepTree::root, tree.stepsTo(tree.current)), tree.current);
        COMPARE_TEXT(outline(tree), "0:split a b as c; 1:partition a 2; 1:partition a 3 using cohash; at 3 from 2");
        StepTree spliced = tree;
        spliced.removeStep(StepId(1));
        COMPARE_TEXT(outline(spliced), "0:partition a 2; 0:partition a 3 using cohash; at 2 from 1");
        tree.removeBranch(StepId(2));
        COMPARE_TEXT(outline(tree), "0:split a b as c; 1:partition a 3 using cohash; at 2 from 0");
        tree.removeBranch(StepId(1));
        QVERIFY(tree == StepTree());
    }

    void keepsADocumentExactly() {
        const DocumentState state{"a.ded", path_.parent_path() / "a.ded", std::string("é\0\xFF\n", 5), "",
                                  forkedTree()};
        {
            Database database = openWorkspace(path_);
            saveDocument(database, std::nullopt, state);
        }
        QCOMPARE(std::distance(fs::directory_iterator(path_.parent_path()), {}), 1);
        Database database = openWorkspace(path_);
        const DocumentId id = lastDocument(database).value();
        QVERIFY(loadDocument(database, id).state == state);
        QVERIFY(findDocument(database, path_.parent_path() / "x/../a.ded") == id);
    }

    void addsAVersionWhenOneIsDue() {
        Database database = openWorkspace(path_);
        DocumentKey key = saveDocument(database, std::nullopt, {"a.ded", {}, "1", "1"});
        const auto versionsAfter = [&](const std::string& text, const std::string& saved, Versioning versioning) {
            key = saveDocument(database, key, {"a.ded", {}, text, saved}, versioning);
            return listRecords(database, key.id, text).size();
        };
        QCOMPARE(versionsAfter("2", "1", Versioning::WhenDue), 1U);
        QCOMPARE(versionsAfter("3", "1", Versioning::Now), 2U);
        QCOMPARE(versionsAfter("3", "1", Versioning::Now), 2U);
        QCOMPARE(versionsAfter("4", "4", Versioning::WhenDue), 3U);
        database.run("UPDATE source SET created = datetime(created, '-2 minutes')");
        QCOMPARE(versionsAfter("5", "4", Versioning::WhenDue), 4U);
    }

    void twoWindowsOnOneDocumentBothKeepTheirWork() {
        Database one = openWorkspace(path_);
        Database other = openWorkspace(path_);
        const DocumentKey shared = saveDocument(one, std::nullopt, {"a.ded", "/a.ded", "base", "base"});
        const WriteStamp before = writeStampOf(other);
        const DocumentKey first = saveDocument(one, shared, {"a.ded", "/a.ded", "mine", "base"});
        QVERIFY(writeStampOf(other) != before);
        const DocumentKey second = saveDocument(other, shared, {"a.ded", "/a.ded", "theirs", "base"});
        COMPARE_TEXT(loadDocument(one, first.id).state.text, "mine");
        COMPARE_TEXT(loadDocument(one, second.id).state.text, "theirs");
        QCOMPARE(recentDocuments(one).size(), 2U);
    }

    void listsOnlyDocumentsWithAFileOrWithWork() {
        Database database = openWorkspace(path_);
        saveDocument(database, std::nullopt, {"untouched.ded", {}, "x", "x"});
        saveDocument(database, std::nullopt, {"edited.ded", {}, "y", "x"});
        saveDocument(database, std::nullopt, {"rewritten.ded", {}, "x", "x", forkedTree()});
        saveVerdict(database, saveDocument(database, std::nullopt, {"checked.ded", {}, "x", "x"}).id, {"x"});
        saveDocument(database, std::nullopt, {"file.ded", "/file.ded", "x", "x"});
        std::string names;
        for (const RecentDocument& recent : recentDocuments(database)) names += recent.name + ' ';
        COMPARE_TEXT(names, "file.ded checked.ded rewritten.ded edited.ded ");
    }

    void keepsResultsWithTheirSource() {
        Database database = openWorkspace(path_);
        const DocumentId document = saveDocument(database, std::nullopt, {"a.ded", {}, "new", "new"}).id;
        const ProgramPtr voting = loadFile(sourcePath("samples/voting.ded"));
        Run run{"old"};
        run.enter("Original", Variant(voting));
        run.enter("Wide", rewritten(voting, "partition participant 2"));
        run.entrants.back().measurement.points.push_back({.clients = 8, .throughput = 1234.5});
        const RunId id = saveRun(database, document, std::nullopt, run, {.clients = {8}});
        COMPARE_TEXT(listRecords(database, document, "new").front().title,
                     "Original and Wide, measured (not finished)");
        run.end(RunStatus::Finished, {{.message = "a warning"}});
        QVERIFY(saveRun(database, document, id, run, {}) == id);

        const Run loaded = loadRun(database, id);
        QVERIFY(loaded.source == "old" && loaded.status == RunStatus::Finished && loaded.notes == run.notes);
        QCOMPARE(load(loaded.entrants.back().program)->nodeCount(), 7);
        COMPARE_TEXT(toJson(loaded.entrants.back().measurement), toJson(run.entrants.back().measurement));
        QCOMPARE(database.run("SELECT throughput FROM point WHERE variant = 'Wide' AND nodes = 7 AND clients = 8"),
                 1234);
        QCOMPARE(database.run("SELECT settings ->> '$.clients[0]' FROM run"), 8);
        QVERIFY(!listRecords(database, document, "new").front().ofThisText);
        QVERIFY(listRecords(database, document, "old").front().ofThisText);
    }

    void keepsIncludedFilesWithEachVersion() {
        const fs::path folder = path_.parent_path();
        fs::create_directory(folder / "parts");
        const SourcePtr source =
            makeSource(folder / "main.ded", ".include \"parts/node.ded\"\no@c(n) :~ one(n), client(c)\n");
        overwrite(folder / "parts/node.ded", ".include \"one.ded\"\n.component a\n.output o(n)\n");
        overwrite(folder / "parts/one.ded", "one(1)\n");
        Database database = openWorkspace(path_);
        std::optional<DocumentKey> key;
        const auto versions = [&] {
            const IncludedFiles included = filesIncludedBy(source);
            key = saveDocument(database, key, {"main.ded", {}, source->text}, Versioning::Now, included);
            return listRecords(database, key->id, source->text, included);
        };
        const auto restored = [&](const Record& version) {
            return textIndependentOfChanges(source, loadIncluded(database, std::get<SourceId>(version.id)));
        };
        QVERIFY(versions().front().ofThisText);
        QCOMPARE(versions().size(), 1U);
        COMPARE_TEXT(restored(versions().front()), source->text);

        overwrite(folder / "parts/one.ded", "one(2)\n");
        QVERIFY(versions().at(0).ofThisText && !versions().at(1).ofThisText);
        VERIFY_CONTAINS(restored(versions().at(1)), "# `parts/one.ded` has changed or gone");
        fs::remove_all(folder / "parts");
        QCOMPARE(versions().size(), 2U);
        QVERIFY(!versions().front().ofThisText);
        COMPARE_TEXT(outputsOf(load(restored(versions().at(0)))), "o(2)");
        COMPARE_TEXT(outputsOf(load(restored(versions().at(1)))), "o(1)");

        const IncludedFiles then{{"old.ded", "old(1)"}};
        QVERIFY(loadRun(database, saveRun(database, key->id, {}, {.source = "a", .included = then}, {})).included ==
                then);
        QVERIFY(loadVerdict(database, saveVerdict(database, key->id, {.source = "b", .included = then})).included ==
                then);
        QVERIFY(loadSchedule(database, saveSchedule(database, key->id, {.source = "c", .included = then})).included ==
                then);
    }

    void opensEveryFormat_data() {
        QTest::addColumn<int>("format");
        for (int format = 1; format <= std::ssize(workspaceMigrations()); ++format)
            QTest::addRow("%d", format) << format;
    }

    void opensEveryFormat() {
        QFETCH(const int, format);
        Database(path_).runScript(
            bytesOf(sourcePath("tests/workspace/format_" + std::to_string(format) + ".sql")).c_str());
        Database database = openWorkspace(path_);
        QCOMPARE(database.run("PRAGMA user_version"), std::ssize(workspaceMigrations()));
        const StoredDocument document = loadDocument(database, lastDocument(database).value());
        COMPARE_TEXT(outline(document.state.steps), "0:partition node 2 using cohash; at 1 from 0");
        COMPARE_TEXT(document.state.steps[StepId(1)].name, "Two");
        QCOMPARE(load(document.state.text)->nodeCount(), 1);
        QCOMPARE(document.state.lesson.value_or(LessonPlace()).task, format < 3 ? 0 : 2);
        QCOMPARE(startedLessons(database).size(), format < 3 ? 0U : 1U);
        const std::vector<Record> records = listRecords(database, document.key.id, document.state.text);
        QCOMPARE(records.size(), format == 1 ? 4U : 5U);
        const StoredSchedule schedule = loadSchedule(database, std::get<ScheduleId>(records[0].id));
        QVERIFY(schedule.side == Side::Other && schedule.text == "seed 7\n");
        const StoredVerdict verdict = loadVerdict(database, std::get<VerdictId>(records[1].id));
        QVERIFY(verdict.verdict == Verdict::Equivalent && verdict.states == 12 && verdict.notes.size() == 1);
        QCOMPARE(loadRun(database, std::get<RunId>(records[2].id)).entrants.front().measurement.peak()->clients, 4);
        COMPARE_TEXT(loadSource(database, std::get<SourceId>(records[3].id)), document.state.text);
        const SourceId oldest = std::get<SourceId>(records.back().id);
        const SourcePtr source = makeSource(path_.parent_path() / "echo.ded", loadSource(database, oldest));
        QCOMPARE(load(textIndependentOfChanges(source, loadIncluded(database, oldest)))->nodeCount(), 1);
    }

    void migratesWhollyOrNotAtAll() {
        const char* first = "CREATE TABLE t (a); INSERT INTO t VALUES (7)";
        const char* second = "ALTER TABLE t ADD b DEFAULT 8";
        openWorkspace(path_, std::array{first});
        const std::string before = bytesOf(path_);
        VERIFY_CONTAINS(refusalOf([&] { openWorkspace(path_, std::array{first, second, "DROP TABLE absent"}); }),
                        "absent");
        QVERIFY(bytesOf(path_) == before);
        QCOMPARE(openWorkspace(path_, std::array{first, second}).run("SELECT a + b FROM t"), 15);
        QCOMPARE(openWorkspace(path_, std::array{first, second}).run("PRAGMA user_version"), 2);
    }

    void refusesAFileByNameAndLeavesItUntouched() {
        {
            Database database = openWorkspace(path_);
            saveDocument(database, std::nullopt, {"a.ded", {}, std::string(50'000, 'x'), "", forkedTree()});
        }
        const std::string sound = bytesOf(path_);
        const auto afterSql = [&](const char* sql) {
            const fs::path copy = path_.parent_path() / "copy";
            overwrite(copy, sound);
            Database(copy).runScript(sql);
            return bytesOf(copy);
        };
        const std::vector<std::pair<std::string, std::string>> cases{
            {".component text\n", "another kind of file"},
            {afterSql("PRAGMA application_id = 7"), "another program's database"},
            {afterSql("PRAGMA user_version = 99"), "a newer Perdix wrote it, in format 99"},
            {afterSql("PRAGMA user_version = 0"), "damaged"},
            {afterSql("DROP TABLE verdict"), "`verdict` is missing"},
            {afterSql("ALTER TABLE step DROP name"), "`step` is missing or altered"},
            {afterSql("UPDATE step SET parent = 3 WHERE number = 2"), "step 3 is missing"},
            {afterSql("UPDATE step SET text = 'merge'"), "step 1 cannot be read"},
            {afterSql("UPDATE document SET current_step = -1"), "step -1 is missing"},
            {afterSql("PRAGMA application_id = 0"), "a copy from SQLite's `.dump`"},
            {sound.substr(0, 5), "cut short"},
            {sound.substr(0, 50), "cut short"},
            {sound.substr(0, sound.size() / 2), "cut short"},
            {sound.substr(0, sound.size() - 4096), "cut short"},
            {sound.substr(0, sound.size() - 1), "cut short"},
            {sound.substr(0, 8192) + std::string(sound.size() - 8192, '\x55'), "damaged"},
        };
        for (const auto& [bytes, reason] : cases) {
            overwrite(path_, bytes);
            const std::string refusal = refusalOf([&] {
                Database database = openWorkspace(path_);
                loadDocument(database, lastDocument(database).value());
            });
            VERIFY_CONTAINS(refusal, reason);
            VERIFY_CONTAINS(refusal, "my wörk.perdix");
            QVERIFY2(bytesOf(path_) == bytes, reason.c_str());
            for (const fs::path& journal : journalsOf(path_)) QVERIFY(!fs::exists(journal));
        }
        VERIFY_CONTAINS(refusalOf([&] { openWorkspace(path_.parent_path()); }), "not a file");
        VERIFY_CONTAINS(refusalOf([&] { openWorkspace(path_.parent_path() / "no/such"); }), "No such file");
    }

    void aReleasedWorkspaceIsOneCompleteFile() {
        Database database = openWorkspace(path_);
        const DocumentKey key = saveDocument(database, std::nullopt, {"a.ded", {}, "kept", ""});
        database.release();
        QCOMPARE(std::distance(fs::directory_iterator(path_.parent_path()), {}), 1);
        const fs::path copy = path_.parent_path() / "copy.perdix";
        fs::rename(path_, copy);
        Database other = openWorkspace(copy);
        COMPARE_TEXT(loadDocument(other, key.id).state.text, "kept");
        VERIFY_CONTAINS(refusalOf([&] { lastDocument(database); }), "No such file");
        QVERIFY(!fs::exists(path_));
    }

    void allowsTheUsersOwnTablesButRunsNoTrigger() {
        openWorkspace(path_).runScript(
            "CREATE TABLE mine (a); CREATE TRIGGER t AFTER INSERT ON source BEGIN DELETE FROM document; END");
        Database database = openWorkspace(path_);
        saveDocument(database, std::nullopt, {"a.ded"});
        QVERIFY(lastDocument(database));
    }
};

const Suite<StoreTest> suite("store_test");

}  // namespace perdix::test::store_test

#include "store_test.moc"
#include "tests/support/scratch.h"
