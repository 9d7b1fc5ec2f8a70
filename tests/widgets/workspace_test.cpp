// Work is saved as it happens, and comes back, through the real window.
#include <QProcess>
#include <QSignalSpy>
#include <QTest>
#include <random>

#include "core/language/files.h"
#include "core/simulate/schedule.h"
#include "core/workspace/format.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/common/text.h"
#include "widgets/performance/runner.h"

namespace perdix::test::workspace_test {

using namespace language;
using namespace simulate;
using namespace widgets;
using namespace workspace;

namespace {

void openRecord(const Driver& driver, const QString& row, const QString& button) {
    driver.pickTab("History");
    driver.clickRow(driver.find<QAbstractItemView>("Records"), row);
    driver.click(button);
}

std::string lastTextIn(Database& database) {
    const std::optional<DocumentId> id = lastDocument(database);
    return id ? loadDocument(database, *id).state.text : std::string();
}

}  // namespace

class WorkspaceTest : public QObject {
    Q_OBJECT

    std::optional<QTemporaryDir> folder_;
    QString workspace_;
    QString program_;

    void enter(Driver& driver) const {
        driver.window().openWorkspace(workspace_);
        driver.settle();
    }

private slots:
    void init() {
        workspace_ = folder_.emplace().filePath("work.perdix");
        program_ = folder_->filePath("voting.ded");
        QVERIFY(QFile::copy(toQString(sourcePath("samples/voting.ded").string()), program_));
    }

    void opensAKnownFileInOneGoWithItsEditsAndSteps() {
        Driver driver;
        enter(driver);
        driver.open(program_);
        driver.typeOver("\"tea\"", "\"coffee\"");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        driver.open(driver.write("other.ded", ".component a\n"));
        const QSignalSpy resets(&driver.document(), &Document::wasReset);
        driver.open(program_);
        QCOMPARE(resets.count(), 1);
        VERIFY_SHOWS(driver.document().text(), "coffee");
        QCOMPARE(driver.nodeCount(), 5);
    }

    void reopensWhereItWas() {
        {
            Driver driver;
            enter(driver);
            driver.open(program_);
            driver.typeOver("\"tea\"", "\"coffee\"");
            driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
            driver.clickGraph(driver.badge("participant", "Partition by id"));
            driver.clickRow(driver.find<QAbstractItemView>("Steps"), "1.");
            driver.setUpRun("8", "0.2");
            driver.click("Run");
            driver.waitForText("on 5 nodes against 4");
            QVERIFY(driver.window().close());
        }
        QVERIFY(!readFile(program_).contains("coffee"));
        Driver driver;
        enter(driver);
        VERIFY_SHOWS(driver.document().text(), "coffee");
        QVERIFY(driver.window().isWindowModified());
        QCOMPARE(driver.document().tree().size(), 3U);
        QCOMPARE(driver.nodeCount(), 5);
        driver.pickTab("Performance");
        driver.waitForText("on 5 nodes against 4");
        driver.find("Heat");
        driver.click("Save");
        VERIFY_SHOWS(readFile(program_), "coffee");
        QVERIFY(!driver.window().isWindowModified());

        driver.typeOver("\"cake\"", "\"jam\"");
        driver.waitForText("These figures are of another version of the source");
    }

    void eachDocumentKeepsItsOwnWork() {
        Driver driver;
        enter(driver);
        driver.pickFromButton("Samples", "Voting");
        driver.click("Apply voting.recipe");
        driver.open(program_);
        QCOMPARE(driver.nodeCount(), 4);
        driver.typeOver("\"tea\"", "\"coffee\"");
        driver.pickFromSubmenu("File", "Open recent", "voting.ded");
        QCOMPARE(driver.nodeCount(), 26);

        QVERIFY(writeFile(toPath(program_), "# Theirs.\n").empty());
        driver.open(program_);
        VERIFY_SHOWS(driver.document().text(), "coffee");
        driver.waitForText("voting.ded has changed on disk");
        driver.click("Reload");
        driver.pickTab("History");
        const auto* records = driver.find<QAbstractItemView>("Records");
        waitUntil("three versions", [&] { return records->model()->rowCount() == 3; });
        openRecord(driver, "Source of 39 lines", "Restore this version");
        waitUntil("the edit", [&] { return driver.document().text().contains("coffee"); });
    }

    void bringsBackVerdictsAndSchedules() {
        Driver driver;
        enter(driver);
        driver.open(program_);
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        driver.click("Simulate");
        const std::string schedule = printSchedule(*driver.window().playback().trace());
        driver.pickFromButton("Schedule", "Keep in the history");
        driver.fillIn("Title of this schedule", "For the lecture");
        driver.click("OK");
        driver.typeOver("\"cake\")", "\"jam\"); .never decided(2, _)");
        driver.click("Verify");
        // The counterexample brings the trace forward.
        driver.waitForText("Counterexample.");
        driver.pickTab("History");
        driver.waitForRow("Records", "Counterexample");

        openRecord(driver, "For the lecture", "Replay");
        driver.waitForText("This run is of an earlier program. For the lecture");
        QCOMPARE(printSchedule(*driver.window().playback().trace()), schedule);
        driver.pickTab("History");
        driver.screenshot("history");
        driver.choose("Kind of record", "Verdicts");
        driver.click("Show this verdict");
        driver.waitForText("A counterexample was found");
    }

