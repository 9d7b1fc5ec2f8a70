// A workspace stays whole when its writer is killed or runs out of room, and no run is measured in vain.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <QProcess>
#include <QTemporaryDir>
#include <algorithm>
#include <array>
#include <csignal>
#include <random>
#include <thread>

#include "core/language/files.h"
#include "core/runtime/local_disk.h"
#include "core/workspace/format.h"
#include "core/workspace/records.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::survival_test {

using namespace language;
using namespace rewrite;
using namespace workspace;

namespace fs = std::filesystem;

namespace {

constexpr int patienceMs = 120'000;
constexpr const char* briefRun = "run voting.ded --seconds 0.1 --warmup 0 --cpu-share 0.1 --clients 1";

/// Every part tells the number, so a mix of two states would show.
DocumentState stateNumber(int number) {
    const std::string name = std::to_string(number);
    DocumentState state{
        name, {}, std::string(100'000 + (number % 7 * 9000), static_cast<char>('a' + (number % 26))), name};
    for (int step = 0; step <= number % 5; ++step)
        state.steps.current = state.steps.follow(state.steps.current, choose(recipeOf("partition c" + name + " 2")));
    return state;
}

/// Tells the pipe when it starts, and each number that it has saved.
[[noreturn]] void saveForEver(const fs::path& path, int number, int pipe) {
    try {
        if (write(pipe, &number, sizeof number) < 0) _exit(1);
        Database database = openWorkspace(path);
        const std::optional<DocumentId> last = lastDocument(database);
        std::optional<DocumentKey> key = last ? std::optional(loadDocument(database, *last).key) : std::nullopt;
        do {
            key = saveDocument(database, key, stateNumber(++number), Versioning::Now);
        } while (write(pipe, &number, sizeof number) > 0);
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
    }
    _exit(1);
}

bool isWhole(Database& database) {
    Rows finding = database.query("PRAGMA integrity_check");
    return finding.next() && finding.text(0) == "ok" && !database.run("PRAGMA foreign_key_check");
}

void startPerdix(QProcess& perdix, const QString& line, const fs::path& workspace) {
    perdix.setWorkingDirectory(QString::fromStdString(sourcePath("samples")));
    perdix.start(qEnvironmentVariable("PERDIX_BIN_DIR") + "/perdix",
                 QProcess::splitCommand(line) << "--workspace" << QString::fromStdString(workspace));
}

/// While it lives, no file of this process can grow beyond that size.
class SizeLimit {
public:
    explicit SizeLimit(rlim_t bytes) {
        ignoreFileSizeSignal();
        getrlimit(RLIMIT_FSIZE, &before_);
        const rlimit limit{bytes, before_.rlim_max};
        setrlimit(RLIMIT_FSIZE, &limit);
    }
    SizeLimit(const SizeLimit&) = delete;
    SizeLimit& operator=(const SizeLimit&) = delete;
    ~SizeLimit() { setrlimit(RLIMIT_FSIZE, &before_); }

private:
    rlimit before_{};
};

}  // namespace

class SurvivalTest : public QObject {
    Q_OBJECT

    std::optional<QTemporaryDir> folder_;
    fs::path path_;

private Q_SLOTS:
    void init() { path_ = fs::path(folder_.emplace().path().toStdString()) / "work.perdix"; }

    void aKillAtAnyMomentLosesNothingThatWasSaved() {
        std::mt19937 random(1);
        int saved = 0;
        int interrupted = 0;
        for (int round = 0; round < 60 || interrupted < 10 || saved < 10; ++round) {
            QVERIFY2(round < 2000, "too few kills fell within a save");
            std::array<int, 2> ends{};
            QCOMPARE(pipe(ends.data()), 0);
            const pid_t child = fork();
            QVERIFY(child >= 0);
            if (child == 0) saveForEver(path_, saved, ends[1]);
            close(ends[1]);
            QVERIFY(read(ends[0], &saved, sizeof saved) > 0);
            std::this_thread::sleep_for(std::chrono::microseconds(random() % (500 + (round * 600))));
            kill(child, SIGKILL);
            int status = 0;
            waitpid(child, &status, 0);
            QVERIFY(WIFSIGNALED(status));
            while (read(ends[0], &saved, sizeof saved) > 0) {
            }
            close(ends[0]);

            if (std::ranges::any_of(journalsOf(path_), [](const fs::path& one) { return fs::exists(one); }))
                ++interrupted;
            Database database = openWorkspace(path_);
            QVERIFY(isWhole(database));
            const std::optional<DocumentId> id = lastDocument(database);
            if (!id && saved == 0) continue;
            const DocumentState state = loadDocument(database, id.value()).state;
            // It may have died between saving and telling.
            if (state.name != std::to_string(saved)) ++saved;
            QVERIFY(state == stateNumber(saved));
            QCOMPARE(database.run("SELECT count(*) FROM source"), saved);
        }
    }

    void aRunKeepsTheValuesThatItRanWith() {
        QProcess perdix;
        startPerdix(perdix, "run ../tests/cases/meaning/mixed_workload.ded --set shards=4 --clients 4 --seconds 0.2",
                    path_);
        QVERIFY(perdix.waitForFinished(-1));
        QCOMPARE(perdix.exitCode(), 0);
        Database database = openWorkspace(path_);
        const Run run = loadRun(database, RunId{1});
        COMPARE_TEXT(run.entrants.at(0).name, "Original (shards=4)");
        VERIFY_CONTAINS(run.entrants.at(0).program, ".param shards = 4");
        VERIFY_CONTAINS(run.notes.at(0), "set `shards` to `4`");
        COMPARE_TEXT(run.entrants.at(0).measurement.points.at(0).workloads.at(1).name, "get");
    }

    void aFullDiskLosesNothingThatWasSaved() {
        Database database = openWorkspace(path_);
        DocumentKey key = saveDocument(database, std::nullopt, stateNumber(1));
        // From no room for the journal, to room for all but the last page.
        int refusals = 0;
        for (rlim_t room = 0;; room += 20'000) {
            try {
                const SizeLimit limit(room);
                key = saveDocument(database, key, stateNumber(2), Versioning::Now);
                break;
            } catch (const WorkspaceError& error) {
                VERIFY_CONTAINS(error.what(), "work.perdix");
                ++refusals;
            }
            Database other = openWorkspace(path_);
            QVERIFY(isWhole(other));
            QVERIFY(loadDocument(other, key.id).state == stateNumber(1));
        }
        QVERIFY(refusals > 10);
        QVERIFY(loadDocument(database, key.id).state == stateNumber(2));
    }

    void aSaveThatOnlyFitsTheJournalIsRefused() {
        Database database = openWorkspace(path_);
        saveDocument(database, std::nullopt, stateNumber(1));
        database.runScript("VACUUM");
        database.release();
        const SizeLimit limit(fs::file_size(path_) + 8192);
        QVERIFY_THROWS_EXCEPTION(WorkspaceError,
                                 saveDocument(database, std::nullopt, {"b", {}, std::string(20'000, 'b')}));
        database.release();
        QCOMPARE(std::distance(fs::directory_iterator(path_.parent_path()), {}), 1);
    }

    void aReadOnlyFolderIsFoundAtOnce() {
        openWorkspace(path_);
        fs::permissions(path_, fs::perms::all);
        const fs::perms writing = fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
        fs::permissions(path_.parent_path(), fs::perms::all & ~writing);
        // The superuser may write anywhere.
        constexpr uid_t nobody = 65534;
        const uid_t user = geteuid();
        if (user == 0 && seteuid(nobody) != 0) QSKIP("this process cannot give up its privileges");
        std::string refusals;
        for (const fs::path& path : {path_, path_.parent_path() / "new.perdix"})
            refusals += render(outcomeOf([&] { return openWorkspace(path); }).diagnostics);
        QCOMPARE(seteuid(user), 0);
        fs::permissions(path_.parent_path(), fs::perms::owner_all);
        VERIFY_CONTAINS(refusals, "work.perdix as a workspace: its folder is read-only");
        VERIFY_CONTAINS(refusals, "new.perdix as a workspace: its folder is read-only");
    }

    void anOpenReaderDoesNotCostARun() {
        Database database = openWorkspace(path_);
        if (!runtime::isOnLocalDisk(path_)) QSKIP("the temporary folder is on a network drive");
        {
            Rows cursor = database.query("SELECT name FROM sqlite_schema");
            QVERIFY(cursor.next());
            QProcess perdix;
            startPerdix(perdix, briefRun, path_);
            QVERIFY(perdix.waitForFinished(patienceMs));
            QVERIFY2(perdix.exitCode() == 0, perdix.readAllStandardError());
        }
        QCOMPARE(database.run("SELECT count(*) FROM run JOIN point ON run = id WHERE status = 'finished'"), 1);
    }

    /// Format 1 has a rollback journal, as a workspace on a network drive does.
    void aRunThatIsLockedOutIsKeptBeside() {
        const std::string script = bytesOf(sourcePath("tests/workspace/format_1.sql"));
        Database database(path_);
        database.runScript(script.c_str());
        Rows cursor = database.query("SELECT name FROM sqlite_schema");
        QVERIFY(cursor.next());
        QProcess perdix;
        startPerdix(perdix, briefRun, path_);
        QVERIFY(perdix.waitForFinished(patienceMs));
        QCOMPARE(perdix.exitCode(), 1);
        VERIFY_CONTAINS(perdix.readAllStandardError().toStdString(), "work.run-1.perdix instead");
        QCOMPARE(openWorkspace(path_.parent_path() / "work.run-1.perdix").run("SELECT count(*) FROM point"), 1);
    }

    void aKilledRunKeepsItsPoints() {
        Database database = openWorkspace(path_);
        QProcess perdix;
        startPerdix(perdix,
                    "run voting.ded --seconds 0.1 --warmup 0 --cpu-share 0.1 --clients 1,2,3,4,5,6,7,8,9,10,11,12",
                    path_);
        QVERIFY(QTest::qWaitFor([&] { return database.run("SELECT count(*) FROM point") >= 2; }, patienceMs));
        perdix.kill();
        perdix.waitForFinished(patienceMs);
        QVERIFY(isWhole(database));
        const Run run = loadRun(database, RunId{database.run("SELECT id FROM run").value()});
        QVERIFY(run.entrants.front().measurement.points.size() >= 2);
        QVERIFY(!run.status || perdix.exitStatus() == QProcess::NormalExit);
    }

    void compareRecordsBothProgramsAndLeavesTheDocumentAlone() {
        Database database = openWorkspace(path_);
        const DocumentState draft{"voting.ded", fs::canonical(sourcePath("samples/voting.ded")), "unsaved", "saved"};
        const DocumentKey key = saveDocument(database, std::nullopt, draft);
        QProcess perdix;
        startPerdix(perdix, R"(compare voting.ded --step "partition participant 2" --clients 4 --seconds 0.2)", path_);
        QVERIFY(perdix.waitForFinished(patienceMs));
        QVERIFY2(perdix.exitCode() == 0, perdix.readAllStandardError());
        QVERIFY(loadDocument(database, key.id).state == draft);
        const Record record = listRecords(database, key.id, draft.text).front();
        COMPARE_TEXT(record.title, "Original and Rewritten, measured");
        VERIFY_CONTAINS(record.recipe, "partition participant 2");
        QCOMPARE(database.run("SELECT sum(nodes) FROM point"), 4 + 7);
    }

    void aRefusedWorkspaceStopsTheCommandBeforeItMeasures() {
        QVERIFY(writeFile(path_, "notes\n").empty());
        QProcess perdix;
        startPerdix(perdix, "run voting.ded --seconds 600", path_);
        QVERIFY(perdix.waitForFinished(patienceMs));
        QCOMPARE(perdix.exitCode(), 2);
        VERIFY_CONTAINS(perdix.readAllStandardError().toStdString(), "work.perdix as a workspace");
        COMPARE_TEXT(readSource(path_).value.value()->text, "notes\n");
    }
};

const Suite<SurvivalTest> suite("survival_test");

}  // namespace perdix::test::survival_test

#include "core/runtime/local_disk.h"
#include "survival_test.moc"
#include "tests/support/scratch.h"
