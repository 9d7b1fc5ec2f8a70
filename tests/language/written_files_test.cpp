// No command destroys a file that it reads, or a workspace, and a write that fails leaves nothing behind.
#include <sys/resource.h>

#include <QProcess>
#include <map>

#include "core/language/file_guard.h"
#include "core/workspace/format.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::written_files_test {

namespace fs = std::filesystem;

class WrittenFilesTest : public QObject {
    Q_OBJECT

    std::optional<Scratch> folder_;

    /// The words of the line are split at spaces.
    Answer run(const QString& line, rlim_t sizeLimit = RLIM_INFINITY, const QString& printTo = {}) const {
        QStringList words = QProcess::splitCommand(line);
        const QString program = words.front().startsWith("perdix-") ? words.takeFirst() : "perdix";
        QProcess process;
        process.setWorkingDirectory(QString::fromStdString(folder_->path("").string()));
        process.setStandardInputFile(QString::fromStdString(folder_->path("figure.svg").string()));
        if (!printTo.isEmpty()) process.setStandardOutputFile(printTo);
        process.setChildProcessModifier([sizeLimit] {
            const rlimit limit{sizeLimit, sizeLimit};
            setrlimit(RLIMIT_FSIZE, &limit);
        });
        process.start(qEnvironmentVariable("PERDIX_BIN_DIR") + '/' + program, words);
        if (!process.waitForFinished(-1) || process.exitStatus() != QProcess::NormalExit)
            throw std::runtime_error("the program did not run to its end");
        return {process.exitCode(), process.readAllStandardOutput().toStdString(),
                process.readAllStandardError().toStdString()};
    }

    std::map<fs::path, std::string> allFiles() const {
        std::map<fs::path, std::string> files;
        for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder_->path("")))
            files[entry.path()] = entry.is_regular_file() ? bytesOf(entry.path()) : "";
        return files;
    }