    void anOldVersionOpensAfterItsIncludedFileHasGone() {
        Driver driver;
        enter(driver);
        driver.open(driver.write("main.ded", ".include \"" + program_ + "\"\n"));
        driver.click("Simulate");
        const std::string schedule = printSchedule(*driver.window().playback().trace());
        driver.pickFromButton("Schedule", "Keep in the history");
        driver.fillIn("Title of this schedule", "For the lecture");
        driver.click("OK");
        driver.pickTab("History");
        driver.waitForRow("Records", "For the lecture");

        QVERIFY(QFile::remove(program_));
        waitUntil("the error", [&] { return driver.document().stale(); });
        waitUntil("the records", [&] { return !driver.window().workspace().records().front().ofThisText; });
        openRecord(driver, "For the lecture", "Replay");
        driver.waitForText("For the lecture");
        QCOMPARE(printSchedule(*driver.window().playback().trace()), schedule);
        openRecord(driver, "Source of 1 line", "Restore this version");
        waitUntil("the old program", [&] { return driver.document().current(); });
        VERIFY_SHOWS(driver.document().text(), "has changed or gone");
        QCOMPARE(driver.nodeCount(), 4);
        driver.screenshot("restored-includes");
    }

    void showsWhatTheCommandLineRecords() {
        Driver driver;
        enter(driver);
        driver.open(program_);
        QCOMPARE(QProcess::execute(qEnvironmentVariable("PERDIX_BIN_DIR") + "/perdix",
                                   {"run", program_, "--clients", "4", "--seconds", "0.2", "--workspace", workspace_}),
                 0);
        openRecord(driver, "Original, measured", "Show this run");
        driver.waitForText("commands at the peak, on 4 nodes");
    }

    void saysWhenItCannotSaveAndCatchesUp() {
        Driver driver;
        enter(driver);
        driver.open(program_);
        // Nothing can be written without a journal.
        const QString journal = workspace_ + "-journal";
        waitUntil("the journal's place", [&] { return QDir().mkdir(journal); });
        driver.typeOver("\"tea\"", "\"coffee\"");
        driver.waitForText("Your latest work is not saved");
        driver.screenshot("unsaved-workspace");
        QVERIFY(!driver.window().close());
        driver.click("Cancel");
        QVERIFY(QDir().rmdir(journal));
        waitUntil("no notice", [&] { return !textIn(&driver.window()).contains("not saved"); });
        Database database = openWorkspace(toPath(workspace_));
        VERIFY_SHOWS(toQString(lastTextIn(database)), "coffee");
    }

    void aRefusedWorkspaceChangesNothing() {
        Driver driver;
        enter(driver);
        driver.open(program_);
        driver.open(driver.write("notes.perdix", "notes"));
        driver.waitForText("notes.perdix as a workspace: it is another kind of file");
        driver.click("OK");
        QCOMPARE(driver.window().workspace().path(), workspace_);

        driver.pickFromMenu("File", "New workspace");
        driver.chooseFile(driver.path("fresh"));
        driver.waitForText("Work is kept in fresh.perdix");
        QCOMPARE(driver.nodeCount(), 4);
    }

    /// The real program, in its default workspace. Each change of the file makes it save.
    void survivesBeingKilled() {
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        for (const char* name : {"XDG_DATA_HOME", "XDG_CONFIG_HOME"}) environment.insert(name, folder_->path());
        const std::filesystem::path path = toPath(folder_->filePath("perdix/default.perdix"));
        std::mt19937 random(1);
        for (int round = 0; round < 5; ++round) {
            QProcess workbench;
            workbench.setProcessEnvironment(environment);
            workbench.start(qEnvironmentVariable("PERDIX_BIN_DIR") + "/perdix-workbench",
                            round == 0 ? QStringList(program_) : QStringList());
            waitUntil("the default workspace", [&] { return std::filesystem::exists(path); });
            const std::string seen = ".component seen" + std::to_string(round);
            QVERIFY(writeFile(toPath(program_), seen).empty());
            {
                Database database = openWorkspace(path);
                waitUntil("a save", [&] { return lastTextIn(database) == seen; });
            }
            QVERIFY(writeFile(toPath(program_), ".component later").empty());
            QTest::qWait(static_cast<int>(100 + (random() % 400)));
            workbench.kill();
            workbench.waitForFinished();
            Database database = openWorkspace(path);
            QVERIFY(lastTextIn(database) == seen || lastTextIn(database) == ".component later");
        }
    }
};

const Suite<WorkspaceTest> suite("workspace_test");

}  // namespace perdix::test::workspace_test

#include "workspace_test.moc"