private Q_SLOTS:
    void init() {
        folder_.emplace();
        folder_->write("main.ded", ".include \"middle.ded\"\n");
        folder_->write("middle.ded", ".include \"parts/inner.ded\"\n");
        folder_->write("parts/inner.ded", bytesOf(sourcePath("samples/voting.ded")));
        folder_->write("other.ded", bytesOf(sourcePath("samples/voting.ded")));
        folder_->write("two.recipe", "partition participant 2\n");
        folder_->write("empty.recipe", "");
        folder_->write("empty.schedule", "# No events.\n");
        folder_->write("hosts.png", "localhost\n");
        folder_->write("figure.svg", "{}");
        folder_->write("molly.ded", "include \"facts.ded\";\n");
        folder_->write("facts.ded", "up(\"a\")@1;\n");
        folder_->write("rust/HOUSE.RS", "fn main() {}\n");
        folder_->write("logs/leader[0].log", bytesOf(sourcePath("samples/voting.ded")));
        folder_->write("cut.perdix", "SQLite for");
        workspace::openWorkspace(folder_->path("work.perdix"));
        fs::create_symlink("parts/inner.ded", folder_->path("soft.png"));
        fs::create_symlink("parts", folder_->path("door"));
        fs::create_symlink("new.perdix", folder_->path("dangling.png"));
        fs::create_hard_link(folder_->path("main.ded"), folder_->path("hard.png"));
        fs::create_hard_link(folder_->path("work.perdix"), folder_->path("work.png"));
        fs::create_directory(folder_->path("kept"));
        fs::copy_file(folder_->path("work.perdix"), folder_->path("kept/leader[0].log"));
    }

    void aRefusalComesFirstAndChangesNoFile_data() {
        QTest::addColumn<QString>("line");
        QTest::addColumn<QString>("reason");
        const auto rows = [](const char* reason, const QStringList& lines) {
            for (const QString& line : lines) QTest::newRow(qPrintable(line)) << line << reason;
        };
        // A command that began to measure would not end in time.
        const QString compare = "compare main.ded --recipe two.recipe --seconds 600 ";
        rows("is being read", {"rewrite main.ded -o main.ded",
                               "rewrite main.ded -o middle.ded",
                               "rewrite main.ded -o door/../door/inner.ded",
                               "rewrite main.ded -o hard.png",
                               "rewrite main.ded --recipe two.recipe -o ./two.recipe",
                               "export main.ded --as explicit -o main.ded",
                               "export main.ded --as png -o soft.png",
                               "export main.ded --as shiviz --schedule empty.schedule -o empty.schedule",
                               "import molly.ded -o molly.ded",
                               "import molly.ded -o facts.ded",
                               "import rust -o rust/HOUSE.RS",
                               "simulate main.ded --save-schedule main.ded",
                               "simulate main.ded --schedule empty.schedule --save-schedule empty.schedule",
                               "verify main.ded --recipe two.recipe --save-schedule two.recipe",
                               "verify other.ded main.ded --save-schedule parts/inner.ded",
                               "optimize main.ded --machines 9 -o main.ded",
                               "optimize main.ded --machines 9 --recipe two.recipe -o two.recipe",
                               compare + "--plot soft.png",
                               compare + "--launcher mpi --hostfile hosts.png --plot hosts.png",
                               "run main.ded --seconds 600 --recipe empty.recipe --workspace empty.recipe",
                               "run logs/leader[0].log --seconds 600 --log-folder logs/",
                               "perdix-plot figure.svg"});
        rows("a workspace",
             {"rewrite main.ded -o work.perdix", "rewrite main.ded -o cut.perdix", "rewrite main.ded -o work.png",
              "rewrite main.ded -o work.perdix-wal", "import molly.ded -o work.perdix",
              "simulate main.ded --save-schedule work.perdix", "verify main.ded --save-schedule work.perdix",
              "optimize main.ded --machines 9 -o work.perdix", compare + "--plot work.png",
              "run main.ded --seconds 600 --log-folder kept", "perdix-plot work.png"});
        rows(
            "two options would write to",
            {compare + "--plot both.png --workspace ./both.png", compare + "--plot dangling.png --workspace new.perdix",
             "optimize main.ded --machines 9 -o out --log-folder out/",
             "run main.ded --seconds 600 --workspace parts/leader[0].log --log-folder door"});
        rows("No such file or directory", {"verify main.ded --save-schedule absent/found.schedule",
                                           "optimize main.ded --machines 9 -o absent/../new.recipe"});
        rows("it is a folder", {"optimize main.ded --machines 9 -o parts"});
        rows("it is not a folder", {"run main.ded --seconds 600 --log-folder other.ded"});
    }

    void aRefusalComesFirstAndChangesNoFile() {
        QFETCH(const QString, line);
        QFETCH(const QString, reason);
        const std::map<fs::path, std::string> before = allFiles();
        const Answer answer = run(line);
        VERIFY_CONTAINS(answer.errors, reason.toStdString());
        QCOMPARE(QString::fromStdString(answer.errors).count("error:"), 1);
        QCOMPARE(answer.status, 2);
        COMPARE_TEXT(answer.output, "");
        QVERIFY(allFiles() == before);
    }

    void anyOtherFileIsReplaced() {
        fs::create_symlink("empty.schedule", folder_->path("link"));
        QCOMPARE(run("rewrite main.ded -o link").status, 0);
        QVERIFY(fs::is_symlink(folder_->path("link")));
        COMPARE_TEXT(bytesOf(folder_->path("empty.schedule")), run("rewrite main.ded -o -").output);
        VERIFY_CONTAINS(run("rewrite main.ded -o /dev/stdout").output, ".component leader");
    }

    void aResultForStandardOutputJoinsWhatElseGoesThere() {
        folder_->write("broken.ded", ".component a\n.input go()\n.send go@a[0]()\n.never go()\n");
        run("verify broken.ded --save-schedule /dev/stdout", RLIM_INFINITY,
            QString::fromStdString(folder_->path("all.txt").string()));
        VERIFY_CONTAINS(bytesOf(folder_->path("all.txt")), "The program breaks a property");
        VERIFY_CONTAINS(bytesOf(folder_->path("all.txt")), "\nsend go@a[0]()");
    }

    void aProgramIsNoJournal() {
        folder_->write("new.perdix-journal", bytesOf(sourcePath("samples/voting.ded")));
        const std::map<fs::path, std::string> before = allFiles();
        QCOMPARE(run("run new.perdix-journal --workspace new.perdix").status, 2);
        QVERIFY(allFiles() == before);
    }

    void theWriterItselfKeepsInputsAndWorkspaces() {
        const std::map<fs::path, std::string> before = allFiles();
        VERIFY_CONTAINS(render(language::writeFile(folder_->path("hard.png"), "", {folder_->path("main.ded")})),
                        "hard.png is being read, as ");
        VERIFY_CONTAINS(render(language::saveText(folder_->path("work.png"), "")), "is a workspace");
        {
            const language::FileGuard guard;
            QVERIFY(language::readSource(folder_->path("two.recipe")).value);
            VERIFY_CONTAINS(render(language::writeFile(folder_->path("two.recipe"), "")), "is being read");
        }
        QVERIFY(allFiles() == before);
    }

    void aLimitOnFileSizeIsAnErrorAndLeavesNoFile() {
        const std::map<fs::path, std::string> before = allFiles();
        for (const char* line : {"rewrite main.ded -o new.ded", "rewrite main.ded -o other.ded",
                                 "simulate main.ded --save-schedule new.schedule", "import molly.ded -o new.ded"}) {
            const Answer answer = run(line, 20);
            VERIFY_CONTAINS(answer.errors, "File too large");
            QCOMPARE(answer.status, 2);
        }
        const Answer drawn = run("export main.ded --as png -o new.png", 8000);
        VERIFY_CONTAINS(drawn.errors, "File too large");
        QCOMPARE(drawn.status, 2);
        for (const char* workspace : {"new.perdix", "work.perdix"}) {
            const Answer answer = run(QString("run main.ded --seconds 600 --workspace ") + workspace, 20'000);
            VERIFY_CONTAINS(answer.errors, "ulimit -f");
            QCOMPARE(answer.status, 2);
        }
        QVERIFY(allFiles() == before);

        const Answer printed = run("rewrite main.ded", 20, QString::fromStdString(folder_->path("out").string()));
        VERIFY_CONTAINS(printed.errors, "cannot write to standard output: File too large");
        QCOMPARE(printed.status, 2);
    }
};

const Suite<WrittenFilesTest> suite("written_files_test");

}  // namespace perdix::test::written_files_test

#include "written_files_test.moc"
